using Fvrl.Learning;
using MathNet.Numerics.Statistics;
using static Fvrl.Cli.Commands.Reproduction.PairedPaths;

namespace Fvrl.Cli.Commands.Reproduction.Workshop;

internal sealed class ClippedLearning()
    : Study(Paper.Workshop, "Learning a threshold, with and without clipping", 40, "2")
{
    public override Findings Run(StudyRunner runner)
    {
        (string Name, int Best, double Share, double Error, double? Clip)[] cases =
        [
            ("(a)", 19, 0.3, 1, null),
            ("(b)", 19, 0.3, 1, 1),
            ("(c)", 24, 0.5, 1, null),
            ("(d)", 24, 0.5, 1, 1),
            ("(e)", 24, 0.5, 1.5, null),
            ("(f)", 24, 0.5, 1.5, 1),
        ];
        (int runs, int steps) = runner.Size((5, 800), (1, 15));
        PairedPaths[][] all = runner.Repeat(cases, runs, (each, settings) => OnQueue(
            each.Best + 1,
            each.Best + 9.1,
            new PaperOptions
            {
                Updates = steps,
                AbsorptionShare = each.Share,
                ParticleError = each.Error,
                CycleError = each.Error,
                Clip = each.Clip,
            },
            settings,
            runner));

        // How far each run of some panels ends from θ* = K* - 1.
        double[] Miss(Func<PairedPaths[], int, double[][]> method, params int[] panels) =>
            [
                .. panels.SelectMany(
                    panel => Ends(method(all[panel], 0)).Select(theta => Math.Abs(theta + 1 - cases[panel].Best))),
            ];
        double[] Lags(Func<PairedPaths[], int, double[][]> method, params int[] panels) =>
            [.. panels.SelectMany(panel => Lag(method(all[panel], 0), cases[panel].Best - 1))];
        static Measurement Compare(double[] above, double[] below) =>
            Measurement.Ratio(above, below, lags => lags.Median());
        return new Findings(
            $"The M/M/1 queue at load 0.7, from a blocking size 11 above the best, K*, with α = 10 for {steps} steps. "
            + "A run's miss is its distance from θ* = K* − 1 at the end, and its lag is the mean distance over "
            + "all steps.",
            Data(cases.Zip(all, (each, pairs) => (each.Name, pairs))))
        {
            Departures = $"{runs} runs of each, where the paper has 3. The policy is the journal's, since the "
                + "workshop's formula for it rises with the queue. N and T are kept in the journal's ranges, 50 to "
                + "500 and 100 to 5,000.",
            Claims =
            [
                new(
                    "With K* = 24, FVRL learns.",
                    "its median miss in (d) and (f)",
                    Measurement.Median(Miss(Fv, 3, 5)),
                    Most: 2),
                new(
                    "With K* = 24, Monte Carlo does not learn.",
                    "its median miss in (c) to (f)",
                    Measurement.Median(Miss(Mc, 2, 3, 4, 5)),
                    Least: 2),
                new(
                    "With K* = 19, both learn.",
                    "the greater of their median misses in (a) and (b)",
                    Measurement.OfGroups(
                        [Miss(Fv, 0, 1), Miss(Mc, 0, 1)], groups => groups.Max(misses => misses.Median())),
                    Most: 2),
                new(
                    "With clipping, FVRL is then the faster.",
                    "its median lag over Monte Carlo's in (b)",
                    Compare(Lags(Fv, 1), Lags(Mc, 1)),
                    Most: 1),
                new(
                    "Clipping makes FVRL learn faster.",
                    "its median lag with clipping, over that without",
                    Compare(Lags(Fv, 1, 3, 5), Lags(Fv, 0, 2, 4)),
                    Most: 1),
                new(
                    "Errors of 100% and 150% learn at almost the same speed.",
                    "FVRL's median lag in (f) over that in (d)",
                    Compare(Lags(Fv, 5), Lags(Fv, 3)),
                    0.5, 2),
            ],
            Plots = [.. cases.Zip(all, (each, pairs) => Plot(
                $"{each.Name} K* = {each.Best}, J / K = {each.Share}, errors "
                + $"{each.Error:0%}{(each.Clip is null ? "" : ", steps clipped to 1")}", pairs, each.Best - 1))],
        };
    }
}
