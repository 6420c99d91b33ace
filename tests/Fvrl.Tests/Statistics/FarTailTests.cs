using Fvrl.Statistics;
using Fvrl.Verification;
using MathNet.Numerics.Distributions;

namespace Fvrl.Tests.Statistics;

/// <summary>The special functions, at the ends of the ranges that options allow.</summary>
public class FarTailTests
{
    private static readonly double[] Chances = [1 - 1e-9, 0.999, 0.5, 0.05, 5e-4, 1e-9, 1e-13, 1e-16, 1e-60, 1e-150];

    [Fact]
    public void Students_quantile_has_its_closed_forms_at_one_and_two_degrees() => Assert.All(Chances, chance =>
    {
        Assert.Equal(1, Student.Quantile(chance, 1) * Math.Tan(Math.PI * chance / 2), 1e-6);
        Assert.Equal(1, Student.Quantile(chance, 2) / (1 - chance) * Math.Sqrt(chance * (2 - chance) / 2), 1e-6);
    });

    [Theory]
    [InlineData(1.37)]
    [InlineData(31)]
    [InlineData(99)]
    [InlineData(100)]
    [InlineData(2500)]
    [InlineData(1e6)]
    public void Students_quantile_is_right_to_four_digits_at_any_chance(double degrees) => Assert.All(Chances, chance =>
    {
        double t = Student.Quantile(chance, degrees);
        Assert.InRange(chance / 2, Student.Tail(t * 1.0001, degrees), Student.Tail(t * 0.9999, degrees));
    });

    [Fact]
    public void Students_law_becomes_the_normal_one()
    {
        Assert.Equal(1.959963985, Student.Quantile(0.05, double.PositiveInfinity), 1e-8);
        Assert.All(
            Enumerable.Range(0, 50).Select(i => i / 10.0),
            t => Assert.Equal(1, Student.Tail(t, 1e6) / Normal.CDF(0, 1, -t), 2e-4));
    }

    // Math.NET's incomplete beta function stops after a fixed number of terms, whether or not it has converged.
    [Theory]
    [InlineData(950_000, 0.95)]
    [InlineData(949_900, 0.95)]
    [InlineData(949_000, 0.95)]
    [InlineData(499_990, 0.5)]
    public void The_binomial_test_holds_at_the_most_runs(int successes, double chance)
    {
        const int Count = 1_000_000;
        double sum = Enumerable.Range(successes - 10_000, 10_001).Sum(k => Binomial.PMF(chance, Count, k));
        Assert.Equal(1, CoverageTest.ChanceOfAtMost(successes, Count, chance) / sum, 1e-6);
    }

    [Fact]
    public void A_bias_test_of_few_runs_takes_the_least_false_alarm_rate()
    {
        CheckResult result = Checks.Estimator(
            1, seed => new Trial(1 + (0.01 * Math.Sin(seed))), new CheckOptions { Runs = 4, FalseAlarmRate = 1e-12 });
        Assert.True(result.DetectableBias > 10, result.ToString());
    }
}
