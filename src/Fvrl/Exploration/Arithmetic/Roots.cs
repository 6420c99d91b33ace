namespace Fvrl.Exploration.Arithmetic;

/// <summary>Solves increasing functions whose scale is unknown, and which may be infinite beyond a pole.</summary>
internal static class Roots
{
    private const double Highest = 1e120;

    /// <summary>
    /// The last double from <paramref name="from"/> (not negative) at which the function is below the target. Positive
    /// doubles are ordered as their bits are, so halving the bits takes 64 steps at any scale.
    /// </summary>
    public static double LastBelow(Func<double, double> increasing, double target, double from)
    {
        long low = BitConverter.DoubleToInt64Bits(from), high = BitConverter.DoubleToInt64Bits(Highest);
        while (high - low > 1)
        {
            long middle = low + ((high - low) / 2);
            (low, high) = increasing(BitConverter.Int64BitsToDouble(middle)) < target ? (middle, high) : (low, middle);
        }

        return BitConverter.Int64BitsToDouble(low);
    }
}
