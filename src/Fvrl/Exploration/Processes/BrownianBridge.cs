using Fvrl.Random;

namespace Fvrl.Exploration.Processes;

/// <summary>
/// What Brownian motion did between two points that have been drawn; the drift plays no part in it. Distances are from
/// a level, positive on the side where the motion starts, and the variance is that of the whole span.
/// </summary>
internal static class BrownianBridge
{
    // e^-45 is below 2^-64, and so below the step between two uniform draws.
    private const double LargestExponent = 45;

    /// <summary>The chance that it touched the level; 0 where a draw could not tell it from that.</summary>
    public static double TouchChance(double start, double end, double variance)
    {
        double exponent = 2 * start * end / variance;
        return end <= 0 ? 1 : exponent < LargestExponent ? Math.Exp(-exponent) : 0;
    }

    /// <summary>
    /// Draws the share of the span that had gone at the first touch, given that there was one. The time before it over
    /// the time after it is inverse Gaussian; this is the method of Michael, Schucany and Haas, for its reciprocal.
    /// </summary>
    public static double TouchShare(double start, double end, double variance, RandomStream random)
    {
        double normal = random.NextNormal(), noise = normal * normal * variance / (2 * start * start);
        double centre = Math.Abs(end) / start, odds = centre + noise + Math.Sqrt(noise * (noise + (2 * centre)));
        return 1 / (1 + (random.NextDouble() * (odds + centre) > odds ? centre * centre / odds : odds));
    }
}
