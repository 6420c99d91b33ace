using FsCheck.Xunit;
using Fvrl.Estimation;
using Fvrl.Models;
using Fvrl.Running;
using Fvrl.Tests.Support;
using static Fvrl.Agreement;

namespace Fvrl.Tests.Estimation;

// Each comparison with an exact value has a false-alarm rate of 1e-4.
public sealed class MonteCarloTests
{
    [Property(MaxTest = 6, Replay = "2,1", Arbitrary = [typeof(Generators)])]
    public void Any_small_queue_is_estimated(QueueCase drawn)
    {
        QueueCase queue = drawn with { Capacity = 1 + (drawn.Capacity % 6) };
        AssertAgreesLn(MonteCarlo.Estimate(queue.Queue().Blocking(), settings: Sharp), queue.BlockingLn());
    }

    [Fact]
    public void A_network_is_estimated() => AssertAgreesLn(
        MonteCarlo.Estimate(NetworkCase.Busy.Network().Cost(), settings: Sharp), NetworkCase.Busy.CostLn());

    [LongFact]
    public void The_papers_network_is_estimated() => AssertAgreesLn(
        MonteCarlo.Estimate(NetworkCase.Paper.Network().Cost(), settings: Sharp), NetworkCase.Paper.CostLn());

    // The queue fills about once in 5e10 events, so this fails with chance 2e-6.
    [Fact]
    public void A_rare_event_on_a_small_budget_is_unseen()
    {
        Estimate estimate =
            MonteCarlo.Estimate(new MarkovQueue(0.7, 1, 62).Blocking(), settings: Untimed with { MaxEvents = 100_000 });
        Assert.Equal(RunStatus.Unseen, estimate.Status);
        Assert.Null(estimate.Value);
        Assert.Null(estimate.High);
        Assert.InRange(estimate.Events, 80_000, 100_000);
    }

    [Fact]
    public void A_common_small_cost_does_not_hide_a_huge_one_that_was_never_met()
    {
        var network = new LossNetwork(30, [new(3, 1) { Threshold = 3 }, new(5, 1) { RejectionCost = 1e13 }]);
        Assert.Equal(
            RunStatus.Unreliable,
            MonteCarlo.Estimate(network.Cost(), settings: Untimed with { MaxEvents = 5_000_000 }).Status);
    }
}
