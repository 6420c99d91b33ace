using System.Diagnostics;

namespace Fvrl.Cli.CommandLine;

/// <summary>A call's budget of time. It counts from the call's start, so reading the model is part of it.</summary>
internal sealed class Deadline
{
    private readonly long start = Stopwatch.GetTimestamp();

    /// <summary>The whole budget, which is infinite until the command has said what it is.</summary>
    public double Seconds { get; set; } = double.PositiveInfinity;

    public double SecondsSpent => Stopwatch.GetElapsedTime(start).TotalSeconds;

    public double SecondsLeft => Seconds - SecondsSpent;

    /// <summary>What is left for a run that starts now: always above zero, or null for no limit.</summary>
    public TimeSpan? Left => double.IsFinite(Seconds)
        ? TimeSpan.FromTicks(Math.Max(1, (long)(SecondsLeft * TimeSpan.TicksPerSecond)))
        : null;
}
