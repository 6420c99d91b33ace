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

    /// <summary>The names of the links on each of which a job holds its units. Null where there is one link.</summary>
    public IReadOnlyList<string>? Route { get; init; }

    /// <summary>The units that must stay free on each link of its route for a job to be admitted, at least 0.</summary>
    public int Reserve { get; init; }

    /// <summary>A name for people to read.</summary>
    public string? Name { get; init; }
}
