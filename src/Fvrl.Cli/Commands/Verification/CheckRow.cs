using Fvrl.Verification;

namespace Fvrl.Cli.Commands.Verification;

/// <summary>One check in the table of <c>fvrl verify</c>.</summary>
/// <param name="Method">What is checked.</param>
/// <param name="Case">On which model.</param>
/// <param name="Runs">How many runs it usually gets.</param>
/// <param name="Check">Makes the check, and gives the exact answer if all the runs share one.</param>
internal sealed record CheckRow(
    string Method, string Case, int Runs, Func<CheckOptions, (Figure? Exact, CheckResult Found)> Check)
{
    /// <summary>Rows of one family and case get the same seeds, so that they can share their runs.</summary>
    public string Family { get; init; } = Method;

    /// <summary>Its part of a limit on time.</summary>
    public double Weight { get; init; } = 1;

    /// <summary>
    /// For a row that was not asked for: says from a trial run why it should be left out, or gives null.
    /// </summary>
    public Func<int, CancellationToken, string?>? ReasonToSkip { get; init; }
}
