using FsCheck;
using FsCheck.Fluent;
using FsCheck.Xunit;
using Fvrl.Estimation;
using Fvrl.Families;
using Fvrl.Models;
using Fvrl.Running;
using Fvrl.Tests.Support;
using Xunit.Abstractions;
using static Fvrl.Agreement;

namespace Fvrl.Tests.Estimation;

// Each comparison with an exact value has a false-alarm rate of 1e-4, unless it says otherwise.
public sealed class LadderTests(ITestOutputHelper output)
{
    [Theory]
    [InlineData(0.7, 1, 20)]
    [InlineData(0.7, 1, 40)]
    [InlineData(0.7, 1, 100)]
    [InlineData(1, 1, 50)]
    [InlineData(1.3, 1, 50)]
    [InlineData(8, 10, 100)]
    [InlineData(143, 144, 144)]
    [InlineData(150, 200, 200)]
    public void Queues_are_estimated_with_no_options(double arrivalRate, int servers, int capacity)
    {
        var queue = new QueueCase(arrivalRate, 1, servers, capacity);
        Estimate estimate = Ladder.Estimate(queue.Queue().Blocking(), Sharp);
        AssertAgreesLn(estimate, queue.BlockingLn());
        Assert.InRange(estimate.RelativeHalfWidth!.Value, 0, Sharp.Precision);
    }

    // At 2,000 places the chance is below the normal doubles.
    [LongTheory]
    [InlineData(0.7, 1, 400)]
    [InlineData(0.7, 1, 2000)]
    [InlineData(800, 1000, 1000)]
    public void Very_large_queues_are_estimated(double arrivalRate, int servers, int capacity) =>
        Queues_are_estimated_with_no_options(arrivalRate, servers, capacity);

    [Fact]
    public void The_default_precision_is_five_percent() => Assert.InRange(
        Ladder.Estimate(new MarkovQueue(0.7, 1, 40).Blocking(), Untimed).RelativeHalfWidth!.Value, 0, 0.05);

    [Fact]
    public void A_cost_below_the_smallest_double_keeps_its_logarithm()
    {
        var queue = new MarkovQueue(0.7, 1, 60, rejectionCost: RejectionCost.Constant(1e-315));
        Estimate estimate = Ladder.Estimate(queue.Cost(), Sharp);
        AssertAgreesLn(estimate, new QueueCase(0.7, 1, 1, 60).BlockingLn() + Math.Log(1e-315));
    }

    [Fact]
    public void Networks_are_estimated_with_no_options()
    {
        NetworkCase[] networks =
            [
                NetworkCase.Paper,
                NetworkCase.Paper.WithThresholds(4, 5),
                NetworkCase.ThreeClasses,
                NetworkCase.ThreeClasses.WithThresholds(5, 9, 10),
            ];
        foreach (NetworkCase network in networks)
        {
            AssertAgreesLn(Ladder.Estimate(network.Network().Blocking(), Sharp), network.BlockingLn());
            AssertAgreesLn(Ladder.Estimate(network.Network().Cost(), Sharp), network.CostLn());
        }
    }

    [Fact]
    public void A_network_too_large_to_tabulate_is_estimated()
    {
        NetworkCase network = (NetworkCase.ThreeClasses with { Capacity = 45 }).WithThresholds(14, 22, 15);
        Assert.IsType<NetworkPopulation>(network.Network().Cost().CreatePopulation());
        AssertAgreesLn(Ladder.Estimate(network.Network().Cost(), Sharp), network.CostLn());
    }

    [Theory]
    [InlineData(100)]
    public void A_slow_class_at_its_threshold_is_not_lost_behind_a_quick_one(double speed)
    {
        var network = new NetworkCase(
            200, [new(0.45 * speed, speed) { Threshold = 6 }, new(0.45, 1) { Threshold = 6, RejectionCost = speed }]);
        AssertAgreesLn(Ladder.Estimate(network.Network().Cost(), Sharp), network.CostLn());
    }

    [LongFact]
    public void Nor_behind_one_a_thousand_times_as_quick() =>
        A_slow_class_at_its_threshold_is_not_lost_behind_a_quick_one(1000);

    // The quick class alone gives a tight interval, at 4e-5 of the answer.
    [LongFact]
    public void A_very_slow_way_of_blocking_that_the_budget_cannot_resolve_is_not_trusted()
    {
        var network = new NetworkCase(
            200,
            [
                new(30_000, 3000) { Threshold = 22, RejectionCost = 1e-6 },
                new(0.45, 1) { Threshold = 6, RejectionCost = 90_000 },
            ]);
        Estimate estimate = Ladder.Estimate(network.Network().Cost(), Untimed with { MaxEvents = 3_000_000_000 });
        Assert.Equal(RunStatus.Unreliable, estimate.Status);
        Assert.Contains("budget", estimate.Warnings[0], StringComparison.Ordinal);
    }

    [Fact]
    public void A_class_too_slow_for_the_pilot_to_see_is_not_taken_to_have_mixed()
    {
        var network = new LossNetwork(8, [new(5e6, 1e6), new(0.3, 1) { Size = 4 }]);
        Estimate estimate = Ladder.Estimate(network.Blocking(), Untimed with { MaxEvents = 30_000_000 });
        Assert.Equal(RunStatus.Unreliable, estimate.Status);
        Assert.Contains("forgotten its start", estimate.Warnings[0], StringComparison.Ordinal);
    }

    [Property(MaxTest = 10, Replay = "1,1", Arbitrary = [typeof(Generators)])]
    public void Any_queue_is_estimated(QueueCase queue) =>
        AssertAgreesLn(Ladder.Estimate(queue.Queue().Blocking(), Sharp), queue.BlockingLn());

    [Property(MaxTest = 8, Replay = "1,1", Arbitrary = [typeof(Generators)])]
    public void Any_networks_cost_is_estimated(NetworkCase network) =>
        AssertAgreesLn(Ladder.Estimate(network.Network().Cost(), Sharp), network.CostLn());

    // False alarms: 1% for the hundred together.
    [LongFact]
    public void Large_and_stiff_networks_are_right_or_not_ok()
    {
        int ok = 0;
        foreach ((int seed, NetworkCase network) in Generators.Network(10, 150, speedRange: 300)
            .Sample(100, new Rnd(1, 1), 10)
            .Index())
        {
            Estimate estimate =
                Ladder.Estimate(network.Network().Cost(), Untimed with { Seed = seed, MaxEvents = 400_000_000 });
            double score = estimate.RelativeError is null ? double.NaN : Score(estimate, network.CostLn());
            output.WriteLine(
                $"{estimate.Status} z={score:F1} {estimate.Value:G3} {estimate.Events:G2} "
                + $"{estimate.Warnings.ElementAtOrDefault(0)} "
                + $"{(estimate.Status == RunStatus.Ok && Math.Abs(score) < 3 ? "" : network)}");
            ok += estimate.Status == RunStatus.Ok && Math.Abs(score) < 4.4 ? 1 : 0;
            Assert.False(
                estimate.Status == RunStatus.Ok && Math.Abs(score) >= 4.4,
                $"{score:F1} standard errors off on {network}");
        }

        Assert.InRange(ok, 85, 100);
    }

    // The work is measured to about 25%, and lies at a quarter of these limits, so false alarms are below 1e-6.
    [Theory]
    [InlineData(40, 2e4)]
    [InlineData(400, 2e6)]
    public void The_work_grows_only_as_the_square_of_the_capacity(int capacity, double most)
    {
        Estimate estimate =
            Ladder.Estimate(new MarkovQueue(0.7, 1, capacity).Blocking(), Untimed with { Replications = 32 });
        Assert.InRange(Math.Pow(estimate.RelativeError!.Value, 2) * (estimate.Events - estimate.PilotEvents), 0, most);
    }

    [Fact]
    public void A_system_that_admits_nothing_is_exact() => Assert.All(
        [new MarkovQueue(0.7, 1, 0).Blocking(), NetworkCase.Paper.WithThresholds(0, 0).Network().Blocking()],
        model =>
        {
            Estimate estimate = Ladder.Estimate(model, Untimed with { MaxEvents = 1_000_000 });
            Assert.Equal(RunStatus.Ok, estimate.Status);
            Assert.Equal(1, estimate.Value!.Value, 1e-12);
        });

    [Fact]
    public void A_common_target_gets_no_rungs() =>
        Assert.Empty(Ladder.Estimate(new MarkovQueue(1.3, 1, 10).Blocking(), Untimed).Rungs);

    [Fact]
    public void A_budget_of_events_is_kept_and_named()
    {
        Estimate estimate = Ladder.Estimate(
            new MarkovQueue(0.7, 1, 8).Blocking(), Untimed with { MaxEvents = 10_000_000, Precision = 0.001 });
        Assert.Equal(RunStatus.Budget, estimate.Status);
        Assert.InRange(estimate.Events, 9_000_000, 10_000_000);
        AssertAgreesLn(estimate, new QueueCase(0.7, 1, 1, 8).BlockingLn(), RunStatus.Budget);
    }
}
