using Fvrl.Cli.Reports;
using Fvrl.Exploration;

namespace Fvrl.Cli.Commands.Reproduction.Exploration;

/// <summary>The chance of N copies over that of one, for several barriers with budgets in proportion.</summary>
internal abstract class PhaseTransition(string title, double seconds, string figure)
    : Study(Paper.Exploration, title, seconds, figure)
{
    protected static Findings Sweep(
        StudyRunner runner,
        string setup,
        BarrierProcess process,
        double perBarrier,
        int printedBest,
        double[] barriers,
        int stride)
    {
        long best = process.BestCopies(1, perBarrier), few = best / 4, many = 2 * best;
        long[] copies = [.. Enumerable.Range(1, 100 / stride).Select(i => (long)i * stride), few, many];
        SweepResult[] sweeps = runner.Each([.. barriers.Reverse()], (barrier, settings) => Explorer.Sweep(
            process,
            barrier,
            perBarrier * barrier,
            new SweepOptions { Copies = copies },
            settings with { Precision = 0.1 }));
        Array.Reverse(sweeps);

        var data = new Table("barrier", "copies", "log10_chance", "log10_ratio", "log10_ratio_low", "log10_ratio_high");
        var plain =
            new Plot("N copies against one", Scale.Whole("copies, N"), Scale.Linear("chance / that of one copy"));
        var logarithmic = new Plot(
            "The same, on a logarithmic scale", Scale.Whole("copies, N"), Scale.OfLog10("chance / that of one copy"));
        foreach ((double barrier, SweepResult sweep) in barriers.Zip(sweeps))
        {
            runner.Count(sweep.Chance);
            double[] counts = [.. sweep.Points.Select(point => (double)point.Copies)], ratios =
            [
                .. sweep.Points.Select(point => point.Ratio?.Log10 ?? double.NaN),
            ];
            plain.Dotted($"x = {barrier}", counts, ratios.Select(double.Exp10));
            logarithmic.Dotted($"x = {barrier}", counts, ratios);
            foreach (SweepPoint point in sweep.Points)
            {
                data.Add(
                    barrier,
                    point.Copies,
                    point.Chance.Log10,
                    point.Ratio?.Log10,
                    point.Ratio?.Log10Low,
                    point.Ratio?.Log10High);
            }
        }

        static Measurement Ratio(
            SweepResult sweep,
            long count,
            double unit = 1) => sweep.Points.First(point => point.Copies == count).Ratio is { } ratio
            ? new Measurement(
                double.Exp10(ratio.Log10) / unit,
                double.Exp10(ratio.Log10Low) / unit,
                double.Exp10(ratio.Log10High) / unit)
            : Measurement.Exact(double.NaN);
        static Measurement Over(Measurement above, Measurement below) =>
            new(above.Value / below.Value, above.Low / below.High, above.High / below.Low);
        SweepResult far = sweeps[^1];
        string at = $"at x = {barriers[^1]}";
        return new Findings(
            $"{setup} The budget is {perBarrier} x, and every chance is estimated by exponential tilting.", data)
        {
            Departures = $"the barriers are ours, and N goes up to 100 in steps of {stride}. Each point is sized for "
                + "an error of about 4%, with a stronger tilt above the threshold.",
            Claims =
            [
                new(
                    $"For a distant barrier, the best number of copies is {printedBest}.",
                    "the largest N below the threshold",
                    Measurement.Exact(best),
                    printedBest,
                    printedBest),
                new(
                    "Well below the threshold, N copies do N times as well as one.",
                    $"the ratio over N, for N = {few} {at}",
                    Ratio(far, few, few),
                    0.9, 1.1),
                new(
                    "Above it, they do exponentially worse.",
                    $"the ratio for N = {many} {at}",
                    Ratio(far, many),
                    Most: 0.1),
                new(
                    "The fall sharpens as the barrier recedes.",
                    $"that ratio, over the one at x = {barriers[0]}",
                    Over(Ratio(far, many), Ratio(sweeps[0], many)),
                    Most: 0.1),
                new(
                    "The threshold's N is the one to use. (It is a limit, and is tried here at a finite barrier.)",
                    $"its chance over the highest in the sweep, which is at N = {far.Highest?.Copies}, {at}",
                    Over(Ratio(far, best), Ratio(far, far.Highest?.Copies ?? best)),
                    Least: 0.9),
            ],
            Plots =
            [
                plain.Dashes("N times", [0, best], [0, best]).Upright("best in theory", best),
                logarithmic.Upright("best in theory", best),
            ],
        };
    }

    private sealed class OfWalk() : PhaseTransition("Parallel random walks", 5, "1")
    {
        public override Findings Run(StudyRunner runner) => Sweep(
            runner,
            "A walk with steps of ±1, up with chance 0.45.",
            new RandomWalk(0.45),
            300,
            29,
            runner.Size<double[]>([40, 200, 1000], [20, 100]),
            runner.Size(2, 20));
    }

    private sealed class OfLevy() : PhaseTransition("Parallel Lévy processes", 15, "2")
    {
        public override Findings Run(StudyRunner runner) => Sweep(
            runner,
            LevyRestarts.Description,
            LevyRestarts.Process,
            15,
            39,
            runner.Size<double[]>([8, 25, 75], [1, 3]),
            runner.Size(5, 50));
    }
}
