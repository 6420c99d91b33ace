using System.Diagnostics;
using System.Runtime.CompilerServices;

namespace Fvrl.Running;

/// <summary>
/// Counts one thread's transitions, and ends its work by throwing <see cref="RunStoppedException"/> once it passes its
/// allowance or the run is over. Count at least every few milliseconds.
/// </summary>
internal sealed class EventMeter(RunClock clock, long allowance)
{
    private const int EventsBetweenChecks = 2048;
    private long nextCheck;

    public long Events { get; private set; }

    public long Remaining => allowance - Events;

    /// <summary>Called with the count at each check, for progress.</summary>
    public Action<long>? Checked { get; init; }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Count(long events)
    {
        Events += events;
        if (Events >= nextCheck)
        {
            Poll();
        }
    }

    /// <summary>
    /// Checks the budgets and cancellation and shows progress, without counting. Work that is not transitions, such as
    /// a survey, a training or a solve, calls it every few milliseconds; a call costs some tens of nanoseconds.
    /// </summary>
    public void Poll()
    {
        if (Events > allowance || clock.IsOver)
        {
            throw new RunStoppedException();
        }

        nextCheck = Math.Min(Events + EventsBetweenChecks, allowance);
        Checked?.Invoke(Events);
    }
}

/// <summary>Knows whether a run must stop now. Thread-safe.</summary>
internal sealed class RunClock(RunSettings settings)
{
    private readonly long start = Stopwatch.GetTimestamp();
    private readonly long startTick = Environment.TickCount64;

    public TimeSpan Elapsed => Stopwatch.GetElapsedTime(start);

    public bool IsInterrupted => settings.Cancellation.IsCancellationRequested;

    // The coarse tick count is several times cheaper to read than the stopwatch.
    public bool IsOver => IsInterrupted || Environment.TickCount64 - startTick >= settings.MaxTime?.TotalMilliseconds;
}

/// <summary>Unwinds a pilot or a replication that has run out of events or time, or was cancelled.</summary>
internal sealed class RunStoppedException : Exception;
