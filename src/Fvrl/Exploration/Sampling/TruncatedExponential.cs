using Fvrl.Random;
using Fvrl.Statistics;
using MathNet.Numerics;

namespace Fvrl.Exploration.Sampling;

/// <summary>
/// The law on (0, width) whose density is proportional to exp(−rate × y). The rate may have either sign.
/// </summary>
internal readonly record struct TruncatedExponential(double Rate, double Width)
{
    public double Mean => IsFlat ? Width / 2 : (1 / Rate) - (Width / Exponential.MinusOne(Rate * Width));

    private bool IsFlat => Math.Abs(Rate * Width) < 1e-9;

    // The chance that the law before truncation, measured from its heavier end, lies within the width.
    private double Kept => -Exponential.MinusOne(-Math.Abs(Rate) * Width);

    public double Draw(RandomStream random)
    {
        double draw = random.NextDouble();
        double distance = IsFlat ? draw * Width : -SpecialFunctions.Log1p(-draw * Kept) / Math.Abs(Rate);
        return Math.Clamp(Rate >= 0 ? distance : Width - distance, Width * 1e-100, Math.BitDecrement(Width));
    }

    public double DensityLn(double at) =>
        IsFlat ? -Math.Log(Width) : Math.Log(Math.Abs(Rate) / Kept) - (Rate * (Rate >= 0 ? at : at - Width));

    /// <summary>The logarithm of the chance that a draw rounds up to a whole number.</summary>
    public double MassLn(double whole) => DensityLn(whole) - new TruncatedExponential(Rate, 1).DensityLn(1);
}
