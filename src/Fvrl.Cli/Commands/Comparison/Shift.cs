using Fvrl.Statistics;
using MathNet.Numerics.Distributions;

namespace Fvrl.Cli.Commands.Comparison;

/// <summary>Welch's test of two stated values.</summary>
/// <param name="Share">The change, as a share of the old value's magnitude.</param>
/// <param name="Z">The change in standard errors, carried over to the normal law and held within ±37.</param>
/// <param name="IsSignificant">Whether chance does not explain it.</param>
/// <param name="Detectable">A change that would have been caught nine times in ten, as a share.</param>
internal sealed record Shift(double Share, double Z, bool IsSignificant, double Detectable)
{
    /// <summary>The share by which exact answers may differ between builds and machines.</summary>
    public const double Rounding = 1e-9;

    private const double Power = 0.9;

    /// <summary>The test, or null if either lacks a value or an error.</summary>
    /// <param name="old">One value.</param>
    /// <param name="now">The other.</param>
    /// <param name="falseAlarmRate">Of this test alone.</param>
    /// <param name="slack">The share by which the two true values may differ anyway.</param>
    /// <param name="mayCrossZero">Whether errors are added to the value, rather than being in proportion to it.</param>
    public static Shift? Between(
        StatedValue old, StatedValue now, double falseAlarmRate, double slack, bool mayCrossZero)
    {
        if (old is not { Value: { } a, Error: { } errorA } || now is not { Value: { } b, Error: { } errorB })
        {
            return null;
        }

        // On the logarithmic scale, rough estimates that are decades apart still differ by many errors.
        bool isLog = !mayCrossZero && double.IsFinite(a.Log10 - b.Log10)
            && double.IsNegative(a.Value) == double.IsNegative(b.Value);
        Figure unit = Figure.FromLog10(
            new[] { a, b, errorA, errorB }.Max(each => each.Log10) is var top && double.IsFinite(top) ? top : 0);
        double change = isLog
            ? (b.Log10 - a.Log10) * Math.Log(10) * (double.IsNegative(a.Value) ? -1 : 1)
            : b.Over(unit) - a.Over(unit);
        double first = Math.Pow(errorA.Over(isLog ? a : unit), 2), second = Math.Pow(errorB.Over(isLog ? b : unit), 2);
        double size = isLog ? 1 : Math.Abs(a.Over(unit));
        double variance = Math.Clamp(first + second, 1e-100, 1e100), error = Math.Sqrt(variance);
        double degrees = Math.Clamp(
            1 / ((Math.Pow(first / variance, 2) / old.Degrees) + (Math.Pow(second / variance, 2) / now.Degrees)),
            1,
            1e6);
        degrees = double.IsNaN(degrees) ? 1 : degrees;

        double allowed = (slack + Rounding) * size, critical = Student.Quantile(falseAlarmRate, degrees);
        double detectable = allowed
            + (error
                * (critical + (Normal.InvCDF(0, 1, Power) * Math.Sqrt(1 + (critical * critical / (2 * degrees))))));
        double tail = Student.Tail(change / error, degrees);
        return new Shift(
            (b.Over(a) - 1) * (double.IsNegative(a.Value) ? -1 : 1),
            double.CopySign(Normal.InvCDF(0, 1, Math.Max(1e-299, tail)), change),
            Math.Abs(change) > allowed + (critical * error),
            isLog ? Math.Exp(detectable) - 1 : detectable / size);
    }
}
