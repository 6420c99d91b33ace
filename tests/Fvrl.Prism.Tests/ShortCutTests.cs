using Fvrl.Estimation;
using Fvrl.Models;
using Fvrl.Prism.Kernels;
using Fvrl.Prism.Kernels.Code;
using Fvrl.Prism.Terms;
using Fvrl.Random;
using Fvrl.Running;
using Fvrl.Vectors;

namespace Fvrl.Prism.Tests;

/// <summary>Holds the sieve and the cache of levels to the plain step and level, bit for bit.</summary>
[Collection(nameof(Simd))]
public sealed class ShortCutTests
{
    // The first reward of each is earned, and the second is the level.
    private const string Queues = """
        ctmc
        module m
          a : int init 2; b : int init 1; c : [0..3];
          [] true -> 1 : (a'=a+1);
          [] a>0 -> 2.5 : (a'=a-1) & (b'=b+1);
          [] b>=1 -> 2 : (b'=b-1) & (c'=mod(c+1, 4));
        endmodule
        rewards b>=3 : 1 + c/3; endrewards
        rewards true : a + 2*b + c/4; endrewards
        """;

    // Its rates are summed in doubles, and x leaves the small numbers within some steps.
    private const string Drifting = """
        ctmc
        module m
          x : int init 30000; n : [0..60] init 4;
          [] n<60 -> pow(2, 0.5) : (n'=n+1) & (x'=x+300);
          [] n>0 -> 3 : (n'=n-1);
        endmodule
        rewards n>=5 : x; endrewards
        rewards true : n + x/40000; endrewards
        """;

    // These two earn at a low level only while d is negative: from the start, or after some steps.
    private const string InDebt = """
        ctmc
        module m
          n : int init 30; d : int init -26;
          [] true -> 1 : (n'=n+1);
          [] n>0 -> 2 : (n'=n-1);
          [] true -> 0.01 : (d'=d+1);
        endmodule
        rewards n>=20 : 1; endrewards
        rewards true : n + d; endrewards
        """;

    private const string Borrowing = """
        ctmc
        module m
          n : int init 4; d : int init 0;
          [] true -> 1 : (n'=n+1);
          [] n>0 -> 2 : (n'=n-1);
          [] true -> 0.2 : (n'=n+8) & (d'=d-8);
        endmodule
        rewards n>=20 : 1; endrewards
        rewards true : n + d; endrewards
        """;

    // The particles are in more states than the cache holds.
    private const string Scattered = """
        ctmc
        module m
          x : [0..999999]; n : [0..60] init 4;
          [] n<60 -> 1 : (n'=n+1) & (x'=mod(x*31+7, 1000000));
          [] n>0 -> 1.3 : (n'=n-1) & (x'=mod(x*17+3, 1000000));
        endmodule
        rewards n>=5 : 1; endrewards
        rewards true : n + x/2000000; endrewards
        """;

    private const string Overflowing = """
        ctmc
        module m
          n : [0..45] init 4;
          [] true -> 1 : (n'=n+1);
          [] n>0 -> 1.3 : (n'=n-1);
        endmodule
        rewards n>=5 : 1; endrewards
        rewards true : n; endrewards
        """;

    [Theory]
    [InlineData(Queues)]
    [InlineData(Drifting)]
    [InlineData(InDebt)]
    [InlineData(Borrowing)]
    [InlineData(Scattered)]
    public void A_band_gives_the_same_numbers_with_a_sieve_and_without(string text)
    {
        (CompiledDynamics dynamics, TermLevel level) = Compile(text);
        Assert.Equal(Intrinsics.Exist(Simd.Bits), dynamics.SieveOn(level) is not null);
        List<(double Reward, double Entrances, double Levels)> sifted = RunBands(dynamics, level);
        Assert.Equal(RunBands(dynamics, new Disguised(level)), sifted);
        Assert.All(sifted, band => Assert.True(band is { Reward: > 0, Entrances: > 0 }));
    }

    [Theory]
    [InlineData(Queues, 6)]
    [InlineData(InDebt, 20)]
    [InlineData(Borrowing, 20 - SmallStates.Largest)]
    [InlineData(Overflowing, float.NegativeInfinity)]
    public void Nothing_happens_below_the_least_level_that_earns_unless_there_may_be_a_fault(string text, float least)
    {
        (CompiledDynamics dynamics, TermLevel level) = Compile(text);
        Assert.Equal(least, dynamics.Chain.Work(() => dynamics.Step.Quiet!.QuietBelow(level.Quiet!)));
    }

    [Fact]
    public void A_fault_is_the_same_with_a_sieve_and_without()
    {
        (CompiledDynamics dynamics, TermLevel level) = Compile(Overflowing);
        (string, long) Failure(Level own)
        {
            EventMeter meter = Meter();
            var error = Assert.Throws<PrismException>(() => RunBands(dynamics, own, meter, rounds: 100_000));
            return (error.Message, meter.Events);
        }

        (string message, long events) = Failure(level);
        Assert.Contains("outside its range", message, StringComparison.Ordinal);
        Assert.InRange(events, 5_000_000, long.MaxValue);
        Assert.Equal((message, events), Failure(new Disguised(level)));
    }

    [Theory]
    [InlineData(Scattered)]
    [InlineData(Overflowing)]
    public void A_remembered_level_is_the_computed_one(string text)
    {
        (CompiledDynamics dynamics, TermLevel level) = Compile(text);
        Population cached = dynamics.CreatePopulation(new Disguised(level)), plain = dynamics.CreatePopulation(level);
        var lanes = new RandomLanes(new RandomStream(1));
        cached.Reserve(Population.ChunkSize);
        for (int step = 0; step < 600; step++)
        {
            int count = Population.ChunkSize - (step / 30 * 25);
            for (int i = 0; i < count && step % 30 == 0; i++)
            {
                cached.Start(i);
            }

            cached.Step(0, count, lanes, new Visits(needsTimes: false));
            plain.Adopt(cached, 0, count);
            Assert.Equal(plain.Levels[..count], cached.Levels[..count]);
        }
    }

    private static EventMeter Meter() => new(new RunClock(new RunSettings { MaxTime = null }), long.MaxValue);

    private static (CompiledDynamics Dynamics, TermLevel Level) Compile(string text)
    {
        PrismModel model = Models.Parse(text);
        return model.Work(() =>
        {
            Reward[] rewards = [.. model.Transitions.Chain.Rewards.Select(each => Reward.Of(each, model.Transitions))];
            StepKernel step = Staging.None.Compile(model.Transitions, rewards[0]);
            Term level = rewards[1].Rate;
            return (new CompiledDynamics(step, step.Chain.Variables), new TermLevel(level, null, step.Chain));
        });
    }

    // The default is some times the events after which a population takes up its sieve.
    private static List<(double Reward, double Entrances, double Levels)> RunBands(
        CompiledDynamics dynamics, Level level, EventMeter? meter = null, int rounds = 300)
    {
        var climber = new Climber(new Model(dynamics, Question.LongRun, level));
        climber.Use(new RandomStream(1), meter ??= Meter());
        var bands = new List<(double, double, double)>();
        for (int round = 0; round < rounds; round++)
        {
            var band = new Band(floor: 3, ceiling: 7.5f) { Entrances = climber.Entrances };
            climber.Entrances.Clear();
            climber.Swarm.Start(2999);
            for (int step = 0; climber.Swarm.Count > 0; step++)
            {
                climber.Swarm.Step(band);
                climber.Swarm.Replenish(step < 3 ? 2999 : 0);
            }

            double levels = climber.Entrances.Levels.ToArray().Index().Sum(each => each.Index * (double)each.Item);
            bands.Add((band.Reward, climber.Entrances.Weight, levels));
        }

        Assert.InRange(meter.Events, 6_000_000, long.MaxValue);
        return bands;
    }

    /// <summary>The same level, of a kind that gets a cache in place of a sieve.</summary>
    private sealed class Disguised(Level level) : Level
    {
        public override LevelEvaluator? CreateEvaluator() => level.CreateEvaluator();
    }
}
