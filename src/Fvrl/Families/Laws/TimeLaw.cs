using Fvrl.Families.Laws;
using static System.FormattableString;

namespace Fvrl.Models;

/// <summary>
/// The law of a gap between arrivals, of a service, or of a job's patience. Immutable, and safe to share between
/// threads. Each factory throws a <see cref="ModelException"/> for a value out of range. A mean is from 1e-100 to
/// 1e100, and a coefficient of variation (the standard deviation over the mean) from 0.01 to 100.
/// </summary>
public abstract class TimeLaw
{
    // Outside these, the gamma function loses its digits.
    private const double LeastVariation = 0.01, MostVariation = 100;

    private protected TimeLaw(double mean, double variation) =>
        (Mean, Variation) = (Limits.CheckRate(mean, "mean time"), variation);

    /// <summary>The mean.</summary>
    public double Mean { get; }

    /// <summary>The standard deviation over the mean. Infinite for a Pareto law whose shape is 2 or less.</summary>
    public double Variation { get; }

    /// <summary>
    /// Whether the law has no memory. Three other families hold the exponential, at a variation of 1.
    /// </summary>
    public bool IsExponential => this is ExponentialLaw;

    /// <summary>The largest time, or infinity.</summary>
    internal virtual double Longest => double.PositiveInfinity;

    /// <summary>The order from which the moments are infinite.</summary>
    internal virtual double TailIndex => double.PositiveInfinity;

    internal ClockStages Stages => field ??= new ClockStages(this);

    /// <summary>The exponential law.</summary>
    public static TimeLaw Exponential(double mean) => new ExponentialLaw(mean);

    /// <summary>Always the same time.</summary>
    public static TimeLaw Fixed(double time) => new MeasuredLaw([Limits.CheckRate(time, "mean time")]);

    /// <summary>The gamma law of shape 1 / cv². It is Erlang's where that is whole.</summary>
    public static TimeLaw Gamma(double mean, double cv) => cv == 1 ? Exponential(mean) : new GammaLaw(mean, Check(cv));

    /// <summary>The law whose logarithm is normal. The mean is that of the time, and not of its logarithm.</summary>
    public static TimeLaw Lognormal(double mean, double cv) => new LognormalLaw(mean, Check(cv));

    /// <summary>Weibull's law, whose tail is heavier than the exponential where cv is above 1.</summary>
    public static TimeLaw Weibull(double mean, double cv) =>
        cv == 1 ? Exponential(mean) : new WeibullLaw(mean, Check(cv));

    /// <summary>A mixture of two exponential phases, each of which makes half of the mean. cv is at least 1.</summary>
    public static TimeLaw Hyperexponential(double mean, double cv) =>
        cv == 1 ? Exponential(mean) : new HyperexponentialLaw(mean, Check(cv, least: 1));

    /// <summary>
    /// Pareto's law: the chance of more than t is (least / t)^shape, from least = mean × (shape − 1) / shape.
    /// </summary>
    public static TimeLaw Pareto(double mean, double shape) => shape > 1 && double.IsFinite(shape)
        ? new ParetoLaw(mean, shape)
        : throw new ModelException(
            Invariant($"The shape of the Pareto law is {shape}. Its mean is finite only for a shape above 1."));

    /// <summary>The uniform law between two times.</summary>
    public static TimeLaw Uniform(double low, double high) =>
        !(low >= 0 && high >= low)
            ? throw new ModelException(
                Invariant($"The uniform law is from {low} to {high}; it needs 0 <= low <= high."))
            : low == high ? Fixed(low)
            : new UniformLaw(low, high);

    /// <summary>Each of some measured times, with equal chance. It never gives more than the largest.</summary>
    public static TimeLaw Measured(IEnumerable<double> times)
    {
        double[] sorted = [.. times];
        Array.Sort(sorted);
        return sorted.Length > 0 && sorted[0] >= 0 && sorted[^1] is > 0 and < double.PositiveInfinity
            ? new MeasuredLaw(sorted)
            : throw new ModelException("Measured times must be finite and at least 0, and one must be above 0.");
    }

    /// <summary>The time that is outlasted with a chance in (0, 1].</summary>
    internal abstract double TimeAt(double survival);

    /// <summary>
    /// The cumulative hazard up to and with a time. Taken where a clock rings or is stopped, its mean is the chance
    /// that the clock rang.
    /// </summary>
    internal abstract double Hazard(double time);

    /// <summary>−log of the chance to outlast a time. It differs from the hazard only for a law with atoms.</summary>
    internal virtual double Rarity(double time) => Hazard(time);

    private static double Check(double cv, double least = LeastVariation) => cv >= least && cv <= MostVariation
        ? cv
        : throw new ModelException(
            Invariant(
                $"The coefficient of variation is {cv}; for this law it must be from {least} to {MostVariation}."));
}
