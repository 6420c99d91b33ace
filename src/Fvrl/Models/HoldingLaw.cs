using Fvrl.Random;
using MathNet.Numerics;

namespace Fvrl.Models;

/// <summary>
/// How a visit's true length follows from its <see cref="Visit.Time"/>. A long-run average needs only the mean, but the
/// state at a given time depends on the whole law.
/// </summary>
internal enum HoldingLaw
{
    /// <summary>The time is the length itself.</summary>
    AsGiven,

    /// <summary>Exponential with that mean, as in a CTMC.</summary>
    Exponential,

    /// <summary>A whole number of steps, geometric with that mean: a DTMC whose self-loops are left out.</summary>
    Geometric,
}

/// <summary>Draws from those laws.</summary>
internal static class HoldingLaws
{
    /// <summary>The true length of a visit.</summary>
    public static double Draw(this HoldingLaw law, double time, RandomStream random) => law switch
    {
        HoldingLaw.Exponential => time * random.NextExponential(),
        HoldingLaw.Geometric =>
            time <= 1 ? 1 : Math.Ceiling(random.NextExponential() / -SpecialFunctions.Log1p(-1 / time)),
        _ => time,
    };
}
