using FsCheck;
using FsCheck.Fluent;
using FsCheck.Xunit;
using Fvrl.Analytic;
using Fvrl.Exploration;
using Fvrl.Models;
using Fvrl.Running;
using static Fvrl.Tests.Exploration.Checks;

namespace Fvrl.Tests.Exploration;

/// <summary>Each comparison is a false alarm once in 10,000, and there are about 100 of them.</summary>
public sealed class PassageTests
{
    private static readonly Gen<double> Unit = Gen.Choose(0, 1_000_000).Select(whole => whole / 1e6);

    /// <summary>Drift, volatility, up jumps, down jumps, barrier, time, and the chance.</summary>
    /// <remarks>
    /// From the passage time's Laplace transform (Kou and Wang, 2003), inverted in 130-digit arithmetic.
    /// </remarks>
    public static TheoryData<double, double, double, double, double, double, double, double, double> LevyCases => new()
    {
        { -1, 1, 2, 0.25, 3, 1, 10, 3.75, 8.42890615e-10 }, // at the threshold
        { -1, 1, 2, 0.25, 3, 1, 10, 0.5, 2.12404124e-14 },
        { -1, 1, 2, 0.25, 3, 1, 2, 1e-6, 6.72360033e-10 }, // time for one jump, at best
        { -1, 1, 2, 0.25, 3, 1, 0.01, 1, 0.972450677 },
        { -1, 0, 2, 0.25, 0, 0, 10, 4, 3.43895753e-11 },
        { -1, 0, 2, 0.25, 0, 0, 1, 1e-4, 3.66349397e-6 },
        { 0, 0, 1, 0.5, 2, 1, 5, 2, 8.13893088e-4 },
        { -1, 1, 1e-6, 10, 0, 0, 7.5, 20, 4.75446431e-6 }, // one rare jump and no jump both matter
        { -1, 1, 1e-7, 10, 30, 0.02, 5, 20, 5.46491071e-7 },
        { 0.5, 1, 0, 0, 2, 1, 8, 3, 2.8819494e-6 },
        { -1, 1, 0.001, 100, 0, 0, 500, 5, 3.3343259e-5 },
    };

    // The barrier gives a chance of ever passing from 1 to 1e-50, and each copy has 0.3 to 30 times the threshold's
    // time.
    [Property(MaxTest = 25, Replay = "(7,11)")]
    public Property A_random_walk_passes_as_often_as_reflection_says() =>
        Prop.ForAll(Unit.ArrayOf(4).ToArbitrary(), draws =>
        {
            var walk = new RandomWalk(0.05 + (0.42 * draws[0]));
            (double barrier, double time, long copies) = Goal(walk, draws);
            time = Math.Max(time, barrier + 1);
            Chance(walk, barrier, time * copies, copies)
                .AssertAgreesLn(Passage.anyOfLn(copies, Passage.walkLn(walk.UpProbability, barrier, time)));
        });

    [Property(MaxTest = 25, Replay = "(7,13)")]
    public Property Brownian_motion_passes_as_often_as_reflection_says() => Prop.ForAll(
        Unit.ArrayOf(5).ToArbitrary(), draws =>
    {
        var motion = new LevyProcess(-Math.Pow(10, (4 * draws[0]) - 2), Math.Pow(10, (4 * draws[4]) - 2));
        (double barrier, double time, long copies) = Goal(motion, draws);
        Chance(motion, barrier, time * copies, copies).AssertAgreesLn(
            Passage.anyOfLn(copies, Passage.brownianLn(motion.Drift, motion.Volatility, barrier, time)));
    });

    [Theory]
    [InlineData(0.45, 100, 101)] // no step to spare
    [InlineData(0.45, 100, 102)]
    [InlineData(0.45, 99.01, 130.9)]
    [InlineData(0.45, 0.2, 1)]
    [InlineData(0.45, 30, 1e18)] // every tilted path passes
    [InlineData(0.45, 30, 3000)] // nearly every one
    [InlineData(0.1, 1000, 1200)] // 1e-955
    [InlineData(1e-20, 7, 100)]
    [InlineData(0.4999, 1, 1e6)] // near 1
    public void A_walk_is_right_at_the_edges(double up, double barrier, double time) =>
        Chance(new RandomWalk(up), barrier, time).AssertAgreesLn(Passage.walkLn(up, barrier, time));

    [Theory]
    [InlineData(-1, 1, 50, 0.5)]
    [InlineData(-1, 1, 5000, 1e18)]
    [InlineData(-1, 1, 1e-7, 1)]
    [InlineData(-1e-9, 1, 3, 2)]
    [InlineData(-1, 1e-3, 1, 1)]
    public void Brownian_motion_is_right_at_the_edges(double drift, double volatility, double barrier, double time) =>
        Chance(new LevyProcess(drift, volatility), barrier, time)
            .AssertAgreesLn(Passage.brownianLn(drift, volatility, barrier, time));

    [Theory]
    [MemberData(nameof(LevyCases))]
    public void A_process_with_jumps_matches_its_inverted_transform(
        double drift, double volatility, double upRate, double upMean, double downRate, double downMean,
        double barrier, double time, double chance) =>
        Chance(new LevyProcess(drift, volatility, new(upRate, upMean), new(downRate, downMean)), barrier, time)
            .AssertAgreesLn(Math.Log(chance));

    [Property(MaxTest = 15, Replay = "(7,17)")]
    public Property With_time_to_spare_any_process_with_jumps_passes_as_it_ever_would() => Prop.ForAll(
        Unit.ArrayOf(7).ToArbitrary(), draws =>
    {
        double Size(double draw) => draw < 0.2 ? 0 : Math.Pow(10, (3 * draw) - 2);
        (double volatility, double upRate, double downRate) =
            (Size(draws[0]), Math.Pow(10, 1 - (8 * draws[1] * draws[1])), Size(draws[2]));
        (double upMean, double downMean) = (0.1 + draws[3], 0.1 + draws[4]);
        double drift = ((downRate * downMean) - (upRate * upMean)) - (0.5 * (1 + (upRate * upMean)) * (1 + draws[5]));
        var process = new LevyProcess(drift, volatility, new(upRate, upMean), new(downRate, downMean));
        var motion = Motion.NewLevy(drift, volatility, new(upRate, upMean), new(downRate, downMean));
        double barrier = (0.1 + (20 * draws[6])) / process.CramerExponent;
        Assert.Equal(1, process.CramerExponent / Cramer.root(motion), 1e-12);
        Chance(process, barrier, 1e9).AssertAgreesLn(Passage.everLn(motion, barrier));
    });

    [Fact]
    public void A_drift_that_arrives_just_in_time_passes_if_it_never_jumps() =>
        Chance(new LevyProcess(0.7, 0, downJumps: new(2, 1)), 2.1, 3).AssertAgreesLn(-6);

    [Theory]
    [InlineData(-0.5, 1, 30, 1)]
    [InlineData(-0.1, 1, 1, 3)]
    [InlineData(-10, 1, 1, 3)] // Cramér's tilt overshoots by nine deviations
    [InlineData(-6, 1, 9, 3)] // one step and two steps both matter
    [InlineData(-2, 0.5, 20, 3)]
    public void A_Gaussian_walk_matches_quadrature(double drift, double volatility, double barrier, int steps) =>
        Chance(new GaussianWalk(drift, volatility), barrier, steps + 0.5)
            .AssertAgreesLn(Math.Log(GaussianChance(drift / volatility, barrier / volatility, steps)));

    [Fact]
    public void A_Gaussian_walk_meets_Cramers_estimate_far_away() =>
        Chance(new GaussianWalk(-0.5, 1), 100, 1e5)
            .AssertAgreesLn(Passage.everLn(Motion.NewGaussianWalk(-0.5, 1), 100));

    // At this distance the asymptotic form is right to about 1%.
    [LongFact]
    public void Far_below_the_threshold_the_asymptotic_forms_are_met()
    {
        RunSettings finer = Strict with { Precision = 0.015 };
        Explorer.Passage(new GaussianWalk(-0.5, 1), 200, 100, settings: finer).Chance
            .AssertAgreesLn(Passage.asymptoticLn(Motion.NewGaussianWalk(-0.5, 1), 200, 100), allowance: 0.01);
        Explorer.Passage(new LevyProcess(-1, 1, new(2, 0.25), new(3, 1)), 100, 10, settings: finer).Chance
            .AssertAgreesLn(
                Passage.asymptoticLn(Motion.NewLevy(-1, 1, new(2, 0.25), new(3, 1)), 100, 10), allowance: 0.01);
    }

    [Fact]
    public void Plain_simulation_finds_the_same_chances()
    {
        static Estimate Plain(BarrierProcess process, double barrier, double budget, long copies) => Explorer.Passage(
            process,
            barrier,
            budget,
            new PassageOptions { Copies = copies, Method = PassageMethod.Plain },
            Strict).Chance;
        Plain(new RandomWalk(0.45), 6, 150, 3).AssertAgreesLn(Passage.anyOfLn(3, Passage.walkLn(0.45, 6, 50)));
        Plain(new LevyProcess(-1, 2), 5, 3, 1).AssertAgreesLn(Passage.brownianLn(-1, 2, 5, 3));
        Plain(new LevyProcess(-1, 2), 1e-9, 3, 1).AssertAgreesLn(Passage.brownianLn(-1, 2, 1e-9, 3));
        Plain(new GaussianWalk(-0.1, 1), 1, 3, 1).AssertAgreesLn(Math.Log(GaussianChance(-0.1, 1, 3)));
        Plain(new LevyProcess(0, 0, new(1, 0.5), new(2, 1)), 1, 20, 1)
            .AssertAgreesLn(Passage.everLn(Motion.NewLevy(0, 0, new(1, 0.5), new(2, 1)), 1));
    }

    [Fact]
    public void What_plain_simulation_never_sees_has_no_estimate()
    {
        Estimate chance = Explorer.Passage(
            new RandomWalk(0.3),
            50,
            500,
            new PassageOptions { Method = PassageMethod.Plain },
            Usual with { MaxEvents = 1_000_000 }).Chance;
        Assert.Equal((RunStatus.Unseen, null), (chance.Status, chance.Value));
        Assert.InRange(chance.Events, 1, 1_000_000);
    }

    [Fact]
    public void A_chance_near_one_stays_at_most_one()
    {
        Estimate chance = Chance(new RandomWalk(0.45), 2, 1000, 10);
        chance.AssertAgreesLn(Passage.anyOfLn(10, Passage.walkLn(0.45, 2, 100)));
        Assert.InRange(chance.High!.Value, 0, 1);
        Assert.InRange(Chance(new LevyProcess(-1, 1), 1e-9, 1).High!.Value, 1 - 1e-9, 1);
    }

    [Fact]
    public void A_barrier_beyond_reach_has_a_chance_of_exactly_zero()
    {
        Estimate[] chances =
        [
            Chance(new RandomWalk(0.45), 10.5, 109, 10),
            Chance(new GaussianWalk(-1, 1), 1, 5, 6),
            Chance(new LevyProcess(1, 0, downJumps: new(2, 1)), 5, 4.99),
        ];
        Assert.All(chances, chance =>
        {
            Assert.Equal((RunStatus.Ok, 0.0, 0.0, 0L), (chance.Status, chance.Value, chance.High, chance.Events));
            Assert.Contains("exactly 0", Assert.Single(chance.Warnings), StringComparison.Ordinal);
        });
    }

    [Fact]
    public void Bad_input_names_its_cause()
    {
        static void Refused(string cause, Func<object> act) =>
            Assert.Contains(cause, Assert.Throws<ModelException>(act).Message, StringComparison.Ordinal);
        Refused("drift is not negative", () => new RandomWalk(0.5));
        Refused("no way up", () => new RandomWalk(0));
        Refused("up probability is NaN", () => new RandomWalk(double.NaN));
        Refused("not negative", () => new GaussianWalk(0, 1));
        Refused("no way up", () => new GaussianWalk(-1, 0));
        Refused("jumps included, is 0,", () => new LevyProcess(-0.9, 1, new(3, 0.3)));
        Refused("no way up", () => new LevyProcess(-1, 0, downJumps: new(1, 1)));
        Refused("volatility is -1", () => new LevyProcess(-1, -1));
        Refused("barrier is 0; it must be positive", () => Chance(new RandomWalk(0.4), 0, 10));
        Refused("budget is -1; it must be positive", () => Chance(new RandomWalk(0.4), 5, -1));
        Refused("copies is 0", () => Chance(new RandomWalk(0.4), 5, 10, 0));
        Refused("below exp(-1e8)", () => Chance(new RandomWalk(0.4), 1e12, 1e15));
    }

    // A true 95% interval covers fewer than 178 of 200 with chance 0.0003, so this is a false alarm once in 200 runs.
    [LongFact]
    public void Intervals_cover_at_their_stated_rate()
    {
        List<(BarrierProcess Process, double Barrier, double Time, double ExactLn)> cases =
        [
            (new RandomWalk(0.45), 50, 100, Passage.walkLn(0.45, 50, 100)),
            (new RandomWalk(0.45), 30, 4000, Passage.walkLn(0.45, 30, 4000)),
            (new LevyProcess(-1, 1), 50, 0.5, Passage.brownianLn(-1, 1, 50, 0.5)),
            (new GaussianWalk(-6, 1), 9, 3, Math.Log(GaussianChance(-6, 9, 3))),
        ];
        cases.AddRange(LevyCases.Select(row => row.Cast<double>().ToArray()).Select(
            row => (
                (BarrierProcess)new LevyProcess(row[0], row[1], new(row[2], row[3]), new(row[4], row[5])),
                row[6],
                row[7],
                Math.Log(row[8]))));
        Assert.All(cases, goal => Assert.InRange(
            Enumerable.Range(1, 200).Count(seed =>
                Explorer.Passage(goal.Process, goal.Barrier, goal.Time, settings: Usual with { Seed = seed })
                    .Chance.Covers(goal.ExactLn)),
            178,
            200));
    }

    private static Estimate Chance(BarrierProcess process, double barrier, double budget, long copies = 1) =>
        Explorer.Passage(process, barrier, budget, new PassageOptions { Copies = copies }, Strict).Chance;

    private static (double Barrier, double Time, long Copies) Goal(BarrierProcess process, double[] draws)
    {
        double barrier = (0.01 + (115 * draws[1])) / process.CramerExponent;
        return (barrier, 0.3 * Math.Pow(100, draws[2]) * barrier / process.PassageSpeed, 1 + (long)(30 * draws[3]));
    }

    // The first step passes, or lands somewhere below and leaves the rest to the others. The steps have unit variance.
    private static double GaussianChance(double drift, double gap, int steps)
    {
        const double Spacing = 0.05;
        double chance = MathNet.Numerics.SpecialFunctions.Erfc((gap - drift) / Math.Sqrt(2)) / 2;
        for (double left = Spacing / 2; steps > 1 && left < gap + 8; left += Spacing)
        {
            chance += Spacing * MathNet.Numerics.Distributions.Normal.PDF(drift, 1, gap - left) * GaussianChance(
                drift, left, steps - 1);
        }

        return chance;
    }
}
