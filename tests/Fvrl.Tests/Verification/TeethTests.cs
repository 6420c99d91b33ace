using Fvrl.Analytic;
using Fvrl.Estimation;
using Fvrl.Models;
using Fvrl.Random;
using Fvrl.Running;
using Fvrl.Verification;
using Xunit.Abstractions;

namespace Fvrl.Tests.Verification;

/// <summary>
/// Wrong estimators fail, and the right ones that they were made from pass, at a false-alarm rate of 1e-4.
/// </summary>
public sealed class TeethTests(ITestOutputHelper output)
{
    private static readonly double Exact = Queue.blocking(0.7, 1, 1, 20);
    private static readonly Dictionary<int, Estimate> Runs = [];

    // With 200 runs, intervals of half the right width escape less than once in 10,000.
    private static readonly CheckOptions Thorough = new() { Runs = 200, FalseAlarmRate = Agreement.FalseAlarmRate };

    [Fact]
    public void The_ladder_passes()
    {
        CheckResult result = Checks.Estimator(Exact, seed => Run(seed), Thorough);
        Assert.True(result.Passed, result.ToString());
        Assert.InRange(result.DetectableBias!.Value, 0, 0.05);
        Assert.InRange(result.OrderError!.Value, 0, 0.05);
        Assert.Equal(-0.5, result.Order!.Value, Agreement.Limit(result.Runs) * result.OrderError.Value);
    }

    [Fact]
    public void An_estimator_five_percent_too_high_is_caught() =>
        AssertCaught("too high", CheckDistorted(factor: 1.05, width: 1));

    [Fact]
    public void Wide_intervals_do_not_hide_that_bias() =>
        AssertCaught("too high", CheckDistorted(factor: 1.05, width: 10));

    [Fact]
    public void Intervals_half_as_wide_as_they_should_be_are_caught()
    {
        CheckResult result = CheckDistorted(factor: 1, width: 0.5);
        AssertCaught("intervals cover", result);
        Assert.Single(result.Reasons);
    }

    [Fact]
    public void The_splitting_estimator_passes_without_a_fault()
    {
        CheckResult result = CheckSplitting(Fault.None);
        Assert.True(result.Passed, result.ToString());
    }

    [Theory]
    [InlineData(Fault.NoDrain)]
    [InlineData(Fault.BackToStart)]
    [InlineData(Fault.WrongHoldingTime)]
    public void A_faulty_algorithm_is_caught(Fault fault) =>
        AssertCaught("too low", CheckSplitting(fault));

    [Fact]
    public void Samples_that_repeat_each_other_spoil_the_order()
    {
        static Trial Mean(int distinct, int seed)
        {
            var random = new RandomStream(seed);
            return new Trial(Enumerable.Range(0, distinct).Average(_ => random.NextExponential()));
        }

        Assert.True(Checks.Order(1, [16, 128, 1024], Mean).Passed);
        AssertCaught("too slowly", Checks.Order(1, [16, 128, 1024], (size, seed) => Mean(Math.Min(size, 64), seed)));
    }

    [Fact]
    public void A_learner_that_stops_one_place_short_is_caught()
    {
        var queue = new PricedQueue(0.7, 1, 1, 5, 3, 18);
        var options = new CheckOptions { Runs = 8, Tolerance = 0.01 };
        double Cost(int capacity) => QueueThreshold.cost(queue, capacity - 1);

        Assert.True(Checks.Learner(Cost(17), _ => new Trial(Cost(17)), options).Passed);
        AssertCaught("0 of 8 runs end within 1%", Checks.Learner(Cost(17), _ => new Trial(Cost(16)), options));
    }

    // Each is caught with chance above 0.99, so two misses in twenty have a chance below 0.02.
    [LongFact]
    public void The_faults_are_caught_on_twenty_seeds()
    {
        (string, double, Func<int, Trial>)[] faulty =
        [
            ("5% too high", Exact, seed => Distorted(Run(seed), 1.05, 1)),
            ("half as wide", Exact, seed => Distorted(Run(seed), 1, 0.5)),
            ("no drain", SplittingEstimator.Exact, new SplittingEstimator(Fault.NoDrain).Run),
            ("back to the start", SplittingEstimator.Exact, new SplittingEstimator(Fault.BackToStart).Run),
        ];
        foreach ((string name, double exact, Func<int, Trial> run) in faulty)
        {
            int caught = Enumerable.Range(1, 20)
                .Count(seed => Checks.Estimator(exact, run, new() { Seed = seed }).Verdict == Verdict.Fail);
            output.WriteLine($"{name}: {caught} of 20");
            Assert.InRange(caught, 19, 20);
        }
    }

    private static Estimate Run(int seed) =>
        Runs.TryGetValue(seed, out Estimate? known) ? known : Runs[seed] = Ladder.Estimate(
        new MarkovQueue(0.7, 1, 20).Blocking(),
            new RunSettings { Seed = seed, MaxEvents = 2_000_000, MaxTime = null, Threads = 1 });

    private static CheckResult CheckDistorted(double factor, double width) =>
        Checks.Estimator(Exact, seed => Distorted(Run(seed), factor, width), Thorough);

    private static CheckResult CheckSplitting(Fault fault) =>
        Checks.Estimator(SplittingEstimator.Exact, new SplittingEstimator(fault).Run, Thorough);

    private static Trial Distorted(Estimate estimate, double factor, double width)
    {
        double value = factor * estimate.Value!.Value, reach = width * value * estimate.RelativeHalfWidth!.Value;
        return new Trial(value, value - reach, value + reach);
    }

    private void AssertCaught(string cause, CheckResult result)
    {
        output.WriteLine(result.ToString());
        Assert.Equal(Verdict.Fail, result.Verdict);
        Assert.Contains(cause, result.ToString(), StringComparison.Ordinal);
    }
}
