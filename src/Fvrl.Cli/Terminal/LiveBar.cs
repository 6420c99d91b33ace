using Spectre.Console;

namespace Fvrl.Cli.Terminal;

/// <summary>A progress bar of one line that a thread of its own redraws, and clears at the end.</summary>
internal sealed class LiveBar : IDisposable
{
    private const int MillisecondsBetweenFrames = 150;

    // The percentage has a space on each side. The bar gives way before the text, whose usual width is given here.
    private const int PercentageWidth = 6, TextWidth = 36, NarrowestBar = 3, WidestBar = 20, NarrowestLine = 13;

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
        var bar = new ProgressBarColumn();
        var description = new TaskDescriptionColumn { Alignment = Justify.Left };
        console.Progress().AutoClear(true).AutoRefresh(false).Columns(bar, new PercentageColumn(), description).Start(
            context =>
            {
                ProgressTask task = context.AddTask("starting", maxValue: 1);
                do
                {
                    // A line that reached the last column would wrap, and each frame would leave a line behind.
                    int width = console.Profile.Width = Math.Max(NarrowestLine, host.Width() - 1);
                    bar.Width = Math.Clamp(width - PercentageWidth - TextWidth, NarrowestBar, WidestBar);
                    Frame frame = latest;
                    task.Value = Math.Min(frame.Fraction, 0.99);
                    task.Description =
                        Markup.Escape(Plain.Shorten(frame.Text, width - PercentageWidth - bar.Width.Value));
                    context.Refresh();
                }
                while (!isOver.Wait(MillisecondsBetweenFrames));
            });
    }

    private sealed record Frame(double Fraction, string Text);
}
