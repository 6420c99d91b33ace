namespace Fvrl.Cli.Terminal;

/// <summary>What the tool needs of its process. Tests pass their own.</summary>
internal sealed record Host(TextWriter Output, TextWriter Error)
{
    /// <summary>Reads an environment variable.</summary>
    public Func<string, string?> Variable { get; init; } = _ => null;

    /// <summary>From the first call on, a request to stop cancels the token rather than ending the process.</summary>
    public Func<CancellationToken> ListenForStop { get; init; } = () => CancellationToken.None;

    /// <summary>Whether <see cref="Error"/> can show a live bar.</summary>
    public Func<bool> IsTerminal { get; init; } = () => false;
}
