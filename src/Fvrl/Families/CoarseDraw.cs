using Fvrl.Random;

namespace Fvrl.Families;

/// <summary>
/// Kernels choose a branch with 24 random bits and single precision, which is twice as fast as double, but would
/// misstate a rare branch. So a draw that falls within rounding of a boundary between branches, about one in a million,
/// gets 29 more bits and is settled in double precision. Every branch then has its chance to within 1e-16.
/// </summary>
internal static class CoarseDraw
{
    /// <summary>The spacing of 24-bit draws on [0, 1), which is also a float's relative rounding error.</summary>
    public const float Unit = 1f / (1 << 24);

    /// <summary>
    /// In units, how near a boundary is too near: the draw's own width, and the rounding of so many rates.
    /// </summary>
    public static float Margin(int terms) => 8 + (4 * terms);

    /// <summary>Whether sums and products of ratios of this size keep their digits in single precision.</summary>
    public static bool Suits(double ratio) => ratio is > 1e-12 and < 1e12;

    public static double Value(uint draw) => (draw >> 8) * (double)Unit;

    /// <summary>A uniform draw with 53 bits that begins with the coarse one's 24.</summary>
    public static double Refine(uint draw, RandomStream random) =>
        (((long)(draw >> 8) << 29) | (long)(random.Generator.Next() >> 35)) * (1.0 / (1L << 53));
}
