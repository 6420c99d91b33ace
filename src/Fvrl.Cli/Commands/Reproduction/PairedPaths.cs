using Fvrl.Cli.Reports;
using Fvrl.Learning;
using Fvrl.Models;
using Fvrl.Running;
using MathNet.Numerics.Statistics;

namespace Fvrl.Cli.Commands.Reproduction;

/// <summary>
/// One run of the published learner, and one of its Monte Carlo benchmark with as many events in each step.
/// </summary>
/// <param name="FlemingViot">θ at each step, from the start to the end.</param>
/// <param name="MonteCarlo">The same.</param>
/// <param name="Events">The mean events that a step spends on its stationary weights.</param>
internal sealed record PairedPaths(double[][] FlemingViot, double[][] MonteCarlo, double Events)
{
    /// <summary>
    /// On the papers' queue at load 0.7, where rejecting a job with x present costs 5 (1 + 3^(x − reference)).
    /// </summary>
    public static PairedPaths OnQueue(
        int reference, double start, PaperOptions options, RunSettings settings, StudyRunner runner) => Run(
        new QueueAdmission(
            new MarkovQueue(0.7, 1, (int)start + 2, rejectionCost: RejectionCost.Exponential(5, 3, reference))),
        [start],
        options,
        settings,
        runner);

    public static PairedPaths Run<TState>(
        IAdmissionSimulator<TState> simulator,
        double[] start,
        PaperOptions options,
        RunSettings settings,
        StudyRunner runner)
    {
        LearningStep[] path = Learn(simulator, start, options, settings, runner);
        double events = path.Average(step => step.WeightEvents ?? 0);
        PaperOptions plain =
            options with { Weights = WeightSource.MonteCarlo, MonteCarloEvents = (long)Math.Ceiling(events) };
        LearningStep[] benchmark = Learn(simulator, start, plain, settings with { Seed = ~settings.Seed }, runner);
        return new PairedPaths(Thetas(path), Thetas(benchmark), events);
    }

    /// <summary>
    /// The steps, with one more that holds the last θ. The run is stopped there, to skip its estimate of the cost.
    /// </summary>
    public static LearningStep[] Learn<TState>(
        IAdmissionSimulator<TState> simulator,
        double[] start,
        PaperOptions options,
        RunSettings settings,
        StudyRunner runner,
        StationaryLaw<TState>? law = null)
    {
        using var stop = CancellationTokenSource.CreateLinkedTokenSource(settings.Cancellation);
        LearningResult result = PaperLearner.Learn(
            simulator,
            new ThresholdPolicy<TState>(simulator),
            start,
            options with { Updates = options.Updates + 1, Steps = new StopAfter(options.Updates, stop) },
            settings with { Cancellation = stop.Token },
            law);
        settings.Cancellation.ThrowIfCancellationRequested();
        runner.Count(result.Events);
        return [.. result.Path];
    }

    public static double[][] Thetas(LearningStep[] path) => [.. path.Select(step => step.Theta.ToArray())];

    /// <summary>One parameter's path in each of Fleming-Viot's runs.</summary>
    public static double[][] Fv(PairedPaths[] pairs, int parameter = 0) =>
        Paths(pairs.Select(pair => pair.FlemingViot), parameter);

    public static double[][] Mc(PairedPaths[] pairs, int parameter = 0) =>
        Paths(pairs.Select(pair => pair.MonteCarlo), parameter);

    public static double[][] Paths(IEnumerable<double[][]> runs, int parameter) =>
        [.. runs.Select(run => run.Select(theta => theta[parameter]).ToArray())];

    /// <summary>
    /// Each path's mean distance from the optimum, over all its steps: the smaller, the faster it learned.
    /// </summary>
    public static double[] Lag(double[][] paths, double optimum) =>
    [
        .. paths.Select(path => path.Average(theta => Math.Abs(theta - optimum))),
    ];

    public static double[] Ends(double[][] paths) => [.. paths.Select(path => path[^1])];

    /// <summary>Adds the median of some paths, and a band that holds the middle 80% of them.</summary>
    public static Plot Fan(Plot plot, string name, double[][] paths, IEnumerable<double>? steps = null)
    {
        double[][] columns = [.. paths[0].Select((_, step) => paths.Select(path => path[step]).ToArray())];
        steps ??= columns.Select((_, step) => (double)step);
        return plot.Band(
            name, steps, columns.Select(column => column.Quantile(0.1)), columns.Select(column => column.Quantile(0.9)))
            .Line(name, steps, columns.Select(column => column.Median()));
    }

    public static Plot Plot(string title, PairedPaths[] pairs, double optimum)
    {
        var plot = new Plot(title, Scale.Whole("learning step"), Scale.Linear("θ"))
        {
            Note = $"The median of {pairs.Length} runs, and the middle 80%. A step's weights took "
                + $"{Plain.Count((long)pairs.Average(pair => pair.Events))} events on average.",
        };
        return Fan(Fan(plot, "FVRL", Fv(pairs)), "Monte Carlo", Mc(pairs)).Level("optimum", optimum);
    }

    public static Table Data(IEnumerable<(string Case, PairedPaths[] Pairs)> cases)
    {
        var table = new Table("case", "run", "step", "fvrl_theta", "mc_theta");
        foreach ((string name, PairedPaths[] pairs) in cases)
        {
            foreach ((int run, PairedPaths pair) in pairs.Index())
            {
                foreach ((int step, double[] theta) in pair.FlemingViot.Index())
                {
                    table.Add(name, run + 1, step, Math.Round(theta[0], 4), Math.Round(pair.MonteCarlo[step][0], 4));
                }
            }
        }

        return table;
    }

    private sealed class StopAfter(long last, CancellationTokenSource stop) : IProgress<LearningStep>
    {
        public void Report(LearningStep value)
        {
            if (value.Step == last)
            {
                stop.Cancel();
            }
        }
    }
}
