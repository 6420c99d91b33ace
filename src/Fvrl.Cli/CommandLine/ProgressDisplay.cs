using System.Diagnostics;
using Fvrl.Running;

namespace Fvrl.Cli.CommandLine;

/// <summary>
/// Shows progress on standard error: a live bar on a terminal, and otherwise ever fewer lines. Thread-safe.
/// </summary>
internal sealed class ProgressDisplay(Host host) : IProgress<RunProgress>, IDisposable
{
    private const double SecondsBeforeBar = 0.5, MostSecondsBetweenLines = 600;
    private readonly Lock gate = new();
    private readonly long start = Stopwatch.GetTimestamp();
    private double nextLine = 5;
    private LiveBar? bar;
    private bool isOver;

    /// <summary>The point that is being worked on, in a sweep or a search.</summary>
    public string? Label { get; set; }

    public void Report(RunProgress value) => Show(value.Fraction, value.Estimate switch
    {
        null => $"planning, {Plain.Count(value.Events)} events",
        { Value: null } => $"nothing seen yet, {Plain.Count(value.Events)} events",
        var estimate => $"{EstimateFields.Brief(estimate)}, {Plain.Count(value.Events)} events",
    });

    /// <summary>Says what share of the work is done, and how it stands. Call it as often as you like.</summary>
    public void Show(double fraction, string text)
    {
        lock (gate)
        {
            double seconds = Stopwatch.GetElapsedTime(start).TotalSeconds;
            if (isOver || seconds < SecondsBeforeBar)
            {
                return;
            }

            text = Label is null ? text : $"{Plain.Shorten(Label, 40)} {text}".TrimEnd();
            fraction = fraction > 0 ? Math.Min(fraction, 1) : 0;
            if (host.IsTerminal())
            {
                (bar ??= new LiveBar(host)).Show(fraction, Plain.Text(text));
            }
            else if (seconds >= nextLine)
            {
                nextLine = seconds + Math.Min(seconds, MostSecondsBetweenLines);
                host.Error.WriteLine($"{seconds:F0} s, {100 * fraction:F0}%: {Plain.Text(text)}");
            }
        }
    }

    public void Dispose()
    {
        lock (gate)
        {
            isOver = true;
            bar?.Dispose();
        }
    }
}
