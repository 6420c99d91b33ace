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
internal sealed record Race(double[][] FlemingViot, double[][] MonteCarlo, double Events)
{
    /// <summary>
    /// On the papers' queue at load 0.7, where rejecting a job with x present costs 5 (1 + 3^(x − reference)).
    /// </summary>
    public static Race OnQueue(int reference, double start, PaperOptions options, RunSettings settings, Lab lab) => Run(
        new QueueAdmission(
            new MarkovQueue(0.7, 1, (int)start + 2, rejectionCost: RejectionCost.Exponential(5, 3, reference))),
        [start],
        options,
        settings,
        lab);

    public static Race Run<TState>(
        IAdmissionSimulator<TState> simulator, double[] start, PaperOptions options, RunSettings settings, Lab lab)
    {
        LearningStep[] path = Learn(simulator, start, options, settings, lab);
        double events = path.Average(step => step.WeightEvents ?? 0);
        PaperOptions plain =
            options with { Weights = WeightSource.MonteCarlo, MonteCarloEvents = (long)Math.Ceiling(events) };
        return new Race(
            Thetas(path), Thetas(Learn(simulator, start, plain, settings with { Seed = ~settings.Seed }, lab)), events);
    }

    /// <summary>
    /// The steps, with one more that holds the last θ. That uses up the run, so no cost is estimated after it.
    /// </summary>
    public static LearningStep[] Learn<TState>(
        IAdmissionSimulator<TState> simulator,
        double[] start,
        PaperOptions options,
        RunSettings settings,
        Lab lab,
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
        lab.Count(result.Events);
        return [.. result.Path];
    }

    public static double[][] Thetas(LearningStep[] path) => [.. path.Select(step => step.Theta.ToArray())];

    /// <summary>One parameter's path in each of Fleming-Viot's runs.</summary>
    public static double[][] Fv(Race[] races, int parameter = 0) =>
        Paths(races.Select(race => race.FlemingViot), parameter);

    public static double[][] Mc(Race[] races, int parameter = 0) =>
        Paths(races.Select(race => race.MonteCarlo), parameter);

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

    public static Plot Plot(string title, Race[] races, double optimum)
    {
        var plot = new Plot(title, Scale.Whole("learning step"), Scale.Linear("θ"))
        {
            Note = $"The median of {races.Length} runs, and the middle 80%. A step's weights took "
                + $"{Plain.Count((long)races.Average(race => race.Events))} events on average.",
        };
        return Fan(Fan(plot, "FVRL", Fv(races)), "Monte Carlo", Mc(races)).Level("optimum", optimum);
    }

    public static Table Data(IEnumerable<(string Case, Race[] Races)> cases)
    {
        var table = new Table("case", "run", "step", "fvrl_theta", "mc_theta");
        foreach ((string name, Race[] races) in cases)
        {
            foreach ((int run, Race race) in races.Index())
            {
                foreach ((int step, double[] theta) in race.FlemingViot.Index())
                {
                    table.Add(name, run + 1, step, Math.Round(theta[0], 4), Math.Round(race.MonteCarlo[step][0], 4));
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
