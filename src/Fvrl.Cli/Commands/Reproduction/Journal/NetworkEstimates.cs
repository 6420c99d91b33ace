using Fvrl.Analytic;
using Fvrl.Estimation;
using Fvrl.Models;
using static Fvrl.Cli.Commands.Reproduction.PairedEstimate;
using static Fvrl.Cli.Commands.Reproduction.Journal.SmallNetwork;

namespace Fvrl.Cli.Commands.Reproduction.Journal;

internal sealed class NetworkEstimates()
    : Study(Paper.Journal, "A network's blocking and cost, by Fleming-Viot and Monte Carlo", 4, "5")
{
    private static readonly int[][] Edge = [[0, 2], [1, 2], [1, 0], [1, 1]];

    public override Findings Run(StudyRunner runner)
    {
        int[] arrivals = [500, 2000, 8000];
        int runs = runner.Size(150, 5);
        (string Name, Model Model, PlainRun Plain, double Exact)[] measures =
        [
            (
                "blocking",
                Network.Blocking(),
                new([.. Classes.Select(job => job with { RejectionCost = 1 })], Capacity, Capacity, Edge),
                ProductForm.blocking(Capacity, SmallNetwork.Traffic)),
            (
                "cost",
                Network.Cost(),
                new(Classes, Capacity, Capacity, Edge),
                ProductForm.cost(Capacity, SmallNetwork.Traffic)),
        ];
        var cases = measures.SelectMany(measure => arrivals.Select(count => (measure, count))).ToArray();
        PairedEstimate[][][] all = [.. runner.Repeat(cases, runs, (each, settings) => PairedEstimate.Run(
            each.measure.Model,
            each.measure.Plain,
            each.measure.Exact,
            new FlemingViotOptions { Absorption = AbsorptionSet.Box(2, 3), Particles = 400, Arrivals = each.count },
            settings,
            runner)).Chunk(arrivals.Length)];

        var findings = new Findings(
            $"{Description} They are blocked at 4 and 6 jobs. Fleming-Viot has N = 400, and is absorbed where the "
            + "classes have fewer than 2 and 3 jobs. Monte Carlo starts on the edge of that set, and runs for as many "
            + "events.",
            Data(measures.Zip(all).SelectMany(each => each.Second.Select(pairs => (each.First.Name, pairs)))))
        {
            Departures = $"{runs} replications of each setting, where the paper has 10. The values of T are ours, "
                + "from about the paper's smallest.",
        };
        foreach ((string name, PairedEstimate[][] groups) in measures.Select(measure => measure.Name).Zip(all))
        {
            PairedEstimate[] pooled = [.. groups.SelectMany(pairs => pairs)];
            findings.Plots.Add(Boxes($"The {name}, as T grows", groups));
            findings.Claims.AddRange(
                new(
                    $"Fleming-Viot estimates the {name}.",
                    "its mean over the exact value, at the largest T",
                    Measurement.Mean(Fv(groups[^1])),
                    2.0 / 3, 1.5),
                new(
                    $"Its error in the {name} is smaller than Monte Carlo's.",
                    "the ratio of their mean absolute errors, over all T",
                    Measurement.Ratio(Fv(pooled), Mc(pooled), Error),
                    Most: 1));
        }

        return findings;
    }
}
