namespace Fvrl.Statistics;

/// <summary>exp(x) − 1 to full precision near 0, which neither .NET's nor Math.NET's gives.</summary>
internal static class Exponential
{
    public static double MinusOne(double x) =>
        Math.Abs(x) < 1 ? 2 * Math.Sinh(x / 2) * Math.Exp(x / 2) : Math.Exp(x) - 1;
}
