using Fvrl.Learning;
using MathNet.Numerics.Statistics;
using static Fvrl.Cli.Commands.Reproduction.PairedPaths;

namespace Fvrl.Cli.Commands.Reproduction.Journal;

internal sealed class QueueLearning() : Study(Paper.Journal, "Learning a queue's threshold", 50, "4")
{
    private const double Optimum = 16;
    private const string Lags = "FVRL's median lag over Monte Carlo's";

    public override Findings Run(StudyRunner runner)
    {
        (string Name, double ParticleError, double CycleError, double Share)[] cases =
            [("(a)", 1, 0.2, 0.3), ("(b)", 1, 0.2, 0.5), ("(c)", 0.2, 1, 0.3), ("(d)", 0.2, 1, 0.5)];
        (int runs, int steps) = runner.Size((20, 100), (2, 10));
        PairedPaths[][] all = runner.Repeat(cases, runs, (each, settings) => OnQueue(
            18,
            28.1,
            new PaperOptions
            {
                Updates = steps,
                ParticleError = each.ParticleError,
                CycleError = each.CycleError,
                AbsorptionShare = each.Share,
            },
            settings,
            runner));
        static Measurement Compare(double[][] above, double[][] below) =>
            Measurement.Ratio(Lag(above, Optimum), Lag(below, Optimum), lags => lags.Median());
        Measurement Lead(int panel) => Compare(Fv(all[panel]), Mc(all[panel]));
        return new Findings(
            $"The queue of figure 3, from θ = 28.1, with α = 10 for {steps} steps, in {runs} runs. Monte Carlo has as "
            + "many events for its weights in each step. A run's lag is its mean distance from θ* = 16 over all steps.",
            Data(cases.Zip(all, (each, pairs) => (each.Name, pairs))))
        {
            Claims =
            [
                new("FVRL clearly outperforms Monte Carlo in (a).", Lags, Lead(0), Most: 0.8),
                new("FVRL clearly outperforms Monte Carlo in (b).", Lags, Lead(1), Most: 0.8),
                new("In (c) the two learn alike.", Lags, Lead(2), 2.0 / 3, 1.5),
                new("FVRL clearly outperforms Monte Carlo in (d).", Lags, Lead(3), Most: 0.8),
                new(
                    "An accurate cycle time, as in (a) and (b), gives the fastest learning.",
                    "FVRL's median lag there, over that in (c) and (d)",
                    Compare(Fv([.. all[0], .. all[1]]), Fv([.. all[2], .. all[3]])),
                    Most: 1),
                new(
                    "A step of (c) takes about ten times the events of one of (a).",
                    "that ratio",
                    Measurement.Ratio(all[2], all[0], pairs => pairs.Average(pair => pair.Events)),
                    5, 20),
            ],
            Plots = [.. cases.Zip(all, (each, pairs) => Plot(
                $"{each.Name} particle error {each.ParticleError:0%}, cycle error {each.CycleError:0%}, J / K = "
                + $"{each.Share}", pairs, Optimum))],
        };
    }
}
