using Fvrl.Estimation;
using Fvrl.Levels;
using Fvrl.Models;
using Fvrl.Random;
using Fvrl.Running;
using Fvrl.Tests.Support;
using MathNet.Numerics.Distributions;

namespace Fvrl.Tests.Models;

public sealed class PopulationTests
{
    // The arrival's chance is a quarter of the gap between 24-bit draws, so they alone would give 0 or four times too
    // many. Each draw is forced into the lowest gap. False alarms: 1e-4 for each model.
    [Theory]
    [InlineData(0)]
    [InlineData(1)]
    [InlineData(2)]
    public void A_branch_rarer_than_a_coarse_draw_keeps_its_chance(int family)
    {
        const double Service = (1 << 26) - 1;
        const int Trials = 4000;
        Model model = family == 0
            ? new MarkovQueue(1, Service, 5).Blocking()
            : new LossNetwork(family == 1 ? 5 : 5000, [new(1, Service)]).Blocking();
        Population population = model.CreatePopulation();
        population.Reserve(1);
        var lanes = new RandomLanes(new RandomStream(1));

        // A xoshiro generator whose state is all zeros draws zeros for ever.
        var zeros = new RandomStream(0);
        zeros.Generator = default;
        lanes.Restart(zeros);
        zeros.Reset(seed: 1, family: 0, index: 0);
        var visits = new Visits(needsTimes: false);
        int arrivals = 0;
        for (int trial = 0; trial < Trials; trial++)
        {
            population.Start(0);
            population.StepOne(0, lanes.Stream);
            population.Step(0, 1, lanes, visits);
            arrivals += population.Coordinate(0, 0) == 2 ? 1 : 0;
        }

        Assert.InRange(Binomial.CDF(0.25, Trials, arrivals), 0.5e-4, 1 - 0.5e-4);
    }

    [Theory]
    [InlineData(0)]
    [InlineData(1)]
    [InlineData(2)]
    [InlineData(3)]
    public void A_replication_allocates_nothing_for_each_event(int family)
    {
        Model model = family switch
        {
            0 => new MarkovQueue(0.7, 1, 30).Blocking(),
            1 => NetworkCase.Paper.Network().Cost(),
            2 => (NetworkCase.ThreeClasses with { Capacity = 45 }).Network().Cost(),
            _ => Model.From(new Series(3, 2, 6, 10, 0)),
        };
        RunSettings settings = Agreement.Untimed with { Replications = 1, MaxEvents = 20_000_000 };
        var experiment = new LevelledExperiment(new SurveyedModel(model));
        Replicator replicate = experiment.CreateReplicator(Runner.Run(experiment, settings).Plan!);
        long Allocated(out long events)
        {
            var meter = new EventMeter(new RunClock(settings), long.MaxValue);
            long before = GC.GetAllocatedBytesForCurrentThread();
            replicate(new RandomStream(1), meter);
            events = meter.Events;
            return GC.GetAllocatedBytesForCurrentThread() - before;
        }

        // Buffers grow in the first rounds, and a collection that another test sets off can add a few kilobytes to one.
        long events = 0;
        Assert.InRange(Enumerable.Range(0, 5).Min(_ => Allocated(out events)), 0, events / 10);
    }

    [Fact]
    public void A_state_that_holds_references_needs_a_copy() => Assert.Contains(
        "Implement Copy",
        Assert.Throws<ModelException>(() => Ladder.Estimate(Model.From(new SharedArray()))).Message,
        StringComparison.Ordinal);

    [Fact]
    public void A_state_changed_in_place_is_right_with_a_copy() => Agreement.AssertAgreesLn(
        Ladder.Estimate(Model.From(new CopiedArray()), Agreement.Sharp),
        new QueueCase(0.5, 1, 1, 15).BlockingLn());

    [Theory]
    [InlineData(-1, 0)]
    [InlineData(double.NaN, 0)]
    [InlineData(1, double.PositiveInfinity)]
    public void A_bad_step_is_refused_with_its_state(double duration, double reward)
    {
        Model model = Model.From(new Walk((state, _) => state == 7 ? new(0, duration, reward) : new(state + 1, 1, 0)));
        Assert.Contains(
            "state 7", Assert.Throws<ModelException>(() => Ladder.Estimate(model)).Message, StringComparison.Ordinal);
    }

    [Fact]
    public void Values_past_the_limits_are_refused_by_name()
    {
        static void Refused(string cause, Func<object> make) =>
            Assert.Contains(cause, Assert.Throws<ModelException>(make).Message, StringComparison.Ordinal);
        Refused("arrival rate is NaN", () => new MarkovQueue(double.NaN, 1, 5));
        Refused("service rate is 0", () => new MarkovQueue(1, 0, 5));
        Refused("capacity is 1000001", () => new MarkovQueue(1, 1, 1_000_001));
        Refused(
            "cost at capacity",
            () => new MarkovQueue(1, 1, 900, rejectionCost: RejectionCost.Exponential(5, 3, 18)).Cost());
        Refused("never fit", () => new LossNetwork(2, [new(1, 1) { Size = 3 }]));
        Refused("65 classes", () => new LossNetwork(2, Enumerable.Repeat(new JobClass(1, 1), 65)));
    }

    private class SharedArray : ISimulator<int[]>
    {
        public int[] Start { get; } = [0];

        public double Level(int[] state) => state[0];

        public Transition<int[]> Step(int[] state, RandomStream random)
        {
            double reward = state[0] == 15 ? 1 : 0;
            state[0] = Math.Clamp(state[0] + (random.Next(3) == 0 ? 1 : -1), 0, 15);
            return new(state, 1, reward);
        }
    }

    private sealed class CopiedArray : SharedArray, ISimulator<int[]>
    {
        public int[] Copy(int[] state) => [.. state];
    }
}
