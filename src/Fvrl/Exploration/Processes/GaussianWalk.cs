using Fvrl.Exploration.Processes;
using Fvrl.Models;
using static System.FormattableString;

namespace Fvrl.Exploration;

/// <summary>
/// A walk with one normal step in each unit of time. It has no values between its steps; the <see cref="LevyProcess"/>
/// with the same drift and volatility is the one that can also cross there.
/// </summary>
public sealed class GaussianWalk : BarrierProcess
{
    /// <summary>Describes the walk.</summary>
    /// <param name="drift">The mean of a step. Negative.</param>
    /// <param name="volatility">The standard deviation of a step. Positive.</param>
    /// <exception cref="ModelException">A value is out of range.</exception>
    public GaussianWalk(double drift, double volatility)
    {
        Drift = drift >= 0
            ? throw NoRoot(Invariant($"its drift is {drift}, which is not negative"))
            : -CheckPositive(-drift, "size of the drift");
        Volatility = CheckNotNegative(volatility, "volatility") > 0
            ? volatility
            : throw NoRoot("with no volatility it has no way up");
        Plain = new GaussianLaw(this, [drift]);
    }

    /// <summary>The mean of a step.</summary>
    public double Drift { get; }

    /// <summary>The standard deviation of a step.</summary>
    public double Volatility { get; }

    /// <inheritdoc/>
    public override double CramerExponent => -2 * Drift / (Volatility * Volatility);

    internal override PathLaw Plain { get; }

    internal override bool IsDiscrete => true;

    internal override double Cumulant(double tilt) => tilt * (Drift + (Volatility * Volatility * tilt / 2));

    internal override double Slope(double tilt) => Drift + (Volatility * Volatility * tilt);

    internal override PathLaw Tilted(double gap, double time)
    {
        double steps = Math.Floor(time), speed = Math.Max(-Drift, gap / steps);
        if (speed - Drift <= Volatility)
        {
            return new GaussianLaw(this, [speed]);
        }

        // Under a strong tilt the paths that matter land just on the barrier, after a whole number of steps, and the
        // usual speed may overshoot it every time. So the two nearest whole numbers are aimed at too.
        double Aim(double count) => Math.Max(Volatility / 2, gap / Math.Clamp(count, 1, steps));
        return new GaussianLaw(this, [speed, Aim(Math.Floor(gap / speed)), Aim(Math.Ceiling(gap / speed))]);
    }
}
