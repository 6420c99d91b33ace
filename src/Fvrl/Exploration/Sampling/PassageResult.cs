using Fvrl.Running;

namespace Fvrl.Exploration;

/// <summary>What <see cref="Explorer.Passage"/> found.</summary>
public sealed record PassageResult
{
    internal PassageResult(Estimate chance) => Chance = chance;

    /// <summary>
    /// The chance that at least one copy passes the barrier. Its events and status are the whole run's.
    /// </summary>
    public Estimate Chance { get; }

    /// <summary>
    /// With restarts, the same chance for copies that start at 0 and never restart. It is always tilted.
    /// </summary>
    public Estimate? WithoutRestart { get; internal init; }

    /// <summary>The first chance over the second, where both are known and positive.</summary>
    public ChanceRatio? Gain { get; internal init; }

    /// <summary>
    /// With Fleming-Viot restarts, the long-run law of the particles, from the lowest bin. Otherwise empty.
    /// </summary>
    public IReadOnlyList<PopulationBin> Population { get; internal init; } = [];
}

/// <summary>The particles above one position, up to and including another.</summary>
/// <param name="From">The lower position.</param>
/// <param name="To">The upper position.</param>
/// <param name="Share">Their share of the population.</param>
/// <param name="StandardError">Of the share, over independent populations.</param>
public readonly record struct PopulationBin(double From, double To, double Share, double StandardError);

/// <summary>
/// One chance over another, with its interval, as decimal logarithms since it may be beyond a double.
/// </summary>
/// <param name="Log10">The ratio.</param>
/// <param name="Log10Low">The lower end of its interval.</param>
/// <param name="Log10High">The upper end.</param>
public readonly record struct ChanceRatio(double Log10, double Log10Low, double Log10High)
{
    /// <summary>The ratio of two independent estimates, or null unless both are positive and have intervals.</summary>
    internal static ChanceRatio? Of(Estimate numerator, Estimate denominator)
    {
        double? ratio = numerator.Log10 - denominator.Log10;
        return ratio is { } log10
            && (numerator.RelativeHalfWidth, denominator.RelativeHalfWidth) is ({ } above, { } below)
            && double.Hypot(above, below) / Math.Log(10) is var halfWidth
            ? new ChanceRatio(log10, log10 - halfWidth, log10 + halfWidth)
            : null;
    }
}
