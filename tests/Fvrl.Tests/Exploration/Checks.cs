using Fvrl.Running;

namespace Fvrl.Tests.Exploration;

/// <summary>What the exploration tests share.</summary>
internal static class Checks
{
    public static RunSettings Strict { get; } = Agreement.Sharp with { Threads = 1 };

    public static RunSettings Usual { get; } = new() { MaxTime = null, Threads = 1 };

    public static bool Covers(this Estimate estimate, double exactLn) =>
        Math.Abs(Math.Exp(exactLn - (estimate.Log10!.Value * Math.Log(10))) - 1) <= estimate.RelativeHalfWidth + 1e-14;

    /// <inheritdoc cref="Agreement.AssertAgreesLn(Estimate, double, RunStatus, double)"/>
    public static void AssertAgreesLn(this Estimate estimate, double exactLn, double allowance = 0) =>
        Agreement.AssertAgreesLn(estimate, exactLn, allowance: allowance);
}
