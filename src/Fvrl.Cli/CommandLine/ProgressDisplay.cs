using Fvrl.Running;

namespace Fvrl.Cli.CommandLine;

/// <summary>
/// Shows progress on standard error: a live bar on a terminal, and otherwise ever fewer lines. Thread-safe.
/// </summary>
internal sealed class ProgressDisplay(Host host, Deadline deadline) : IProgress<RunProgress>, IDisposable
{
    private const double SecondsBeforeBar = 0.5, MostSecondsBetweenLines = 600;
    private readonly Lock gate = new();

    // For a program that shows the progress in its own way.
    private readonly bool isSteady = host.Variable("FVRL_PROGRESS") == "lines";
    private double nextLine = host.Variable("FVRL_PROGRESS") == "lines" ? 0 : 5;
    private (double Fraction, string Text) latest = (0, "starting");
    private LiveBar? bar;
    private bool isOver;

    /// <summary>The point that is being worked on, in a sweep or a search.</summary>
    public string? Label { get; set; }

    /// <summary>Whether the work has reported more than a phase or a pilot, and so has something to lose.</summary>
    public bool HasFindings { get; private set; }

    /// <summary>What was last said of the work.</summary>
    public string Text => (Label is { } label ? $"{Plain.Shorten(label, 40)} {latest.Text}" : latest.Text).Trim();

    public void Report(RunProgress value)
    {
        string events = $"{Plain.Count(value.Events)} events";
        if (value.Estimate is not { } estimate)
        {
            Display(value.Fraction, $"planning, {events}");
            return;
        }

        string found = estimate.Value is null ? "nothing seen yet" : EstimateFields.Brief(estimate);
        Show(value.Fraction, $"{found}, {events}");
    }

    /// <summary>Says what share of the work is done, and how it stands. Call it as often as you like.</summary>
    public void Show(double fraction, string text)
    {
        HasFindings = true;
        Display(fraction, text);
    }

    /// <summary>Names work that reports no progress of its own, such as "reading the model".</summary>
    public void Begin(string phase)
    {
        if (!HasFindings)
        {
            Display(0, phase);
        }
    }

    /// <summary>Shows the latest news again, with the share of the time that is spent if that is more.</summary>
    public void Repeat()
    {
        lock (gate)
        {
            Display(latest.Fraction, latest.Text);
        }
    }

    /// <summary>Writes a line that the bar will not paint over.</summary>
    public void Tell(string line)
    {
        lock (gate)
        {
            ClearBar();
            host.Error.WriteLine(line);
        }
    }

    public void Dispose()
    {
        lock (gate)
        {
            isOver = true;
            ClearBar();
        }
    }

    private void ClearBar()
    {
        bar?.Dispose();
        bar = null;
    }

    private void Display(double fraction, string text)
    {
        lock (gate)
        {
            latest = (fraction, text);
            double seconds = deadline.SecondsSpent;
            if (isOver || seconds < SecondsBeforeBar)
            {
                return;
            }

            fraction = Math.Min(1, Math.Max(fraction > 0 ? fraction : 0, seconds / deadline.Seconds));
            if (!isSteady && host.IsTerminal())
            {
                (bar ??= new LiveBar(host)).Show(fraction, Plain.Text(Text));
            }
            else if (seconds >= nextLine)
            {
                nextLine = seconds + (isSteady ? SecondsBeforeBar : Math.Min(seconds, MostSecondsBetweenLines));
                host.Error.WriteLine($"{seconds:F0} s, {100 * fraction:F0}%: {Plain.Text(Text)}");
            }
        }
    }
}
