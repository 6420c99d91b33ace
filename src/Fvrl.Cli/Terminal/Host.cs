namespace Fvrl.Cli.Terminal;

/// <summary>What the tool needs of its process. Tests pass their own.</summary>
internal sealed record Host(TextWriter Output, TextWriter Error)
{
    private const int UsualWidth = 80;

    /// <summary>Opens standard input.</summary>
    public Func<Stream> OpenInput { get; init; } = () => Stream.Null;

    /// <summary>Whether the process was started without a standard output, as by <c>&gt;&amp;-</c>.</summary>
    public bool IsOutputClosed { get; init; }

    /// <summary>Reads an environment variable.</summary>
    public Func<string, string?> Variable { get; init; } = _ => null;

    /// <summary>Gives the token that a request to stop cancels.</summary>
    public Func<CancellationToken> ListenForStop { get; init; } = () => CancellationToken.None;

    /// <summary>Whether <see cref="Error"/> can show a live bar.</summary>
    public Func<bool> IsTerminal { get; init; } = () => false;

    /// <summary>The terminal's columns, which may change at any time.</summary>
    public Func<int> Width { get; init; } = () => UsualWidth;

    /// <summary>
    /// Whether a command may end while work that did not stop in time is still running. Only the end of the process
    /// stops that work.
    /// </summary>
    public bool MayAbandonWork { get; init; }

    public static Host OfProcess()
    {
        CancellationToken stop = Signals.Listen();
        bool hasOutput = StandardStreams.IsOpen(StandardStreams.Output);
        bool hasError = StandardStreams.IsOpen(StandardStreams.Error);
        return new Host(hasOutput ? Console.Out : TextWriter.Null, hasError ? Console.Error : TextWriter.Null)
        {
            OpenInput = () =>
                StandardStreams.IsOpen(StandardStreams.Input) ? Console.OpenStandardInput() : Stream.Null,
            IsOutputClosed = !hasOutput,
            Variable = Environment.GetEnvironmentVariable,
            ListenForStop = () => stop,
            IsTerminal = () => !Console.IsErrorRedirected && Environment.GetEnvironmentVariable("TERM") != "dumb",
            Width = () => StandardStreams.ErrorWidth() is > 0 and var columns ? columns : UsualWidth,
            MayAbandonWork = true,
        };
    }

    /// <summary>
    /// The same host, on which a message that cannot be written is dropped, and output that cannot be written is an
    /// <see cref="IOException"/> that says so.
    /// </summary>
    public Host Guarded() => this with
    {
        Error = new GuardedWriter(Error, _ => { }),
        Output = new GuardedWriter(
            Output, cause => throw new IOException($"Standard output cannot be written: {cause.TrimEnd('.')}."))
        {
            IsClosed = IsOutputClosed,
        },
    };
}
