using Fvrl.Models;
using static System.FormattableString;
using static Fvrl.Running.OptionChecks;

namespace Fvrl.Estimation;

/// <summary>Options of <see cref="FlemingViot"/>. What is null is chosen as appendix D of the paper says.</summary>
public sealed record FlemingViotOptions
{
    /// <summary>J. By default, the levels that hold all but about 1.5% of the time.</summary>
    public AbsorptionSet? Absorption { get; init; }

    /// <summary>N, at least 2.</summary>
    public int? Particles { get; init; }

    /// <summary>
    /// T, the length of the plain run that measures the cycle time: in mean gaps between arrivals for a queue or a loss
    /// network, and in the model's own time otherwise.
    /// </summary>
    public double? Arrivals { get; init; }

    /// <summary>B, the transitions of that run before anything counts.</summary>
    public long BurnIn { get; init; } = 20;

    /// <summary>M₀. A replication with no more cycles than this gives no estimate.</summary>
    public int LeastCycles { get; init; } = 5;

    /// <summary>ε_φ, the relative error of the conditioned law that N is sized for.</summary>
    public double ParticleError { get; init; } = 0.6;

    /// <summary>ε_ET, the relative error of the mean cycle time that T is sized for.</summary>
    public double CycleError { get; init; } = 0.1;

    /// <summary>Refuses fewer than two particles, or more than fit in a gigabyte.</summary>
    internal static void CheckParticles(int count, Population population)
    {
        long most = (1L << 30) / ((2 * population.BytesPerState) + 48);
        Require(count >= 2 && count <= most, nameof(Particles), Invariant($"from 2 to {most:N0} for this model"));
    }

    internal void Validate(Population population)
    {
        Absorption?.CheckFits(population);
        CheckParticles(Particles ?? 2, population);
        Require(Arrivals is null or (> 0 and < double.PositiveInfinity), nameof(Arrivals), "a positive number");
        Require(BurnIn >= 0, nameof(BurnIn), "at least 0");
        Require(LeastCycles >= 0, nameof(LeastCycles), "at least 0");
        Require(ParticleError > 0, nameof(ParticleError), "positive");
        Require(CycleError > 0, nameof(CycleError), "positive");
    }
}
