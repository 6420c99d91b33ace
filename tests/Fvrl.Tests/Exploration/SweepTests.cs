using Fvrl.Analytic;
using Fvrl.Exploration;
using Fvrl.Running;
using static Fvrl.Tests.Exploration.Checks;

namespace Fvrl.Tests.Exploration;

public sealed class SweepTests
{
    [Fact]
    public void The_simulator_finds_the_published_thresholds_by_itself()
    {
        var levy = new LevyProcess(-1, 1, new(2, 0.25), new(3, 1));
        Assert.Equal(2, levy.CramerExponent, 1e-14);
        Assert.Equal(8.0 / 3, levy.PassageSpeed, 1e-13);
        Assert.All(new[] { 1, 7, 20, 50, 333.3 }, barrier =>
        {
            Assert.Equal(39, levy.BestCopies(barrier, 15 * barrier));
            Assert.Equal(29, new RandomWalk(0.45).BestCopies(barrier, 300 * barrier));
            Assert.Equal(30, new RandomWalk(0.45).BestCopies(barrier, 300.001 * barrier));
            Assert.Equal(1, new GaussianWalk(-0.5, 3).BestCopies(barrier, barrier));
        });
    }

    // Some 35 points, each a false alarm once in 10,000. The confidence is for the ratios' own intervals.
    // The precision binds only the best number of copies, and the other points' errors are up to twice as large.
    [Fact]
    public void Every_point_of_a_sweep_has_a_true_interval()
    {
        SweepResult sweep = Explorer.Sweep(
            new RandomWalk(0.45), 60, 18_000, settings: Usual with { Confidence = 0.99999, Precision = 0.015 });
        Assert.Equal(29, sweep.Copies);
        Assert.Superset(new HashSet<long> { 1, 2, 29, 30, 87 }, sweep.Points.Select(point => point.Copies).ToHashSet());
        double aloneLn = Passage.anyOfLn(1, Passage.walkLn(0.45, 60, 18_000));
        Assert.All(sweep.Points, point =>
        {
            double exactLn = Passage.anyOfLn(point.Copies, Passage.walkLn(0.45, 60, 18_000.0 / point.Copies));
            point.Chance.AssertAgreesLn(exactLn);
            Assert.InRange(
                (exactLn - aloneLn) / Math.Log(10), point.Ratio!.Value.Log10Low, point.Ratio.Value.Log10High);
        });
    }

    // The exact ratios at 60 copies are 6.3, 0.032 and 1e-10, and each is estimated to 4%: no false alarm to speak of.
    [Fact]
    public void The_ratio_is_near_N_below_the_threshold_and_collapses_above_it_more_sharply_for_a_further_barrier()
    {
        double[][] ratios = [.. new[] { 50, 250, 1250 }.Select(barrier => Explorer
            .Sweep(new RandomWalk(0.45), barrier, 300 * barrier, new SweepOptions { Copies = [5, 60] }, Usual)
            .Points.Select(point => Math.Pow(10, point.Ratio!.Value.Log10)).ToArray())];
        Assert.All(ratios, ratio => Assert.InRange(ratio[1], 4.9, 5.1));
        Assert.True(ratios[0][3] < 10 && ratios[1][3] < ratios[0][3] / 50 && ratios[2][3] < ratios[1][3] / 1e6);
    }

    [Fact]
    public void Copies_that_cannot_reach_the_barrier_score_zero_and_are_never_the_best()
    {
        SweepResult sweep = Explorer.Sweep(new RandomWalk(0.01), 1.1, 9, settings: Strict);
        Assert.Equal((4, 4), (sweep.Copies, sweep.Highest!.Copies));
        Assert.All(sweep.Points, point => Assert.Equal(point.Copies > 4, point.Chance.Value == 0));
    }

    [Fact]
    public void The_numbers_do_not_depend_on_the_threads()
    {
        static (double?, double?)[] Run(int threads) => [.. Explorer
            .Sweep(
                new LevyProcess(-1, 1, new(2, 0.25), new(3, 1)),
                3,
                9,
                new SweepOptions { Copies = [3, 20] },
                Usual with { Threads = threads })
            .Points.Select(point => (point.Chance.Value, point.Chance.High))];
        Assert.Equal(Run(1), Run(3));
    }

    [Fact]
    public void A_sweep_that_is_stopped_at_once_claims_nothing()
    {
        SweepResult sweep = Explorer.Sweep(
            new RandomWalk(0.45), 60, 18_000, settings: Usual with { Cancellation = new(canceled: true) });
        Assert.All(
            sweep.Points,
            point => Assert.Equal((RunStatus.Interrupted, null), (point.Chance.Status, point.Chance.Value)));
    }
}
