using static System.FormattableString;

namespace Fvrl.Models;

/// <summary>What a queue pays to turn a job away: a constant, or scale × (1 + base^(jobs − reference)).</summary>
public sealed record RejectionCost
{
    private RejectionCost(double scale, double? growthBase, double reference) =>
        (Scale, Base, Reference) = (Limits.CheckCost(scale, "rejection cost"), growthBase, reference);

    /// <summary>The constant cost, or the factor before a growing one.</summary>
    public double Scale { get; }

    /// <summary>The factor by which the growing part rises with each job; null for a constant cost.</summary>
    public double? Base { get; }

    /// <summary>The number of jobs at which the growing part equals the constant part.</summary>
    public double Reference { get; }

    /// <summary>The same cost, at least 0, whatever the queue holds.</summary>
    public static RejectionCost Constant(double cost) => new(cost, null, 0);

    /// <summary>A cost that grows with the jobs present, so that some finite capacity is best.</summary>
    public static RejectionCost Exponential(double scale, double growthBase, double reference) =>
        growthBase > 0 && double.IsFinite(growthBase) && double.IsFinite(reference)
            ? new(scale, growthBase, reference)
            : throw new ModelException(Invariant(
                $"The rejection cost has base {growthBase} and reference {reference}; both must be finite, and the ")
                + Invariant($"base positive."));

    /// <summary>The cost of a rejection with so many jobs present. Infinite if it overflows.</summary>
    public double At(int jobs) =>
        Base is { } growth && Scale > 0 ? Scale * (1 + Math.Pow(growth, jobs - Reference)) : Scale;
}
