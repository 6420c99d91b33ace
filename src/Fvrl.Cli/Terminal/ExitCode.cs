namespace Fvrl.Cli.Terminal;

internal static class ExitCode
{
    public const int Success = 0;
    public const int Difference = 1;
    public const int BadInput = 2;
    public const int NotOk = 3;

    /// <summary>A fault of the tool's own.</summary>
    public const int Fault = 70;

    public const int Interrupted = 130;
}
