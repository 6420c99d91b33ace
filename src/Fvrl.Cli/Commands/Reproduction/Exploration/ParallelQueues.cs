using Fvrl.Cli.Commands.Exploration;
using Fvrl.Cli.Reports;
using Fvrl.Exploration;
using Fvrl.Models;
using Fvrl.Running;

namespace Fvrl.Cli.Commands.Reproduction.Exploration;

internal sealed class ParallelQueues() : Study(Paper.Exploration, "A queue's blocking from parallel copies", 28, "c1")
{
    private static readonly string[] Methods = ["parallel copies", "Monte Carlo", "Fleming-Viot"];

    public override Findings Run(StudyRunner runner)
    {
        var queue = new MarkovQueue(0.7, 1, 40);
        double exact = Analytic.Queue.blocking(0.7, 1, 1, 40);
        double[] budgets = runner.Size<double[]>([1e5, 1e6, 1e7], [1e5, 3e5]);
        int runs = runner.Size(12, 2);

        // For each budget and run, each method's estimate over the exact value. Seeing nothing counts as 0.
        double[][][] all = runner.Repeat(budgets, runs, (budget, settings) =>
        {
            Estimate copies =
                QueueCopies.Estimate(queue, budget, new QueueCopiesOptions { Copies = 4, Start = 12 }, settings);
            settings.Cancellation.ThrowIfCancellationRequested();
            return QueueExploration.OtherMethods(queue, 12, copies.Events, settings with { Seed = ~settings.Seed })
                .Select(rival => rival.Estimate).Prepend(copies)
                .Select(estimate => (runner.Count(estimate).Value ?? 0) / exact).ToArray();
        });

        const double Highest = 6;
        int hidden = all.SelectMany(repeats => repeats).Sum(ratios => ratios.Count(ratio => ratio > Highest));
        var data = new Table("events", "copies_over_exact", "mc_over_exact", "fv_over_exact");
        var plot = new Plot(
            "Three methods at equal events",
            Scale.Categories("events", budgets.Select(budget => $"{budget:0e0}")),
            Scale.Linear("estimate / exact") with { From = -0.2, To = hidden > 0 ? Highest : null })
        {
            Note = "A run that sees no blocking counts as 0, as does one whose events do not suffice for a "
                + $"replication. Estimates above the plot: {hidden}.",
        };
        foreach ((int place, double[][] repeats) in all.Index())
        {
            Array.ForEach(repeats, ratios => data.Add(budgets[place], ratios[0], ratios[1], ratios[2]));
            foreach ((int method, string name) in Methods.Index())
            {
                plot.Box(name, place, repeats.Select(ratios => ratios[method]));
            }
        }

        double[] Last(int method) => [.. all[^1].Select(ratios => ratios[method])];
        return new Findings(
            "The M/M/1/40 queue at load 0.7, by renewal at J = 12, beside Monte Carlo and Fleming-Viot with as many "
            + $"events, in {runs} runs.", data)
        {
            Departures = "the budgets count events, not time. A copy starts again at J as soon as it falls below, and "
                + "no excursion is cut short. So the number of copies has no effect here, where the paper takes it "
                + "from its theorems.",
            Claims =
            [
                new(
                    "Plain Monte Carlo rarely reaches K, even in the longest run.",
                    "the share of its runs that do, at the largest budget",
                    Measurement.Share(Last(1), ratio => ratio > 0),
                    Most: 0.5),
                new(
                    "Independent copies are more accurate than Monte Carlo.",
                    "the ratio of their mean absolute errors there",
                    Measurement.Ratio(Last(0), Last(1), PairedEstimate.Error),
                    Most: 1),
                new(
                    "Independent copies are less accurate than Fleming-Viot.",
                    "the ratio of their mean absolute errors there",
                    Measurement.Ratio(Last(0), Last(2), PairedEstimate.Error),
                    Least: 1),
            ],
            Plots = [plot.Level("exact", 1)],
        };
    }
}
