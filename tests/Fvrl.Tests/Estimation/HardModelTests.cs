using Fvrl.Analytic;
using Fvrl.Estimation;
using Fvrl.Models;
using Fvrl.Random;
using Fvrl.Running;
using Fvrl.Tests.Support;
using static Fvrl.Agreement;

namespace Fvrl.Tests.Estimation;

// Models made to draw a confident wrong number from the ladder. Each comparison has a false-alarm rate of 1e-4.
public sealed class HardModelTests
{
    private static readonly RunSettings Quick = Untimed with { Precision = 0.1, MaxEvents = 40_000_000 };

    // The first queue gains 0.2 jobs in each 6.2 steps, so it takes 6,200 to fill, which the second's level hardly
    // shows.
    [Fact]
    public void The_warm_up_waits_for_what_the_level_does_not_show()
    {
        Model model = Model.From(new Series(2.2, 2, 60, Room: 200, WeightOfFirst: 0));
        Assert.InRange(
            MonteCarlo.Estimate(model, settings: Untimed with { Replications = 1 }).Plan["warm_up"], 6200, 1e6);
    }

    [Fact]
    public void A_level_need_not_count_what_is_usually_full() =>
        AssertAgreesLn(
            Ladder.Estimate(Model.From(new Series(3, 2, 6, Room: 10, WeightOfFirst: 0)), Sharp),
            Math.Log(7.25113653e-6));

    [Fact]
    public void A_misleading_level_that_runs_alone_is_not_trusted()
    {
        Model model = Model.From(new Series(1, 2, 3, Room: 30, WeightOfFirst: 0)).WithLevel(LevelChoice.Own);
        Estimate misled = Ladder.Estimate(model, Quick);
        Assert.Equal(RunStatus.Unreliable, misled.Status);
        Assert.Contains("level", misled.Warnings[0], StringComparison.Ordinal);
    }

    [LongFact]
    public void A_good_level_for_the_same_queues_gives_the_answer() => AssertAgreesLn(
        Ladder.Estimate(Model.From(new Series(1, 2, 3, Room: 30, WeightOfFirst: 0.63)), Sharp),
        Math.Log(3.19782526e-15));

    [Fact]
    public void A_huge_rare_reward_is_found_behind_a_small_common_one()
    {
        double[] births = [.. Enumerable.Repeat(0.3, 25)], deaths = [.. Enumerable.Repeat(1.0, 25)];
        double[] law = BirthDeath.law(births, deaths);
        Model model = Walk.BirthDeath(births, deaths, state => state == 25 ? 1e14 : state == 1 ? 1 : 0);
        AssertAgreesLn(Ladder.Estimate(model, Sharp), Math.Log(law[1] + (1e14 * law[25])));
    }

    [Fact]
    public void A_rare_state_that_lasts_long_counts_its_own_time()
    {
        double[] births = [.. Enumerable.Repeat(0.3, 20)], deaths = [.. Enumerable.Repeat(1.0, 19), 3e-11];
        Model model = Walk.BirthDeath(births, deaths, state => state == 20 ? 1 : 0);
        AssertAgreesLn(Ladder.Estimate(model, Sharp), BirthDeath.lawLn(births, deaths)[20]);
    }

    [Fact]
    public void Jumps_over_several_rungs_are_counted_once()
    {
        // From 0 the walk leaps to k with a chance of 2^-k, and then walks down, so it is at 7 or above for 2^-5 of 3
        // steps.
        Model model = Model.From(new Walk((state, random) =>
            new(
                state > 0 ? state - 1 : (int)Math.Ceiling(random.NextExponential(Math.Log(2))),
                1,
                state >= 7 ? 1 : 0)));
        Estimate estimate = Ladder.Estimate(model, Sharp);
        AssertAgreesLn(estimate, Math.Log(Math.Pow(2, -5) / 3));
        Assert.True(estimate.Rungs.Count > 1, "There are too few rungs to jump over.");
    }

    [Fact]
    public void Closed_classes_are_not_averaged_as_one()
    {
        Model model = Model.From(new Walk((state, random) => state switch
        {
            0 => new(random.Next(2) == 0 ? 1 : 3, 1, 0),
            < 3 => new(3 - state, 100, 50),
            _ => new(7 - state, 1, 0),
        }));
        Estimate estimate = Ladder.Estimate(model, Quick with { MaxEvents = 3_000_000 });
        Assert.Equal(RunStatus.Unreliable, estimate.Status);
        Assert.Contains("closed classes", estimate.Warnings[0], StringComparison.Ordinal);
        Assert.Null(estimate.Value);
    }

    [Theory]
    [InlineData(0)]
    [InlineData(1)]
    public void An_unstable_queue_is_said_to_grow_whether_or_not_it_earns(double reward)
    {
        Model model = Model.From(new Walk((state, random) =>
            new(Math.Max(0, state + (random.NextDouble() < 0.53 ? 1 : -1)), 1, reward * state)));
        RunSettings brief = Quick with { MaxEvents = 3_000_000 };
        Estimate[] estimates =
        [
            Ladder.Estimate(model, brief),
            MonteCarlo.Estimate(model, null, brief),
            FlemingViot.Estimate(model, null, brief),
        ];
        Assert.All(estimates, estimate =>
        {
            Assert.Equal((RunStatus.Unreliable, null), (estimate.Status, estimate.Value));
            Assert.StartsWith("It seems that 'state' grows without bound", estimate.Warnings[0]);
            Assert.DoesNotContain("exact", estimate.Warnings[0]);
        });
    }

    [LongFact]
    public void A_trap_that_only_the_ladder_reaches_is_reported()
    {
        Model model = Model.From(new Walk((state, random) =>
            new(state == 20 ? 20 : Math.Max(0, state + (random.NextDouble() < 0.2 ? 1 : -1)), 1, state == 1 ? 1 : 0)));
        Estimate estimate = Ladder.Estimate(model, Untimed);
        Assert.Equal(RunStatus.Unreliable, estimate.Status);
        Assert.Contains("trap", estimate.Warnings[0], StringComparison.Ordinal);
    }

    // The state's sign is the regime, which flips once in 1e5 steps. The regime that comes later earns more.
    [Fact]
    public void A_regime_that_changes_seldom_is_not_missed()
    {
        Model model = Model.From(new Walk((state, random) =>
            new(random.NextDouble() < 1e-5 ? -1 - state : state, 1, random.NextDouble() * (state < 0 ? 3 : 1))));
        Estimate estimate = Ladder.Estimate(model, Quick);
        Assert.Equal(RunStatus.Unreliable, estimate.Status);
        Assert.Contains("not forgotten", estimate.Warnings[0], StringComparison.Ordinal);
    }

    [Fact]
    public void A_warm_up_that_is_too_short_shows_as_drift()
    {
        Estimate estimate = MonteCarlo.Estimate(
            new MarkovQueue(1.05, 1, 100).Blocking(), new() { WarmUp = 0 }, Untimed with { Replications = 64 });
        Assert.Equal(RunStatus.Unreliable, estimate.Status);
        Assert.Contains("drifting", estimate.Warnings[0], StringComparison.Ordinal);
    }

    [Fact]
    public void A_clock_in_the_state_is_not_taken_for_a_chain_that_never_mixes() => AssertAgreesLn(
        Ladder.Estimate(Model.From(new ClockedQueue()), Sharp), new QueueCase(0.5, 1, 1, 10).BlockingLn());

    [Fact]
    public void A_class_too_rare_to_sample_is_reported()
    {
        var network = new LossNetwork(10, [new(1, 1), new(1e-10, 1e-2) { Size = 10 }]);
        Estimate estimate = Ladder.Estimate(network.Blocking(), Quick);
        Assert.Equal(RunStatus.Unreliable, estimate.Status);
        Assert.Contains("Class 2", estimate.Warnings[0], StringComparison.Ordinal);
    }

    [Fact]
    public void A_model_that_never_earns_is_unseen_and_has_no_number()
    {
        Estimate estimate =
            Ladder.Estimate(new MarkovQueue(0.7, 1, 5, rejectionCost: RejectionCost.Constant(0)).Cost(), Untimed);
        Assert.Equal(RunStatus.Unseen, estimate.Status);
        Assert.Null(estimate.Value);
    }

    private sealed class ClockedQueue : ISimulator<(int Jobs, double Now)>
    {
        public (int Jobs, double Now) Start => default;

        public double Level((int Jobs, double Now) state) => state.Jobs;

        public Transition<(int Jobs, double Now)> Step((int Jobs, double Now) state, RandomStream random)
        {
            double time = random.NextExponential(1.5);
            int jobs = Math.Clamp(state.Jobs + (random.Next(3) == 0 ? 1 : -1), 0, 10);
            return new((jobs, state.Now + time), time, state.Jobs == 10 ? time : 0);
        }
    }
}
