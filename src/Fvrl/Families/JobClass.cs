namespace Fvrl.Models;

/// <summary>One class of jobs in a <see cref="LossNetwork"/>.</summary>
/// <param name="ArrivalRate">λ.</param>
/// <param name="ServiceRate">μ, of one job.</param>
public sealed record JobClass(double ArrivalRate, double ServiceRate)
{
    /// <summary>The units that a job holds, from 1 to the network's capacity.</summary>
    public int Size { get; init; } = 1;

    /// <summary>The most jobs of this class, at least 0. Null for all that fit.</summary>
    public int? Threshold { get; init; }

    /// <summary>The cost of a lost job, at least 0.</summary>
    public double RejectionCost { get; init; } = 1;

    /// <summary>A name for people to read.</summary>
    public string? Name { get; init; }
}
