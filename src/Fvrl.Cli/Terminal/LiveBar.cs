using Spectre.Console;

namespace Fvrl.Cli.Terminal;

/// <summary>A progress bar that a thread of its own redraws, and clears at the end.</summary>
internal sealed class LiveBar : IDisposable
{
    private const int MillisecondsBetweenFrames = 150;
    private readonly ManualResetEventSlim isOver = new();
    private readonly Thread painter;
    private volatile Frame latest = new(0, "starting");

    public LiveBar(Host host)
    {
        painter = new Thread(() => Paint(host)) { IsBackground = true };
        painter.Start();
    }

    public void Show(double fraction, string text) => latest = new Frame(fraction, text);

    public void Dispose()
    {
        isOver.Set();
        painter.Join();
        isOver.Dispose();
    }

    private void Paint(Host host)
    {
        IAnsiConsole console = AnsiConsole.Create(new AnsiConsoleSettings
        {
            Out = new AnsiConsoleOutput(host.Error),
            Ansi = AnsiSupport.Yes,
            Interactive = InteractionSupport.Yes,
            ColorSystem = string.IsNullOrEmpty(host.Variable("NO_COLOR"))
                ? ColorSystemSupport.Standard
                : ColorSystemSupport.NoColors,
        });
        try
        {
            console.Progress().AutoClear(true).AutoRefresh(false)
                .Columns(new ProgressBarColumn { Width = 20 }, new PercentageColumn(), new TaskDescriptionColumn())
                .Start(Follow);
        }
        catch (IOException)
        {
            // The terminal has gone, but the run may still write its files.
        }
    }

    private void Follow(ProgressContext context)
    {
        ProgressTask task = context.AddTask("starting", maxValue: 1);
        do
        {
            Frame frame = latest;
            (task.Value, task.Description) = (Math.Min(frame.Fraction, 0.99), Markup.Escape(frame.Text));
            context.Refresh();
        }
        while (!isOver.Wait(MillisecondsBetweenFrames));
    }

    private sealed record Frame(double Fraction, string Text);
}
