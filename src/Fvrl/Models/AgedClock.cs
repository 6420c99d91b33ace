using Fvrl.Random;
using MathNet.Numerics.RootFinding;

namespace Fvrl.Models;

/// <summary>
/// A clock whose time is not exponential, for a simulator that keeps its <i>age</i> in the state and not its end. Each
/// step looks only a short span ahead, with a fresh draw. A very long time is then many likely steps, which the ladder
/// can split, and not one draw too rare to be made. Immutable, and safe to share between threads.
/// </summary>
public sealed class AgedClock
{
    private readonly Func<double, double> logSurvival;

    /// <summary>Makes the clock of a law.</summary>
    /// <param name="logSurvival">
    /// The natural logarithm of the chance to last longer than a time: 0 at time 0, never rising, and negative infinity
    /// where the chance is 0. For a Pareto law from 1, it is <c>t => -shape * Math.Log(Math.Max(1, t))</c>.
    /// </param>
    public AgedClock(Func<double, double> logSurvival)
    {
        ArgumentNullException.ThrowIfNull(logSurvival);
        this.logSurvival = logSurvival;
    }

    /// <summary>
    /// The time until the clock rings, or null if it outlasts the span. Then add the span to its age.
    /// </summary>
    /// <param name="age">How long the clock has run, at least 0.</param>
    /// <param name="span">How far to look ahead: finite, and at least 0.</param>
    /// <param name="random">The step's stream.</param>
    /// <exception cref="ModelException">The law gave NaN.</exception>
    public double? RingsWithin(double age, double span, RandomStream random)
    {
        ArgumentNullException.ThrowIfNull(random);
        if (!(age >= 0 && span >= 0 && double.IsFinite(age + span)))
        {
            throw new ArgumentOutOfRangeException(nameof(span), "The age and the span must be finite, and at least 0.");
        }

        // It rings when its cumulative hazard has grown by an exponential amount.
        double end = At(age) - random.NextExponential();
        if (At(age + span) > end)
        {
            return null;
        }

        double Left(double time) => Math.Max(-1e300, At(age + time) - end);
        return double.IsInfinity(end) || span == 0 ? 0
            : Brent.TryFindRoot(Left, 0, span, 1e-10 * span, 30, out double root) ? root
            : Bisect(Left, span);
    }

    // Brent's method wants a zero, which a law with an atom, such as a fixed time, steps over.
    private static double Bisect(Func<double, double> left, double span)
    {
        (double low, double high) = (0, span);
        for (int halving = 0; halving < 50; halving++)
        {
            double middle = (low + high) / 2;
            (low, high) = left(middle) > 0 ? (middle, high) : (low, middle);
        }

        return high;
    }

    private double At(double time) => logSurvival(time) is var log && !double.IsNaN(log)
        ? log
        : throw new ModelException(FormattableString.Invariant($"The clock's log survival at {time} is NaN."));
}
