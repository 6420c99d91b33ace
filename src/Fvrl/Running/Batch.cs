using System.Runtime.ExceptionServices;
using Fvrl.Models;
using Fvrl.Random;
using Fvrl.Statistics;

namespace Fvrl.Running;

/// <summary>
/// Computes a range of replications on several threads, and hands them over in index order. Threads run a little ahead;
/// what they have begun beyond the last replication that is taken is thrown away uncounted, so that nothing that is
/// reported depends on how many there are.
/// </summary>
internal sealed class Batch(RunSettings settings, RunClock clock)
{
    private readonly Lock gate = new();
    private readonly Dictionary<long, (Replication Replication, Exception? Failure)> waiting = [];
    private long nextToStart, nextToHandOver, lastUseful = long.MaxValue;
    private ExceptionDispatchInfo? failure;
    private volatile bool isOver;

    /// <summary>The family of streams: replication i draws from (seed, family, i).</summary>
    public required long Family { get; init; }

    public long Start { get; init; }

    /// <summary>The index after the last.</summary>
    public required long End { get; init; }

    /// <summary>The most events that one replication may take.</summary>
    public required long Allowance { get; init; }

    /// <summary>If set, these compute the replications.</summary>
    public ReplicationGroups? Groups { get; init; }

    /// <summary>Whether the batch ended because a replication was stopped part of the way through.</summary>
    public bool WasCutShort { get; private set; }

    /// <summary>The events of that replication.</summary>
    public long UnfinishedEvents { get; private set; }

    /// <summary>Runs until the range ends, <paramref name="take"/> returns false, or the run is stopped.</summary>
    public void Run(Func<Replicator> createReplicator, Func<long, Replication, bool> take)
    {
        nextToStart = nextToHandOver = Start;
        int others = (int)Math.Clamp(End - Start, 1, settings.Threads) - 1;
        Action work = Groups is { } groups ? () => WorkInGroups(groups, take) : () => Work(createReplicator, take);
        var threads = new List<Thread>();
        for (int i = 0; i < others; i++)
        {
            threads.Add(new Thread(() => work()) { IsBackground = true });
            threads[i].Start();
        }

        work();
        threads.ForEach(thread => thread.Join());
        failure?.Throw();
    }

    private void Work(Func<Replicator> createReplicator, Func<long, Replication, bool> take)
    {
        Replicator? replicate = null;
        var random = new RandomStream(0);
        Action<long> stopIfOver = StopIfOver;
        while (!isOver && Interlocked.Increment(ref nextToStart) - 1 is var index
            && index < End && index <= Volatile.Read(ref lastUseful))
        {
            var meter = new EventMeter(clock, Allowance) { Checked = stopIfOver };
            (Replication Replication, Exception? Failure) outcome = default;
            try
            {
                random.Reset(settings.Seed, Family, index);
                meter.Count(0);
                outcome.Replication = Checked((replicate ??= createReplicator())(random, meter));
            }
            catch (Exception exception)
            {
                outcome.Failure = exception;
            }

            lock (gate)
            {
                lastUseful = outcome.Failure is null ? lastUseful : Math.Min(lastUseful, index);
                waiting[index] = (outcome.Replication with { Events = meter.Events }, outcome.Failure);
                HandOver(take);
            }
        }
    }

    private void WorkInGroups(ReplicationGroups groups, Func<long, Replication, bool> take)
    {
        GroupReplicator? replicate = null;
        while (TakeGroup(groups) is var (first, size))
        {
            RandomStream[] randoms =
                [.. Enumerable.Range(0, size).Select(i => new RandomStream(settings.Seed, Family, first + i))];
            EventMeter[] meters = [.. randoms.Select(_ => new EventMeter(clock, Allowance) { Checked = StopIfOver })];
            (Replication[] replications, Exception? fault) = (new Replication[size], null);
            try
            {
                meters[0].Count(0);
                replications = Array.ConvertAll((replicate ??= groups.CreateReplicator())(randoms, meters), Checked);
            }
            catch (Exception exception)
            {
                fault = exception;
            }

            lock (gate)
            {
                lastUseful = fault is null ? lastUseful : Math.Min(lastUseful, first);
                for (long index = Math.Max(first, Start); index < Math.Min(first + size, End); index++)
                {
                    long member = index - first;
                    waiting[index] = (replications[member] with { Events = meters[member].Events }, fault);
                }

                HandOver(take);
            }
        }
    }

    private (long First, int Size)? TakeGroup(ReplicationGroups groups)
    {
        lock (gate)
        {
            if (isOver || nextToStart >= End || nextToStart > lastUseful)
            {
                return null;
            }

            (long first, nextToStart) = groups.Around(nextToStart);
            return (first, (int)(nextToStart - first));
        }
    }

    private void StopIfOver(long events)
    {
        if (isOver)
        {
            throw new RunStoppedException();
        }
    }

    private static Replication Checked(Replication replication) =>
        double.IsFinite(replication.Numerator) && double.IsFinite(replication.Denominator)
            ? replication
            : throw new ModelException("The rewards or times add up to more than 1e308. Measure them in larger units.");

    // A failure counts only when its turn comes, like a result, so that it too is the same on any number of threads.
    private void HandOver(Func<long, Replication, bool> take)
    {
        try
        {
            while (!isOver && waiting.Remove(nextToHandOver, out var outcome))
            {
                if (outcome.Failure is not null)
                {
                    UnfinishedEvents = outcome.Replication.Events;
                    ExceptionDispatchInfo.Throw(outcome.Failure);
                }

                isOver = !take(nextToHandOver++, outcome.Replication);
            }
        }
        catch (Exception exception)
        {
            isOver = true;
            WasCutShort = exception is RunStoppedException;
            failure = WasCutShort ? null : ExceptionDispatchInfo.Capture(exception);
        }
    }
}
