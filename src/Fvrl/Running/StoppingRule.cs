using Fvrl.Statistics;
using static System.FormattableString;

namespace Fvrl.Running;

/// <summary>When a run that stops on precision looks at its interval, and when it may believe it.</summary>
internal static class StoppingRule
{
    /// <summary>The fewest replications of a plan from which a run stops on precision.</summary>
    public const int LeastReplications = 32;

    /// <summary>
    /// Cochran's rule: a mean is near enough to normal from 25 × skewness² observations. A run that is free to go on is
    /// held to that. One that has had to stop is doubted only below 8 × skewness², since the sample skewness is noisy.
    /// </summary>
    public const double SkewToStop = 25, SkewToTrust = 8;

    public const string Skewed =
        "A few replications carry the estimate, so its interval cannot be trusted yet. Run more of them.";

    public const string Constant =
        "Every replication gave the same value. It is exact if nothing rarer can change it, which a "
        + "sample cannot show.";

    private const int ReplicationsBetweenLooks = 8;

    /// <summary>A warning if there are too few replications for the diagnostics to mean much.</summary>
    public static string? TooFew(long count) => count < LeastReplications
        ? Invariant($"The interval rests on only {count} replications; the diagnostics need {LeastReplications}.")
        : null;

    /// <summary>
    /// What to add to a half-width. Skewed replications, and a run that stops early when its variance is low by chance,
    /// both make Student's interval too short by a share of order 1/n: (4 + 2 × skewness²) / n, by the second-order
    /// terms of Edgeworth's series and of sequential stopping, at two standard errors.
    /// </summary>
    public static double Allowance(Tally tally) => tally.Hits > 1
        ? tally.Unscale(2 * tally.StandardError) * (4 + (2 * tally.Skewness * tally.Skewness))
            / Math.Max(tally.Count, LeastReplications)
        : 0;

    /// <summary>Whether to look after so many replications. Looks thin out to one in every 1.5% to 3%.</summary>
    public static bool IsLook(long count) => count >= LeastReplications
        && count % Math.Max(ReplicationsBetweenLooks, 1L << Math.Max(0, (int)long.Log2(count) - 5)) == 0;
}
