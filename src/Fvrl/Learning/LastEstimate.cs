using Fvrl.Running;
using static System.FormattableString;

namespace Fvrl.Learning;

/// <summary>The fresh estimate of its answer's cost that every learner ends with.</summary>
internal static class LastEstimate
{
    // The share of each budget that the steps may use.
    private const double StepsShare = 0.85;

    // Two measures of one cost disagree beyond so many standard errors, which chance all but never gives, and rounding.
    private const double ErrorsToDisagree = 6, Rounding = 1e-9;

    /// <summary>The settings for a learner's steps, which leave some of each budget for the last estimate.</summary>
    public static RunSettings Spare(RunSettings settings) => settings with
    {
        MaxTime = settings.MaxTime * StepsShare,
        MaxEvents = settings.MaxEvents is { } most ? Math.Max(1, (long)(most * StepsShare)) : null,
    };

    /// <summary>Adds the estimate to a result, and holds it against the learner's own measure of that cost.</summary>
    public static LearningResult WithCost(this LearningResult result, Estimate cost, Measured? own)
    {
        result = result with
        {
            Status = result.Status == RunStatus.Ok || cost.Status == RunStatus.Interrupted
                ? cost.Status
                : result.Status,
            Cost = cost,
            Events = result.Events + cost.Events,
            Warnings =
                [.. result.Warnings, .. cost.Warnings.Select(warning => "On the estimate of the cost: " + warning)],
        };

        // The two come from different samplers, so one that has missed a rare cost is shown up by the other.
        return result.Status == RunStatus.Ok
            && (own, cost.Value, cost.StandardError) is ({ } seen, { } value, { } error)
            && Math.Abs(seen.Value - value)
                > (ErrorsToDisagree * double.Hypot(seen.Error, error)) + (Rounding * Math.Abs(value))
            ? result with
            {
                Status = RunStatus.Unreliable,
                Warnings =
                    [Invariant($"The learner measured a cost of {seen.Value:G3}, but a fresh run gave {value:G3}. ")
                    + "One of them has missed a rare cost: give the simulator a level that rises toward every cost.",
                    .. result.Warnings],
            }
            : result;
    }
}
