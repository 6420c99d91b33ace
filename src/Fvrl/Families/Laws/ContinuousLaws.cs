using Fvrl.Models;
using MathNet.Numerics;
using MathNet.Numerics.RootFinding;

namespace Fvrl.Families.Laws;

internal sealed class ExponentialLaw(double mean) : TimeLaw(mean, 1)
{
    internal override double TimeAt(double survival) => -Mean * Math.Log(survival);

    internal override double Hazard(double time) => time / Mean;
}

internal sealed class UniformLaw(double low, double high)
    : TimeLaw((low + high) / 2, (high - low) / (Math.Sqrt(3) * (low + high)))
{
    internal override double Longest => high;

    internal override double TimeAt(double survival) => high - ((high - low) * survival);

    // The least positive double stands for the chance of 0 at the end, which rounding may reach.
    internal override double Hazard(double time) =>
        -Math.Log(Math.Clamp((high - time) / (high - low), double.Epsilon, 1));
}

internal sealed class ParetoLaw(double mean, double shape)
    : TimeLaw(mean, shape > 2 ? 1 / Math.Sqrt(shape * (shape - 2)) : double.PositiveInfinity)
{
    private double Least => Mean * (shape - 1) / shape;

    internal override double TailIndex => shape;

    internal override double TimeAt(double survival) => Least * Math.Pow(survival, -1 / shape);

    internal override double Hazard(double time) => shape * Math.Log(Math.Max(1, time / Least));
}

internal sealed class LognormalLaw(double mean, double cv) : TimeLaw(mean, cv)
{
    private readonly double median = mean / Math.Sqrt(1 + (cv * cv)), spread = Math.Sqrt(2 * Math.Log(1 + (cv * cv)));

    internal override double TimeAt(double survival) =>
        median * Math.Exp(spread * SpecialFunctions.ErfcInv(2 * survival));

    internal override double Hazard(double time) => Math.Log(time / median) / spread is var score && score < 0
        ? SmallChance.Hazard(SpecialFunctions.Erfc(-score) / 2)
        : -Math.Log(SpecialFunctions.Erfc(score) / 2);
}

internal sealed class WeibullLaw : TimeLaw
{
    private readonly double shape, scale;

    // 1 + cv² = Γ(1 + 2 / shape) / Γ(1 + 1 / shape)². The bracket holds every variation that a law may have.
    public WeibullLaw(double mean, double cv)
        : base(mean, cv)
    {
        double Excess(double inverse) => SpecialFunctions.GammaLn(1 + (2 * inverse))
            - (2 * SpecialFunctions.GammaLn(1 + inverse)) - Math.Log(1 + (cv * cv));
        shape = 1 / Brent.FindRoot(Excess, 1e-3, 20, 1e-13, 200);
        scale = mean / SpecialFunctions.Gamma(1 + (1 / shape));
    }

    internal override double TimeAt(double survival) => scale * Math.Pow(-Math.Log(survival), 1 / shape);

    internal override double Hazard(double time) => Math.Pow(time / scale, shape);
}

/// <summary>A law whose times are found from its hazard by bisection.</summary>
internal abstract class InvertedLaw(double mean, double cv) : TimeLaw(mean, cv)
{
    // In the logarithm of time over the mean. No time that matters lies outside, and 48 halvings leave 1e-12.
    private const double Lowest = -230, Highest = 20;
    private const int Halvings = 48;

    internal sealed override double TimeAt(double survival)
    {
        (double low, double high, double hazard) = (Lowest, Highest, -Math.Log(survival));
        for (int halving = 0; halving < Halvings; halving++)
        {
            double middle = (low + high) / 2;
            (low, high) = Hazard(Mean * Math.Exp(middle)) < hazard ? (middle, high) : (low, middle);
        }

        return Mean * Math.Exp(high);
    }
}

internal sealed class GammaLaw(double mean, double cv) : InvertedLaw(mean, cv)
{
    private readonly double shape = 1 / (cv * cv);

    internal override double Hazard(double time)
    {
        double scaled = shape * time / Mean;
        return scaled < Math.Max(shape, 1)
            ? SmallChance.Hazard(Below(scaled))
            : -Math.Log(SpecialFunctions.GammaUpperRegularized(shape, scaled));
    }

    // The library takes an argument under 1e-15 for 0, where a small shape has much of its mass.
    private double Below(double scaled) => scaled < 1e-14
        ? Math.Exp((shape * Math.Log(scaled)) - SpecialFunctions.GammaLn(shape + 1))
        : SpecialFunctions.GammaLowerRegularized(shape, scaled);
}

internal sealed class HyperexponentialLaw(double mean, double cv) : InvertedLaw(mean, cv)
{
    private readonly double slowShare = (1 - Math.Sqrt(((cv * cv) - 1) / ((cv * cv) + 1))) / 2;

    // A phase with chance p has rate 2 p / mean. The slow one is factored out, so that nothing underflows.
    internal override double Hazard(double time)
    {
        double slow = 2 * slowShare * time / Mean, gap = 2 * (1 - (2 * slowShare)) * time / Mean;
        return slow + SmallChance.Hazard(-(1 - slowShare) * Statistics.Exponential.MinusOne(-gap));
    }
}

internal static class SmallChance
{
    /// <summary>−log(1 − chance), which keeps its digits where the chance is tiny.</summary>
    public static double Hazard(double chance) => chance < 1e-8 ? chance : -Math.Log(1 - chance);
}
