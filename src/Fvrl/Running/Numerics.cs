using Fvrl.Random;
using static System.FormattableString;

namespace Fvrl.Running;

/// <summary>
/// Tells this build's numerics from another's. A plan that was saved under other numerics is only ever read, to judge
/// the replications that were saved with it. Nothing is simulated from it.
/// </summary>
internal static class Numerics
{
    /// <summary>
    /// Raise it with any change to what a seed gives or a plan means: a pilot, a level, a kernel, or a learner's steps.
    /// The first release saved none, which reads as 0.
    /// </summary>
    public const int Revision = 4;

    public const string UncheckedModel =
        "The saved run is from a build with other numerics, so a change to the model may have gone unnoticed.";

    private const int Draws = 64;

    /// <summary>A digest of the generator and the maths library, which may differ within one revision.</summary>
    public static string Arithmetic { get; } = Probe();

    private static string Probe()
    {
        var random = new RandomStream(1);
        long digest = 0;
        for (int i = 0; i < Draws; i++)
        {
            double value = Math.Pow(random.NextExponential(), Math.Exp(random.NextDouble()));
            digest = long.RotateLeft(digest, 1) ^ BitConverter.DoubleToInt64Bits(value);
        }

        return Invariant($"{digest:x16}");
    }
}
