using Fvrl.Analytic;
using Fvrl.Cli.Reports;
using Fvrl.Learning;
using MathNet.Numerics.Statistics;
using static Fvrl.Cli.Commands.Reproduction.Journal.SmallNetwork;
using static Fvrl.Cli.Commands.Reproduction.PairedPaths;

namespace Fvrl.Cli.Commands.Reproduction.Journal;

internal sealed class NetworkLearning() : Study(Paper.Journal, "Learning a network's thresholds", 3, "6")
{
    public override Findings Run(StudyRunner runner)
    {
        (int runs, int steps) = runner.Size((20, 30), (2, 4));
        var simulator = new NetworkAdmission(Network);
        var options = new PaperOptions
        {
            Updates = steps,
            StepSize = 1 / Shares[0],
            Decays = true,
            Particles = 100,
            Arrivals = 500,
        };
        double[] start = [0.1, 0.1];
        IEnumerable<(NetworkState, double)> Law(IReadOnlyList<double> theta) =>
            NetworkThresholds.law(Capacity, SmallNetwork.Traffic, [.. theta]).SelectMany(
                state => Shares.Select((share, c) => (simulator.State(state.Item1, c), state.Item2 * share)));
        (PairedPaths PairedPaths, double[][] Ideal)[] all = runner.Repeat([simulator], runs, (_, settings) => (
            PairedPaths.Run(simulator, start, options, settings, runner),
            Thetas(Learn(simulator, start, options, settings, runner, Law))))[0];
        (string Name, double[][][] Runs)[] methods =
        [
            ("FVRL", [.. all.Select(run => run.PairedPaths.FlemingViot)]),
            ("Monte Carlo", [.. all.Select(run => run.PairedPaths.MonteCarlo)]),
            ("true probabilities", [.. all.Select(run => run.Ideal)]),
        ];

        var data = new Table("method", "run", "step", "theta_1", "theta_2");
        foreach ((string name, double[][][] paths) in methods)
        {
            foreach ((int run, double[][] path) in paths.Index())
            {
                foreach ((int step, double[] theta) in path.Index())
                {
                    data.Add(name, run + 1, step, theta[0], theta[1]);
                }
            }
        }

        double[] End(int method, int parameter) => Ends(Paths(methods[method].Runs, parameter));
        Plot Draw(int parameter, double optimum) => methods.Aggregate(
            new Plot(
                $"The threshold of class {parameter + 1}",
                Scale.Whole("learning step"),
                Scale.Linear($"θ{parameter + 1}"))
            {
                Note = $"The median of {runs} runs, and the middle 80%.",
            },
            (plot, method) => Fan(plot, method.Name, Paths(method.Runs, parameter))).Level("optimum", optimum);
        return new Findings(
            $"{Description} From θ = (0.1, 0.1), with a falling step size, N = 100, T = 500 and J / K = 0.5, for "
            + $"{steps} steps, in {runs} runs. The optimum is θ = (3, 5).",
            data)
        {
            Departures = "the true gradient weights each class by its share of the arrivals, which the paper's (16) "
                + "leaves out. Class 1 has a sixth of them, so α is 6 / step here, which moves θ1 as the paper's α = "
                + "1 / step does. The single paths are in the data.",
            Claims =
            [
                new(
                    "In the median, FVRL learns θ1.",
                    "its median θ1 at the end, which should round to 3",
                    Measurement.Median(End(0, 0)),
                    2.5, 3.5),
                new(
                    "Monte Carlo stays stuck near 5.",
                    "its median θ1 at the end",
                    Measurement.Median(End(1, 0)),
                    Least: 4.5),
                new(
                    "With the true probabilities, θ1 is learned.",
                    "their median θ1 at the end",
                    Measurement.Median(End(2, 0)),
                    2.5, 3.5),
                new(
                    "Every method learns θ2 as 4.9.",
                    "the least of their median θ2 at the end",
                    Measurement.OfGroups(
                        [End(0, 1), End(1, 1), End(2, 1)], groups => groups.Min(ends => ends.Median())),
                    Least: 4.85),
                new(
                    "FVRL's paths vary less than Monte Carlo's.",
                    "the standard deviation of its θ1 at the end, less Monte Carlo's",
                    Measurement.OfGroups(
                        [End(0, 0), End(1, 0)],
                        groups => groups[0].StandardDeviation() - groups[1].StandardDeviation()),
                    Most: 0),
            ],
            Plots = [Draw(0, 3), Draw(1, 5)],
        };
    }
}
