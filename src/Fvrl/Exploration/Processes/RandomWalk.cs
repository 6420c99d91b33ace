using Fvrl.Exploration.Processes;
using Fvrl.Models;
using MathNet.Numerics;
using static System.FormattableString;

namespace Fvrl.Exploration;

/// <summary>A walk with one step of +1 or −1 in each unit of time.</summary>
public sealed class RandomWalk : BarrierProcess
{
    /// <summary>Describes the walk.</summary>
    /// <param name="upProbability">p, above 0 and below 1/2.</param>
    /// <exception cref="ModelException">It is not.</exception>
    public RandomWalk(double upProbability)
    {
        UpProbability = upProbability switch
        {
            0 => throw NoRoot("with an up probability of 0 it has no way up"),
            > 0 and < 0.5 => CheckPositive(upProbability, "up probability"),
            >= 0.5 and <= 1 => throw NoRoot(Invariant(
                $"with an up probability of {upProbability} its drift is not negative. It must be below 0.5")),
            _ => throw new ModelException(Invariant(
                $"The up probability is {upProbability}; it must be between 0 and 0.5.")),
        };
        CramerExponent = SpecialFunctions.Log1p((1 - (2 * upProbability)) / upProbability);
        Plain = new WalkLaw(upProbability, upProbability, 1 - upProbability);
    }

    /// <summary>p, the chance that a step is +1.</summary>
    public double UpProbability { get; }

    /// <inheritdoc/>
    public override double CramerExponent { get; }

    internal override PathLaw Plain { get; }

    internal override bool IsDiscrete => true;

    internal override double Cumulant(double tilt) =>
        tilt + Math.Log(UpProbability + ((1 - UpProbability) * Math.Exp(-2 * tilt)));

    internal override double Slope(double tilt) => Math.Tanh(tilt - (CramerExponent / 2));

    internal override string? Obstacle(double gap, double time) => base.Obstacle(gap, time) ?? (Math.Ceiling(gap) > time
        ? Invariant($"the barrier is {Math.Ceiling(gap)} steps away, and a copy has time for {Math.Floor(time)}")
        : null);

    internal override PathLaw Tilted(double gap, double time)
    {
        // Cramér's tilt swaps the two chances. A stronger one spends on falls just the steps that can be spared.
        double rises = Math.Ceiling(gap), falls = Math.Floor((Math.Floor(time) - rises) / 2);
        double down = Math.Min(UpProbability, falls / (rises + (2 * falls)));
        return new WalkLaw(UpProbability, 1 - down, down);
    }

    internal override double BoundLn(double gap, double time) => Math.Ceiling(gap) >= Math.Floor(time) - 1
        ? Math.Ceiling(gap) * Math.Log(UpProbability)
        : base.BoundLn(Math.Ceiling(gap), Math.Floor(time));
}
