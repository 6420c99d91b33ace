using System.Runtime.ExceptionServices;

namespace Fvrl.Cli.Shell;

/// <summary>
/// Holds every phase of a command to its deadline and to signals. A run stops by itself, with what it has found. Some
/// work cannot: a parser, the JIT compiler, a solver, a read from a silent pipe. So the work has a thread of its own,
/// and this one keeps the progress alive, and gives the work up if it goes on for long after it should have ended.
/// </summary>
internal static class Watchdog
{
    private const int MillisecondsBetweenLooks = 50;

    // As much as a main thread has on Linux, or more.
    private const int StackBytes = 16 << 20;

    // With the start of the process and the writing of the result, this keeps within a second of the budget.
    private const double SecondsOfGrace = 0.5;

    // Findings that would be lost are waited for longer. What is left is to tabulate them, which takes a small share
    // of the time that finding them took.
    private const double ShareOfGraceForFindings = 0.25, MostSecondsOfGrace = 10;

    // A process that is hardly given the processor gets this many times its grace on the clock.
    private const double MostStretch = 10;

    /// <summary>The work's result, or null if it was abandoned.</summary>
    public static Result? Run(Invocation call, Func<Result> work)
    {
        CancellationToken stop = call.Cancellation;
        Result? result = null;
        ExceptionDispatchInfo? failure = null;
        void Work()
        {
            try
            {
                result = work();
            }
            catch (Exception exception)
            {
                failure = ExceptionDispatchInfo.Capture(exception);
            }
        }

        var worker = new Thread(Work, StackBytes) { IsBackground = true };
        worker.Start();
        Moment? due = null;
        while (!worker.Join(MillisecondsBetweenLooks))
        {
            call.Progress.Repeat();
            if (call.Host.MayAbandonWork && (stop.IsCancellationRequested || call.Deadline.SecondsLeft <= 0))
            {
                var now = new Moment(call.Deadline.SecondsSpent, Environment.CpuUsage.TotalTime.TotalSeconds);
                due ??= now;
                if (IsGraceOver(call, due, now))
                {
                    return null;
                }
            }
        }

        failure?.Throw();
        return result;
    }

    private static bool IsGraceOver(Invocation call, Moment due, Moment now)
    {
        if (!call.Progress.HasFindings)
        {
            return now.Clock - Math.Min(due.Clock, call.Deadline.Seconds) >= SecondsOfGrace;
        }

        // Findings must not be lost to a busy machine, so their grace is one of processor time too. Nor to a process
        // that was suspended past its deadline, so it counts from when the deadline was seen.
        double late = now.Clock - due.Clock;
        double grace = call.ResultSoFar is null
            ? Math.Clamp(ShareOfGraceForFindings * due.Clock, SecondsOfGrace, MostSecondsOfGrace)
            : SecondsOfGrace;
        return Math.Min(late, now.Processor - due.Processor) >= grace || late >= MostStretch * grace;
    }

    /// <summary>The seconds that the call has had on the clock, and the process on the processor.</summary>
    private sealed record Moment(double Clock, double Processor);
}
