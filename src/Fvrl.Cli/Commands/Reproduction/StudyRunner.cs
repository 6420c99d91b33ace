using System.Runtime.ExceptionServices;
using Fvrl.Random;
using Fvrl.Running;

namespace Fvrl.Cli.Commands.Reproduction;

/// <summary>
/// What one experiment runs in. Each run has a seed of its own and one thread, so the numbers do not depend on how many
/// run at once, nor on which other experiments were picked.
/// </summary>
internal sealed class StudyRunner(
    string name, long seed, int threads, Action<double> progress, CancellationToken cancellation)
{
    private readonly RandomStream seeds =
        new(seed, name.Aggregate(0L, (hash, letter) => unchecked((hash * 131) + letter)));
    private long events;

    /// <summary>Whether to run far smaller than the paper did, to see that it works.</summary>
    public bool IsQuick { get; init; }

    public long Events => events;

    public T Size<T>(T full, T quick) => IsQuick ? quick : full;

    public void Count(long more) => Interlocked.Add(ref events, more);

    public Estimate Count(Estimate estimate)
    {
        Count(estimate.Events);
        return estimate;
    }

    /// <summary>
    /// Runs each case so many times, and gives the results case by case. The progress follows this one call.
    /// </summary>
    /// <exception cref="OperationCanceledException">The command was interrupted.</exception>
    public TResult[][] Repeat<TCase, TResult>(TCase[] cases, int runs, Func<TCase, RunSettings, TResult> run)
    {
        var single = new RunSettings { Threads = 1, MaxTime = null, Cancellation = cancellation };
        RunSettings[] settings =
            [.. Enumerable.Range(0, cases.Length * runs).Select(_ => single with { Seed = seeds.NextInt64() })];
        var parallel = new ParallelOptions { MaxDegreeOfParallelism = threads, CancellationToken = cancellation };
        TResult[][] results = [.. cases.Select(_ => new TResult[runs])];
        int next = -1, done = 0;
        try
        {
            Parallel.For(0, settings.Length, parallel, _ =>
            {
                // Taking the cases in turn keeps the progress even, and the threads busy to the end.
                int index = Interlocked.Increment(ref next);
                (int repeat, int which) = Math.DivRem(index, cases.Length);
                results[which][repeat] = run(cases[which], settings[index]);
                progress((double)Interlocked.Increment(ref done) / settings.Length);
            });
        }
        catch (AggregateException failures)
        {
            cancellation.ThrowIfCancellationRequested();
            ExceptionDispatchInfo.Throw(failures.InnerExceptions[0]);
        }

        cancellation.ThrowIfCancellationRequested();
        return results;
    }

    /// <summary>Runs each case once.</summary>
    public TResult[] Each<TCase, TResult>(TCase[] cases, Func<TCase, RunSettings, TResult> run) =>
        [.. Repeat(cases, 1, run).Select(results => results[0])];
}
