using FsCheck.Xunit;
using Fvrl.Estimation;
using Fvrl.Models;
using Fvrl.Running;
using Fvrl.Tests.Examples;
using Fvrl.Tests.Support;
using Xunit.Abstractions;
using static Fvrl.Agreement;

namespace Fvrl.Tests.Estimation;

// Each comparison with an exact value has a false-alarm rate of 1e-4.
public sealed class FlemingViotTests(ITestOutputHelper output)
{
    private static readonly FlemingViotOptions Twelve = new() { Absorption = AbsorptionSet.Below(12) };
    private static readonly FlemingViotOptions Box = new() { Absorption = AbsorptionSet.Box(2, 3) };

    [Fact]
    public void It_is_right_on_a_queue() => AssertAgreesLn(
        FlemingViot.Estimate(
            new MarkovQueue(0.7, 1, 10).Blocking(),
            new() { Absorption = AbsorptionSet.Below(4), Particles = 500, Arrivals = 4000 },
            Sharp),
        new QueueCase(0.7, 1, 1, 10).BlockingLn());

    [Fact]
    public void It_is_right_on_a_network() => AssertAgreesLn(
        FlemingViot.Estimate(NetworkCase.Busy.Network().Cost(), new() { Absorption = AbsorptionSet.Box(2, 1) }, Sharp),
        NetworkCase.Busy.CostLn());

    [LongTheory]
    [InlineData(20)]
    [InlineData(40)]
    [InlineData(0)]
    public void It_is_right_on_average_with_the_papers_sets(int capacity)
    {
        var queue = new QueueCase(0.7, 1, 1, capacity);
        (Model model, double exactLn) = capacity > 0
            ? (queue.Queue().Blocking(), queue.BlockingLn())
            : (NetworkCase.Paper.Network().Cost(), NetworkCase.Paper.CostLn());
        Estimate estimate = FlemingViot.Estimate(model, capacity > 0 ? Twelve : Box, Sharp);
        output.WriteLine(
            $"{estimate.Value / Math.Exp(exactLn)} of the truth, standard error {estimate.RelativeError}, "
            + $"{estimate.Events} events");
        AssertAgreesLn(estimate, exactLn);
    }

    [Property(MaxTest = 5, Replay = "3,1", Arbitrary = [typeof(Generators)])]
    public void Any_small_queue_is_estimated_with_no_options(QueueCase drawn)
    {
        QueueCase queue = drawn with { Capacity = 2 + (drawn.Capacity % 8) };
        AssertAgreesLn(FlemingViot.Estimate(queue.Queue().Blocking(), settings: Sharp), queue.BlockingLn());
    }

    [Fact]
    public void It_runs_a_simulator_whose_clocks_are_not_exponential()
    {
        // With room for two, a departure leaves the queue empty with chance e^-load, which gives the loss.
        Estimate estimate = FlemingViot.Estimate(
            Model.From(new DeterministicQueue(0.7, 2)),
            new() { Absorption = AbsorptionSet.Below(0.5), Particles = 100 },
            Sharp);
        AssertAgreesLn(estimate, Math.Log(1 - (1 / (Math.Exp(-0.7) + 0.7))));
    }

    [Fact]
    public void It_sizes_itself_by_appendix_D()
    {
        // q = 0.3 × 0.7^5 / (1 − 0.7^6) and p = 0.3 × 0.7^11 / (1 − 0.7^21).
        Estimate estimate = FlemingViot.Estimate(
            new MarkovQueue(0.7, 1, 20).Blocking(),
            Twelve with { ParticleError = 0.1, CycleError = 0.2 },
            Untimed with { Replications = 2 });
        Assert.Equal(1750, estimate.Plan["particles"]);
        Assert.Equal(4213, estimate.Plan["arrivals"]);
    }

    [Fact]
    public void Too_few_cycles_are_not_trusted()
    {
        Estimate estimate =
            FlemingViot.Estimate(new MarkovQueue(0.7, 1, 20).Blocking(), Twelve with { Arrivals = 600 }, Untimed);
        Assert.Equal(RunStatus.Unreliable, estimate.Status);
        Assert.Contains("cycles", estimate.Warnings[0], StringComparison.Ordinal);
    }

    [Fact]
    public void A_box_that_does_not_fit_is_refused() => Assert.Contains(
        "3 bounds",
        Assert.Throws<ModelException>(
            () =>
                FlemingViot.Estimate(
                    NetworkCase.Paper.Network().Cost(), new() { Absorption = AbsorptionSet.Box(1, 2, 3) })).Message,
        StringComparison.Ordinal);
}
