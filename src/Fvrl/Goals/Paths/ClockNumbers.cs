using System.Runtime.CompilerServices;

namespace Fvrl.Goals.Paths;

/// <summary>
/// What a level may learn of a path with a deadline: the share of its time that is left, the logarithm of that, and the
/// logarithm of its weight.
/// </summary>
internal readonly struct ClockNumbers(double horizon)
{
    public static readonly string[] Names = ["time left", "time left", "weight"];

    // The logarithm is cut off where the share of the time that is left no longer matters.
    private const double LeastShareLeft = 1e-6;

    /// <summary>Writes one of the numbers for each of some paths.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Read(ReadOnlySpan<PathState> paths, int number, Span<float> values)
    {
        double perTime = 1 / horizon;
        for (int i = 0; i < paths.Length; i++)
        {
            ref readonly PathState path = ref paths[i];
            double left = path.IsFresh ? 1 : double.MaxNative(0, 1 - (path.Time * perTime));
            values[i] = (float)(number == 0 ? left
                : number == 1 ? RoughLog(left + LeastShareLeft)
                : path.IsFresh ? 0
                : RoughLog(path.Weight));
        }
    }

    // The exponent, and a parabola in the fraction. It rises, and is within 0.006 of the logarithm: enough for a level.
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static double RoughLog(double value)
    {
        const long One = 1023L << 52, Fraction = (1L << 52) - 1;
        const double Unit = 1.0 / (1L << 52), Bulge = 0.3466, LogOfTwo = 0.6931471805599453;
        long bits = BitConverter.DoubleToInt64Bits(value);
        double fraction = (bits & Fraction) * Unit;
        return (((bits - One) * Unit) + (Bulge * fraction * (1 - fraction))) * LogOfTwo;
    }
}
