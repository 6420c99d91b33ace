using System.Runtime.CompilerServices;
using Fvrl.Running;

namespace Fvrl.KeptProgram;

internal static class Expect
{
    // Six standard errors at the precision of Sharp: a false alarm in about 1 of a million, and 10% off always fails.
    private const double Tolerance = 0.045;

    public static RunSettings Sharp { get; } =
        new() { Precision = 0.015, Confidence = 0.95, Seed = 1, Threads = 1, MaxTime = null };

    public static void That(bool holds, [CallerArgumentExpression(nameof(holds))] string claim = "")
    {
        if (!holds)
        {
            throw new InvalidOperationException($"It is not so that {claim}.");
        }
    }

    public static void Near(Estimate found, double exact, [CallerArgumentExpression(nameof(found))] string name = "") =>
        That(
            found is { Status: RunStatus.Ok, Value: { } value } && Math.Abs((value / exact) - 1) < Tolerance,
            $"{name}, which is {found.Value} ({found.Status}), is near {exact}");
}
