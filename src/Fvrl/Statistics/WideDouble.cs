namespace Fvrl.Statistics;

/// <summary>A double with an exponent of its own, Mantissa × 2^Exponent, for products that would underflow.</summary>
internal readonly record struct WideDouble
{
    public WideDouble(double mantissa, int exponent = 0)
    {
        int shift = mantissa == 0 || !double.IsFinite(mantissa) ? 0 : Math.ILogB(mantissa);
        (Mantissa, Exponent) = (Math.ScaleB(mantissa, -shift), exponent + shift);
    }

    public double Mantissa { get; }

    public int Exponent { get; }

    public double Value => Math.ScaleB(Mantissa, Exponent);

    /// <summary>The natural logarithm of the magnitude.</summary>
    public double Log => Math.Log(Math.Abs(Mantissa)) + (Exponent * Math.Log(2));

    public static WideDouble operator *(WideDouble left, double right) => new(left.Mantissa * right, left.Exponent);

    public static WideDouble operator *(WideDouble left, WideDouble right) =>
        new(left.Mantissa * right.Mantissa, left.Exponent + right.Exponent);

    public static WideDouble operator /(WideDouble left, WideDouble right) =>
        new(left.Mantissa / right.Mantissa, left.Exponent - right.Exponent);

    public static WideDouble operator -(WideDouble left, WideDouble right) => left + (right * -1);

    /// <summary>e^x. Below e^−1e8 it is 0, so that products keep their exponents in range.</summary>
    public static WideDouble Exp(double x)
    {
        double twos = Math.Floor(x / Math.Log(2));
        return x < -1e8 ? default : new(Math.Exp(x - (twos * Math.Log(2))), (int)twos);
    }

    public static WideDouble operator +(WideDouble left, WideDouble right)
    {
        if (left.Mantissa == 0 || right.Mantissa == 0)
        {
            return left.Mantissa == 0 ? right : left;
        }

        int top = Math.Max(left.Exponent, right.Exponent);
        return new(
            Math.ScaleB(left.Mantissa, left.Exponent - top) + Math.ScaleB(right.Mantissa, right.Exponent - top), top);
    }

    /// <summary>This as a share of another, non-zero, number.</summary>
    public double Over(WideDouble whole) => Math.ScaleB(Mantissa / whole.Mantissa, Exponent - whole.Exponent);
}
