using Fvrl.Analytic;
using Fvrl.Estimation;
using Fvrl.Exploration;
using Fvrl.Models;
using Fvrl.Random;
using Fvrl.Running;
using Fvrl.Verification;
using MathNet.Numerics.Distributions;

namespace Fvrl.Tests.Verification;

public sealed class ChecksTests
{
    // Each bound is passed by chance less than once in 10,000, if the rate is just as stated.
    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public void Sound_estimators_fail_no_more_often_than_stated(bool isSkewed)
    {
        Trial Run(int seed) =>
            isSkewed ? new Trial(new RandomStream(seed).NextExponential()) : Gaussian(seed, 1, 1.751);
        int failures = Enumerable.Range(0, 1000)
            .Count(seed => !Checks.Estimator(1, Run, new() { Seed = seed, Runs = 30, FalseAlarmRate = 0.03 }).Passed);
        Assert.InRange(failures, 1, 53);
    }

    [Fact]
    public void The_detectable_bias_is_caught_nine_times_in_ten()
    {
        CheckResult Check(int seed, double mean) =>
            Checks.Estimator(1, run => Gaussian(run, mean, 100), new() { Seed = seed, Runs = 20 });
        double bias = Enumerable.Range(0, 200).Average(seed => Check(seed, 1).DetectableBias!.Value);

        // At nine in ten, fewer than 423 has a chance of 1e-4. The figure should not be far too modest either.
        Assert.InRange(Enumerable.Range(200, 500).Count(seed => !Check(seed, 1 + bias).Passed), 423, 495);
    }

    [Fact]
    public void A_bias_within_the_tolerance_is_shown_and_allowed()
    {
        CheckResult result = Checks.Estimator(1, seed => Gaussian(seed, 1.1, 100), new() { Tolerance = 0.11 });
        Assert.True(result.Passed, result.ToString());
        Assert.True(result.Z > 4);
    }

    [Fact]
    public void Checks_together_see_what_none_sees_alone()
    {
        // These intervals cover 85 times in 100.
        CheckResult[] checks = [.. Enumerable.Range(0, 60)
            .Select(seed => Checks.Estimator(1, run => Gaussian(run, 1, 1.44), new() { Seed = seed, Runs = 20 }))];
        Assert.InRange(checks.Count(check => check.Passed), 55, 60);
        Assert.Equal(Verdict.Fail, Checks.Together(checks).Verdict);
    }

    [Theory]
    [InlineData(-3.0)]
    [InlineData(0.0)]
    [InlineData(1e-305)]
    public void An_answer_of_any_sign_or_size_is_checked(double exact)
    {
        double unit = exact == 0 ? 1 : Math.Abs(exact);
        Trial Run(int seed, double shift) =>
            new(exact + (unit * (shift + (0.1 * new RandomStream(seed).NextNormal()))));
        Assert.True(Checks.Estimator(exact, seed => Run(seed, 0)).Passed);
        Assert.Contains(
            "too high", Checks.Estimator(exact, seed => Run(seed, 0.1)).ToString(), StringComparison.Ordinal);
    }

    [Fact]
    public void An_answer_below_the_range_of_a_double_is_checked()
    {
        Estimate estimate = Explorer.Passage(new LevyProcess(-0.5, 1), 1000, 2000, settings: Agreement.Sharp).Chance;
        double exactLn = Passage.brownianLn(-0.5, 1, 1000, 2000);
        TrialError Error(double ln) => Checks.Estimator(Truth.FromLn(ln), _ => estimate, new() { Runs = 4 }).Trials[0];

        Assert.Equal(0, estimate.Value);
        Assert.Equal(Math.Exp((estimate.Log10!.Value * Math.Log(10)) - exactLn) - 1, Error(exactLn).Error!.Value, 1e-9);
        Agreement.AssertAgreesLn(estimate, exactLn);
        Assert.True(Error(exactLn - 1).Low > 0);
    }

    [Fact]
    public void An_exact_estimator_passes_and_a_constant_wrong_one_fails()
    {
        Assert.True(Checks.Estimator(0.3, _ => new Trial(0.1 + 0.2, 0.1 + 0.2, 0.1 + 0.2)).Passed);
        Assert.Equal(Verdict.Fail, Checks.Estimator(0.3, _ => new Trial(0)).Verdict);
        Assert.Equal(Verdict.Fail, Checks.Estimator(0.3, _ => new Trial(double.NaN)).Verdict);
    }

    [Fact]
    public void Runs_that_see_nothing_neither_pass_nor_fail()
    {
        Model model = new MarkovQueue(0.7, 1, 100).Blocking();
        CheckResult result = Checks.Estimator(
            Queue.blocking(0.7, 1, 1, 100),
            seed => MonteCarlo.Estimate(model, settings: new() { Seed = seed, MaxEvents = 200_000, MaxTime = null }),
            new() { Runs = 8 });
        Assert.Equal(Verdict.Inconclusive, result.Verdict);
        Assert.Contains("8 of 8 runs gave no answer", result.ToString(), StringComparison.Ordinal);
    }

    [Fact]
    public void Doubt_in_some_runs_does_not_excuse_the_others() => Assert.Equal(
        Verdict.Fail, Checks.Estimator(
            2, seed => Gaussian(seed, 1, 2) with { Doubt = seed % 2 == 0 ? "Too few hits." : null }).Verdict);

    [Fact]
    public void Threads_change_nothing() => Assert.Equal(
        Checks.Estimator(1, seed => Gaussian(seed, 1, 2)).Trials,
            Checks.Estimator(1, seed => Gaussian(seed, 1, 2), new() { Threads = 5 }).Trials);

    [Fact]
    public void A_cancelled_check_judges_the_runs_that_finished()
    {
        using var stop = new CancellationTokenSource();
        int count = 0;
        Trial Run(int seed)
        {
            if (++count == 4)
            {
                stop.Cancel();
            }

            return MonteCarlo.Estimate(
                new MarkovQueue(1, 1, 2).Blocking(),
                    settings: new RunSettings
                    {
                        Seed = seed,
                        MaxEvents = 200_000,
                        MaxTime = null,
                        Cancellation = stop.Token,
                    });
        }

        CheckResult result = Checks.Estimator(1.0 / 3, Run, new() { Cancellation = stop.Token });
        Assert.Equal((Verdict.Inconclusive, 3), (result.Verdict, result.Runs));
    }

    [Fact]
    public void Mistakes_in_the_call_are_thrown()
    {
        Assert.Throws<FormatException>(
            () => Checks.Estimator(1, _ => throw new FormatException(), new() { Threads = 2 }));
        Assert.Throws<ArgumentOutOfRangeException>(() => Checks.Estimator(double.NaN, _ => new Trial(1)));
        Assert.Throws<ArgumentOutOfRangeException>(() => Checks.Estimator(1, _ => new Trial(1), new() { Runs = 1 }));
        Assert.Throws<ArgumentException>(() => Checks.Order(1, [8, 8], (_, _) => new Trial(1)));
    }

    private static Trial Gaussian(int seed, double mean, double errorsEachSide)
    {
        double value = Normal.Sample(new RandomStream(seed), mean, 0.1);
        return new Trial(value, value - (0.1 * errorsEachSide), value + (0.1 * errorsEachSide));
    }
}
