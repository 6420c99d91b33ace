using Fvrl.Exploration.Arithmetic;
using Fvrl.Exploration.Processes;
using Fvrl.Models;
using static System.FormattableString;

namespace Fvrl.Exploration;

/// <summary>
/// A random walk or Lévy process Z that starts at 0, drifts down, and has a way up, so that ψ(s) = log E exp(s Z₁) has
/// a positive root. Immutable, and safe to share between threads.
/// </summary>
public abstract class BarrierProcess
{
    internal const long MostCopies = 1_000_000_000_000_000;
    private const double Smallest = 1e-30, Largest = 1e30;

    internal BarrierProcess()
    {
    }

    /// <summary>λ*, the positive root of ψ. The chance of ever passing x decays as exp(−λ* x).</summary>
    public abstract double CramerExponent { get; }

    /// <summary>ψ′(λ*). A path that passes x takes about x divided by this.</summary>
    public double PassageSpeed => Slope(CramerExponent);

    /// <summary>The process's own law, untilted.</summary>
    internal abstract PathLaw Plain { get; }

    /// <summary>Whether it moves only at whole times.</summary>
    internal virtual bool IsDiscrete => false;

    /// <summary>
    /// The number of copies that is best for a distant barrier: the largest N below budget × ψ′(λ*) / barrier, and at
    /// least 1. For a near barrier the best is somewhat different, and a sweep finds it.
    /// </summary>
    /// <exception cref="ModelException">The barrier or the budget is not positive, or is beyond its limit.</exception>
    public long BestCopies(double barrier, double budget)
    {
        CheckGoal(barrier, budget);
        double threshold = Math.Min(budget / barrier * PassageSpeed, MostCopies);
        double nearest = Math.Round(threshold);
        bool isTie = Math.Abs(threshold - nearest) <= 1e-10 * threshold;
        return Math.Max(1, (long)(isTie ? nearest - 1 : threshold));
    }

    internal static void CheckGoal(double barrier, double budget)
    {
        CheckPositive(barrier, "barrier", 1e15);
        CheckPositive(budget, "budget", 1e18);
    }

    internal static double CheckPositive(double value, string name, double largest = Largest) =>
        value >= Smallest && value <= largest ? value : throw new ModelException(value > 0
            ? Invariant($"The {name} is {value}; it must be from {Smallest} to {largest}.")
            : Invariant($"The {name} is {value}; it must be positive."));

    internal static double CheckNotNegative(double value, string name) => value switch
    {
        0 => 0,
        > 0 => CheckPositive(value, name),
        _ => throw new ModelException(Invariant($"The {name} is {value}; it must not be negative.")),
    };

    internal static ModelException NoRoot(string cause) => new($"The process has no Cramér root: {cause}.");

    /// <summary>ψ(s).</summary>
    internal abstract double Cumulant(double tilt);

    /// <summary>ψ′(s), the mean speed under tilt s. Infinite where ψ is.</summary>
    internal abstract double Slope(double tilt);

    /// <summary>
    /// A law under which rising by <paramref name="gap"/> within the time is common. It must be possible.
    /// </summary>
    internal abstract PathLaw Tilted(double gap, double time);

    /// <summary>
    /// Says why the process cannot rise by <paramref name="gap"/> within the time, or null if it can.
    /// </summary>
    internal virtual string? Obstacle(double gap, double time) =>
        IsDiscrete && time < 1 ? Invariant($"a time of {time:G6} does not allow one step") : null;

    /// <summary>λ*, or where that would arrive late, the stronger tilt that arrives on time.</summary>
    internal double TiltFor(double gap, double time) =>
        gap / time <= PassageSpeed ? CramerExponent : Roots.LastBelow(Slope, gap / time, CramerExponent);

    /// <summary>
    /// The logarithm of Chernoff's bound on the chance to rise by <paramref name="gap"/> within the time.
    /// </summary>
    internal virtual double BoundLn(double gap, double time)
    {
        double tilt = TiltFor(gap, time);
        return (tilt > CramerExponent ? time * Math.Max(0, Cumulant(tilt)) : 0) - (tilt * gap);
    }
}
