using Fvrl.Random;
using Fvrl.Running;

namespace Fvrl.Exploration.Processes;

/// <summary>How a path ended.</summary>
internal enum PathEnd
{
    OutOfTime,
    Passed,
    Fell,
}

/// <summary>One simulated path.</summary>
/// <param name="End">Why it stopped.</param>
/// <param name="Time">When.</param>
/// <param name="Rise">How far it had risen, if it ran out of time above a floor.</param>
/// <param name="WeightLn">The logarithm of its likelihood ratio if it passed, and otherwise of 0.</param>
internal readonly record struct PathOutcome(
    PathEnd End, double Time, double Rise = 0, double WeightLn = double.NegativeInfinity);

/// <summary>A law that a process's paths are drawn from: its own, or a tilted one. Immutable.</summary>
internal abstract class PathLaw
{
    /// <summary>
    /// Follows a path until it has risen by <paramref name="gap"/>, has fallen by <paramref name="depth"/> (infinite
    /// for no floor), or has used its time.
    /// </summary>
    public abstract PathOutcome Follow(double gap, double depth, double time, RandomStream random, EventMeter meter);
}
