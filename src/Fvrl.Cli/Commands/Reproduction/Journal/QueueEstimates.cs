using Fvrl.Estimation;
using Fvrl.Models;
using static Fvrl.Cli.Commands.Reproduction.PairedEstimate;

namespace Fvrl.Cli.Commands.Reproduction.Journal;

internal sealed class QueueEstimates()
    : Study(Paper.Journal, "A queue's blocking, by Fleming-Viot and Monte Carlo", 30, "2")
{
    private const int Absorption = 12;

    /// <summary>At load 0.7, with N and T sized for these two errors as in the paper's appendix D.</summary>
    public static PairedEstimate EstimatePair(
        int capacity, double particleError, double cycleError, Running.RunSettings settings, StudyRunner runner)
    {
        var queue = new MarkovQueue(0.7, 1, capacity);
        var options = new FlemingViotOptions
        {
            Absorption = AbsorptionSet.Below(Absorption),
            ParticleError = particleError,
            CycleError = cycleError,
        };
        return PairedEstimate.Run(
            queue.Blocking(),
            PlainRun.Of(queue, Absorption),
            Analytic.Queue.blocking(0.7, 1, 1, capacity),
            options,
            settings,
            runner);
    }

    public override Findings Run(StudyRunner runner)
    {
        (char Panel, int Capacity, double ParticleError, double CycleError)[] cases =
        [
            ('a', 20, 0.2, 0.2), ('a', 20, 0.1, 0.2), ('a', 20, 0.05, 0.2), ('b', 20, 0.6, 0.4), ('b', 20, 0.6, 0.2),
            ('c', 40, 0.8, 0.2), ('c', 40, 0.6, 0.2), ('c', 40, 0.4, 0.2), ('d', 40, 0.6, 0.4), ('d', 40, 0.6, 0.2),
        ];
        int runs = runner.Size(32, 1);
        PairedEstimate[][] all = runner.Repeat(
            cases,
            runs,
            (each, settings) => EstimatePair(each.Capacity, each.ParticleError, each.CycleError, settings, runner));
        PairedEstimate[][] a = all[..3], b = all[3..5], c = all[5..8], d = all[8..];
        const string Errors = "mean absolute error";
        return new Findings(
            "The M/M/1/K queue at load 0.7, absorbed below J = 12. Each estimate is one replication of the published "
            + "estimator, with N and T from appendix D. Monte Carlo starts at J − 1, and runs for as many events.",
            Data(cases.Zip(all, (each, pairs) => ($"({each.Panel}) K = {each.Capacity}", pairs))))
        {
            Departures = $"{runs} replications of each setting, where the paper has 8; boxes in place of violins.",
            Claims =
            [
                new(
                    "At K = 20, Fleming-Viot converges to the truth.",
                    "its mean over the exact value, at the largest N of (a)",
                    Measurement.Mean(Fv(a[^1])),
                    2.0 / 3, 1.5),
                new(
                    "At K = 20, Monte Carlo converges too.",
                    "its mean over the exact value there",
                    Measurement.Mean(Mc(a[^1])),
                    2.0 / 3, 1.5),
                new(
                    "With the many events of (a), Monte Carlo varies less.",
                    $"its {Errors} over Fleming-Viot's, at the largest N",
                    Measurement.Ratio(Mc(a[^1]), Fv(a[^1]), Error),
                    Most: 1),
                new(
                    "With the few events of (b), Monte Carlo varies more.",
                    $"its {Errors} over Fleming-Viot's, at the largest T",
                    Measurement.Ratio(Mc(b[^1]), Fv(b[^1]), Error),
                    Least: 1),
                new(
                    "At K = 40, Monte Carlo almost never sees blocking.",
                    "the share of its runs that do",
                    Measurement.Share([.. c.Concat(d).SelectMany(Mc)], ratio => ratio > 0),
                    Most: 0.1),
                new(
                    "At K = 40, Fleming-Viot still estimates it.",
                    "its mean over the exact value, at the largest N of (c)",
                    Measurement.Mean(Fv(c[^1])),
                    2.0 / 3, 1.5),
                new(
                    "The largest setting of (a) takes about 20,000 events.",
                    "their mean number (our particles run until each has been killed once)",
                    Measurement.Mean([.. a[^1].Select(pair => (double)pair.Events)]),
                    10_000, 40_000),
                new(
                    "Far more particles bring no gain in accuracy.",
                    $"the {Errors} at the largest N of (a), over that in (b) at the same T",
                    Measurement.Ratio(Fv(a[^1]), Fv(b[^1]), Error),
                    Least: 0.8),
                new(
                    "In (d), four times the arrivals about halve the variability.",
                    $"the {Errors} at the larger T over the smaller",
                    Measurement.Ratio(Fv(d[1]), Fv(d[0]), Error),
                    0.35, 0.7),
            ],
            Plots =
            [
                Boxes("(a) K = 20, as N grows", a),
                Boxes("(b) K = 20, as T grows", b),
                Boxes("(c) K = 40, as N grows", c),
                Boxes("(d) K = 40, as T grows", d),
            ],
        };
    }
}
