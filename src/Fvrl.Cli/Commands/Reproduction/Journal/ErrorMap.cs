using Fvrl.Cli.Reports;
using MathNet.Numerics.Statistics;

namespace Fvrl.Cli.Commands.Reproduction.Journal;

internal sealed class ErrorMap() : Study(Paper.Journal, "Which of N and T matters more", 8, "7")
{
    public override Findings Run(StudyRunner runner)
    {
        double[] particleErrors = [0.2, 0.4, 0.6, 0.8, 1], cycleErrors = [0.1, 0.25, 0.4, 0.55, 0.7, 0.85];
        (double Particle, double Cycle)[] cases =
        [
            .. particleErrors.SelectMany(particle => cycleErrors.Select(cycle => (particle, cycle))),
        ];
        int runs = runner.Size(100, 3);
        PairedEstimate[][] pairs = runner.Repeat(
            cases,
            runs,
            (each, settings) => QueueEstimates.EstimatePair(20, each.Particle, each.Cycle, settings, runner));
        double[][] ratios = [.. pairs.Select(PairedEstimate.Fv)];

        var data =
            new Table("particle_error", "cycle_error", "particles", "arrivals", "estimates", "median_over_exact");
        foreach ((int i, (double particle, double cycle)) in cases.Index())
        {
            data.Add(
                particle, cycle, pairs[i][0].Particles, pairs[i][0].Arrivals, ratios[i].Length, ratios[i].Median());
        }

        double[] Where(Func<(double Particle, double Cycle), bool> test) =>
        [
            .. cases.Zip(ratios).Where(each => test(each.First)).SelectMany(each => each.Second),
        ];
        double[][] edges =
        [
            Where(each => each.Cycle == cycleErrors[^1]), Where(each => each.Cycle == cycleErrors[0]),
            Where(each => each.Particle == particleErrors[^1]), Where(each => each.Particle == particleErrors[0]),
        ];
        static double Shift(double[] loose, double[] tight) => Math.Abs(loose.Median() - tight.Median());
        return new Findings(
            "The M/M/1/20 queue at load 0.7, with J = 12. N and T are sized for each pair of expected errors, and a "
            + "replication with too few cycles gives no estimate.",
            data)
        {
            Departures = $"{runs} replications of each pair, where the paper has 7. The grid's values are ours.",
            Claims =
            [
                new(
                    "The error of the cycle time matters more than that of the particles.",
                    "how far the median estimate over the exact value moves across the cycle errors, less how far "
                    + "across the particle errors",
                    Measurement.OfGroups(edges, groups => Shift(groups[0], groups[1]) - Shift(groups[2], groups[3])),
                    Least: 0),
                new(
                    "Past an error of 30% to 40%, the estimate is over 1.5 times too high.",
                    "the median estimate over the exact value, at cycle errors above 40% (the text names the "
                    + "particles' error, but its argument is about this one)",
                    Measurement.Median(Where(each => each.Cycle > 0.4)),
                    Least: 1.5),
            ],
            Plots =
            [
                new Plot(
                    "The median estimate over the exact value",
                    Scale.Linear("expected error of the cycle time"),
                    Scale.Linear("expected error of the particles"))
                    .HeatMap(
                        Scale.Log("median / exact"),
                        cases.Select(each => each.Cycle),
                        cases.Select(each => each.Particle),
                        ratios.Select(cell => cell.Median())),
            ],
        };
    }
}
