using System.Runtime.ExceptionServices;
using Fvrl.Random;
using Fvrl.Running;

namespace Fvrl.Verification;

/// <summary>
/// Holds an estimator or a learner against an exact answer, over independent runs. These are the checks of
/// <c>fvrl verify</c>. Each run is given a seed of its own, from which it must take all its randomness.
/// </summary>
public static class Checks
{
    internal const int LeastRuns = 4;

    /// <summary>
    /// Tests that the runs' mean is the exact answer, and that their intervals cover it. Where they tell how they
    /// stood on the way, it also tests that their errors fall as the square root of the replications.
    /// </summary>
    /// <param name="exact">The answer.</param>
    /// <param name="run">Makes one run from a seed.</param>
    /// <param name="options">How hard to look.</param>
    public static CheckResult Estimator(Truth exact, Func<int, Trial> run, CheckOptions? options = null)
    {
        options = (options ?? new CheckOptions()).Validate();
        (Trial[] trials, CheckResult result) = Collect(exact, run, options);
        double share = options.FalseAlarmRate / 3;
        bool isOpen = !result.Passed;
        result = CoverageTest.OfIntervals(result, options.Coverage, share);

        // When many runs report that they are unreliable, the rest are a selected sample, so only coverage is tested.
        return isOpen
            ? result
            : OrderTest.OfReplications(BiasTest.Apply(result, options.Tolerance, share), trials, exact, share);
    }

    /// <summary>
    /// Tests that the mean absolute error falls as fast as size^(−1/2), give or take 0.1 in the exponent.
    /// </summary>
    /// <param name="exact">The answer.</param>
    /// <param name="sizes">Two or more efforts, such as numbers of particles. A wide range sharpens the test.</param>
    /// <param name="run">Makes one estimate from a size and a seed.</param>
    /// <param name="options">How hard to look. Each of its runs tries every size.</param>
    public static CheckResult Order(
        Truth exact, IReadOnlyList<int> sizes, Func<int, int, Trial> run, CheckOptions? options = null)
    {
        ArgumentNullException.ThrowIfNull(exact);
        ArgumentNullException.ThrowIfNull(sizes);
        ArgumentNullException.ThrowIfNull(run);
        if (sizes.Distinct().Count() < 2 || sizes.Min() < 1)
        {
            throw new ArgumentException("There must be two different sizes, and all must be positive.", nameof(sizes));
        }

        options = (options ?? new CheckOptions()).Validate();
        Trial[][] runs = Repeat(
            options,
            seed => sizes.Select((size, k) => Finished(run(size, new RandomStream(seed, k).Next()))).ToArray());
        double[][] errors =
            [.. runs.Select(trials => trials.Select(trial => trial.Against(exact).Error ?? double.NaN).ToArray())];
        CheckResult result =
            new CheckResult { Runs = runs.Length, Events = runs.Sum(trials => trials.Sum(trial => trial.Events)) }
            .FailIf(errors.Any(row => row.Any(double.IsNaN)), $"A run gave no finite estimate.")
            .DoubtIf(runs.Length < LeastRuns, $"Only {runs.Length} runs finished.");
        return result.Passed
            ? OrderTest.Apply(result, [.. sizes.Select(size => (double)size)], errors, options.FalseAlarmRate)
            : result;
    }

    /// <summary>
    /// Tests that a learner ends within the options' tolerance of the best, in the share of runs that they ask.
    /// </summary>
    /// <param name="best">The optimal cost or reward.</param>
    /// <param name="run">Learns from a seed, and gives the exact cost or reward of what was learned.</param>
    /// <param name="options">How hard to look.</param>
    public static CheckResult Learner(Truth best, Func<int, Trial> run, CheckOptions? options = null)
    {
        options = (options ?? new CheckOptions()).Validate();
        (Trial[] trials, CheckResult result) = Collect(best, run, options);
        double[] errors =
            [.. trials.Where(trial => trial.IsTrusted).Select(trial => trial.Against(best).Error).OfType<double>()];
        return CoverageTest.OfAnswers(result, errors, options);
    }

    /// <summary>
    /// Tests the coverage of several checks' intervals as one sample, which shows a shortfall too small for any one of
    /// them. The checks must have had different seeds.
    /// </summary>
    public static CheckResult Together(IEnumerable<CheckResult> checks, CheckOptions? options = null)
    {
        ArgumentNullException.ThrowIfNull(checks);
        options = (options ?? new CheckOptions()).Validate();
        TrialError[] trials = [.. checks.SelectMany(check => check.Trials).Where(trial => trial.Low is not null)];
        return CoverageTest.OfIntervals(
            new CheckResult { Runs = trials.Length, Trials = trials }, options.Coverage, options.FalseAlarmRate)
            .DoubtIf(trials.Length < LeastRuns, $"There are only {trials.Length} intervals.");
    }

    private static (Trial[] Trials, CheckResult Result) Collect(Truth exact, Func<int, Trial> run, CheckOptions options)
    {
        ArgumentNullException.ThrowIfNull(exact);
        ArgumentNullException.ThrowIfNull(run);
        Trial[] trials = Repeat(options, seed => Finished(run(seed)));
        int doubted = trials.Count(trial => !trial.IsTrusted), broken = trials.Count(trial => !trial.IsNumber);
        string? cause = Array.Find(trials, trial => !trial.IsTrusted)?.Doubt is { Length: > 0 } first
            ? $" The first said: {first}"
            : null;
        var result = new CheckResult
        {
            Runs = trials.Length,
            Events = trials.Sum(trial => trial.Events),
            Trials = [.. trials.Select(trial => trial.Against(exact))],
        };
        return (trials, result
            .FailIf(broken > 0, $"{broken} of {trials.Length} runs gave something that is not a finite number.")
            .DoubtIf(trials.Length < LeastRuns, $"Only {trials.Length} runs finished.")
            .DoubtIf(doubted > 1 + (trials.Length / 4.0),
                $"{doubted} of {trials.Length} runs gave no answer to be trusted.{cause}"));
    }

    private static Trial Finished(Trial trial) =>
        trial.Source?.Status == RunStatus.Interrupted ? throw new OperationCanceledException() : trial;

    // Runs are started in order and kept up to the first unfinished one, so that stopping does not favour the quick.
    private static T[] Repeat<T>(CheckOptions options, Func<int, T> run)
        where T : class
    {
        var random = new RandomStream(options.Seed);
        int[] seeds = [.. Enumerable.Range(0, int.MaxValue).Select(_ => random.Next()).Distinct().Take(options.Runs)];
        var (outcomes, failures) = (new T?[seeds.Length], new Exception?[seeds.Length]);
        int next = 0;
        void Work()
        {
            while (!options.Cancellation.IsCancellationRequested
                && Interlocked.Increment(ref next) - 1 is var index && index < seeds.Length)
            {
                try
                {
                    outcomes[index] = run(seeds[index]);
                }
                catch (Exception exception)
                {
                    failures[index] = exception;
                    Volatile.Write(ref next, seeds.Length);
                }
            }
        }

        Task[] others = [.. Enumerable.Range(1, Math.Min(options.Threads, seeds.Length) - 1).Select(_ =>
            Task.Factory.StartNew(
                Work, CancellationToken.None, TaskCreationOptions.LongRunning, TaskScheduler.Default))];
        Work();
        Task.WaitAll(others);
        if (Array.Find(failures, failure => failure is not (null or OperationCanceledException)) is { } fault)
        {
            ExceptionDispatchInfo.Throw(fault);
        }

        return [.. outcomes.TakeWhile(outcome => outcome is not null).OfType<T>()];
    }
}
