using Fvrl.Exploration.Sampling;
using Fvrl.Models;
using Fvrl.Running;
using static System.FormattableString;

namespace Fvrl.Exploration;

/// <summary>
/// The chance to reach a distant barrier within a budget of simulated time, by parallel copies or by restarts. The
/// budget is the total, so each of N copies runs for budget / N, and the barrier is passed on reaching it or more.
/// </summary>
public static class Explorer
{
    private const int MostPoints = 1000, UsualPoints = 40;

    /// <summary>Estimates the chance that at least one copy passes the barrier.</summary>
    /// <param name="process">What each copy follows.</param>
    /// <param name="barrier">x, positive and at most 1e15.</param>
    /// <param name="budget">The time of all the copies together, positive and at most 1e18.</param>
    /// <param name="options">By default one copy, tilted, without restarts.</param>
    /// <param name="settings">When to stop.</param>
    /// <exception cref="ModelException">A value is out of range, or the restart does not suit the process.</exception>
    public static PassageResult Passage(
        BarrierProcess process,
        double barrier,
        double budget,
        PassageOptions? options = null,
        RunSettings? settings = null)
    {
        Target target = Checked(new Target(process, barrier, budget, options ?? new PassageOptions()));
        if (target.Options.Restart is null)
        {
            return new PassageResult(Run([target], settings).Chances[0]);
        }

        Target unaided = Checked(target with { Options = new PassageOptions { Copies = target.Options.Copies } });
        (Estimate[] chances, PopulationBin[] population) = Run([target, unaided], settings);
        return new PassageResult(chances[0])
        {
            WithoutRestart = chances[1],
            Gain = ChanceRatio.Of(chances[0], chances[1]),
            Population = population,
        };
    }

    /// <summary>
    /// Estimates the chance for many numbers of copies in one run. Below <see cref="BarrierProcess.BestCopies"/>, N
    /// copies do about N times as well as one; above it they do exponentially worse.
    /// </summary>
    /// <exception cref="ModelException">A value is out of range.</exception>
    public static SweepResult Sweep(
        BarrierProcess process,
        double barrier,
        double budget,
        SweepOptions? options = null,
        RunSettings? settings = null)
    {
        ArgumentNullException.ThrowIfNull(process);
        options ??= new SweepOptions();
        ArgumentOutOfRangeException.ThrowIfGreaterThan(options.Copies?.Count ?? 0, MostPoints, nameof(options.Copies));
        long best = process.BestCopies(barrier, budget);
        if (process.IsDiscrete)
        {
            double fewestSteps = process is RandomWalk ? Math.Ceiling(barrier) : 1;
            best = (long)Math.Clamp(Math.Floor(budget / fewestSteps), 1, best);
        }

        long[] copies = [.. new[] { best, 1 }.Union(options.Copies ?? UsualCopies(best))];
        Estimate[] chances = Run([.. copies.Select(count => Checked(
            new Target(
                process,
                barrier,
                budget,
                new PassageOptions { Copies = count, Method = options.Method })))], settings).Chances;
        Estimate alone = chances[Array.IndexOf(copies, 1)];
        SweepPoint Point(long count, Estimate chance) =>
            new(
                count,
                chance,
                count == 1 && chance.Log10 is not null ? new ChanceRatio(0, 0, 0) : ChanceRatio.Of(chance, alone));
        return new SweepResult(best, chances[0], [.. copies.Zip(chances, Point).OrderBy(point => point.Copies)]);
    }

    private static IEnumerable<long> UsualCopies(long best)
    {
        long top = Math.Min(BarrierProcess.MostCopies - 1, Math.Max(8, 3 * best));
        long step = (top + UsualPoints - 1) / UsualPoints;
        return Enumerable.Range(1, (int)(top / step)).Select(i => i * step).Concat([2, Math.Min(top, best + 1)]);
    }

    private static Target Checked(Target target)
    {
        ArgumentNullException.ThrowIfNull(target.Process, "process");
        BarrierProcess.CheckGoal(target.Barrier, target.Budget);
        if (target.Options.Copies is < 1 or > BarrierProcess.MostCopies)
        {
            throw new ModelException(Invariant(
                $"The number of copies is {target.Options.Copies}; it must be from 1 to 1e15."));
        }

        _ = target.Obstacle is null ? target.BoundLn : 0;
        return target;
    }

    // The run stops on the first target's precision. Where that one cannot be reached, neither can the others.
    private static (Estimate[] Chances, PopulationBin[] Population) Run(Target[] targets, RunSettings? settings)
    {
        settings ??= new RunSettings();
        settings.Validate();
        if (targets[0].Obstacle is not null)
        {
            return ([.. targets.Select(Impossible)], []);
        }

        Target[] possible = [.. targets.Where(target => target.Obstacle is null)];
        var experiment = new PassageExperiment(possible);
        long copies = targets[0].Options.Copies;
        Outcome<PassagePlan> outcome = Runner.Run(
            experiment,
            settings with
            {
                Progress =
                    settings.Progress is { } progress ? new AnyCopyProgress(progress, copies) : null,
            });
        Estimate leading = outcome.Estimate with
        {
            Plan = outcome.Plan?.Quotas.Take(1).ToDictionary(_ => "samples", quota => (double)quota.Samples) ?? [],
        };
        Estimate Chance(Target target) => Array.IndexOf(possible, target) switch
        {
            < 0 => Impossible(target),
            0 => AnyCopy.Of(leading, copies),
            int index => AnyCopy.Of(experiment.Summarise(index, outcome, settings), target.Options.Copies),
        };
        return ([.. targets.Select(Chance)], experiment.Population(outcome.Tally));
    }

    private static Estimate Impossible(Target target) => new()
    {
        Value = 0,
        StandardError = 0,
        Low = 0,
        High = 0,
        Warnings = [$"The chance is exactly 0, so nothing was simulated: {target.Obstacle}."],
    };

    private sealed class AnyCopyProgress(IProgress<RunProgress> progress, long copies) : IProgress<RunProgress>
    {
        public void Report(RunProgress value) =>
            progress.Report(value with { Estimate = value.Estimate is { } one ? AnyCopy.Of(one, copies) : null });
    }
}
