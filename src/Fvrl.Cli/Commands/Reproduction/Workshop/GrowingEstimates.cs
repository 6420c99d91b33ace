using Fvrl.Estimation;
using Fvrl.Models;
using MathNet.Numerics.Statistics;
using static Fvrl.Cli.Commands.Reproduction.PairedEstimate;

namespace Fvrl.Cli.Commands.Reproduction.Workshop;

internal sealed class GrowingEstimates()
    : Study(Paper.Workshop, "A queue's blocking, as N and T grow together", 15, "1")
{
    public override Findings Run(StudyRunner runner)
    {
        int[] particles = runner.Size<int[]>([400, 800, 1600, 3200, 6400], [100, 200, 400]);
        (int Capacity, int Particles)[] cases =
        [
            .. particles.Select(count => (20, count)), .. particles.Skip(1).Select(count => (40, count)),
        ];
        int runs = runner.Size(8, 2);
        PairedEstimate[][] all = runner.Repeat(cases, runs, (each, settings) =>
        {
            var queue = new MarkovQueue(0.7, 1, each.Capacity);
            var options = new FlemingViotOptions
            {
                Absorption = AbsorptionSet.Below(each.Capacity / 2),
                Particles = each.Particles,
                Arrivals = 100 * each.Particles,
            };
            return PairedEstimate.Run(
                queue.Blocking(),
                PlainRun.Of(queue, each.Capacity / 2),
                Analytic.Queue.blocking(0.7, 1, 1, each.Capacity),
                options,
                settings,
                runner);
        });
        (PairedEstimate[][] moderate, PairedEstimate[][] large) = (all[..particles.Length], all[particles.Length..]);
        PairedEstimate[] pooled = [.. moderate.SelectMany(pairs => pairs)];
        return new Findings(
            "The M/M/1/K queue at load 0.7, with J = K / 2 and T = 100 N. Monte Carlo starts at J − 1, and runs for "
            + "as many events.",
            Data(cases.Zip(all, (each, pairs) => ($"K = {each.Capacity}", pairs))))
        {
            Departures = "the estimator is the journal's, which takes the survival time from the particles.",
            Claims =
            [
                new(
                    "At K = 20, Fleming-Viot is unbiased.",
                    "its mean over the exact value, over all N",
                    Measurement.Mean(Fv(pooled)),
                    0.85, 1.15),
                new(
                    "At K = 20, Monte Carlo is unbiased.",
                    "its mean over the exact value, over all N",
                    Measurement.Mean(Mc(pooled)),
                    0.85, 1.15),
                new(
                    "Fleming-Viot has the smaller variance.",
                    "its variance over Monte Carlo's",
                    Measurement.Ratio(Fv(pooled), Mc(pooled), ratios => ratios.Variance()),
                    Most: 1),
                new(
                    "At K = 20, its error falls below 50%.",
                    "its mean absolute error at the largest N",
                    Measurement.Of(Fv(moderate[^1]), Error),
                    Most: 0.5),
                new(
                    "At K = 40, Fleming-Viot is accurate.",
                    "its mean absolute error at the largest N",
                    Measurement.Of(Fv(large[^1]), Error),
                    Most: 0.5),
                new(
                    "Monte Carlo then estimates zero, even from a million events.",
                    "the share of its runs that see any blocking",
                    Measurement.Share([.. large.SelectMany(Mc)], ratio => ratio > 0),
                    Most: 0.15),
            ],
            Plots = [Boxes("(a) K = 20", moderate), Boxes("(b) K = 40", large)],
        };
    }
}
