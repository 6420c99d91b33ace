using Fvrl.Models;
using Fvrl.Statistics;

namespace Fvrl.Estimation;

/// <summary>What a few trial replications of a plan showed.</summary>
/// <param name="Model">The model, with the plan's level.</param>
/// <param name="Plan">The plan, resized from them.</param>
/// <param name="IsSettled">Whether they were near enough to normal for that size to be trusted.</param>
/// <param name="Work">
/// The relative variance times the events: 0 if the event is common, infinite if it was missed.
/// </param>
internal sealed record PlanTrial(Model Model, LadderPlan Plan, bool IsSettled, double Work)
{
    /// <summary>Their mean, in magnitude.</summary>
    public WideDouble Mean { get; init; }

    /// <summary>Its standard error, as a share of it.</summary>
    public double RelativeError { get; init; }

    /// <summary>The <see cref="RungFinder.Probe"/>, which is run only for the trial that is chosen.</summary>
    public Func<RareDraws?>? Probe { get; init; }

    /// <summary>The same, with the mean and the error of its replications, if any met the event.</summary>
    public PlanTrial Having(Tally tally) => tally.Hits == 0 ? this : this with
    {
        Mean = new WideDouble(Math.Abs(tally.Ratio), tally.Exponent),
        RelativeError = tally.StandardError / Math.Abs(tally.Ratio),
    };

    /// <summary>
    /// The one rule for choosing a level. Every level gives the same mean, and a poor one falls short of it, so of two
    /// that disagree the higher wins; of two that agree, the one with less work.
    /// </summary>
    /// <param name="other">The trial to beat.</param>
    /// <param name="margin">The factor by which the work must be less.</param>
    public bool Beats(PlanTrial other, double margin = 1) =>
        Refutes(other) || (!other.Refutes(this) && Work * margin < other.Work);

    /// <summary>Whether this found more than chance can account for.</summary>
    /// <remarks>However wide its error, an unbiased estimate is ten times too high less than once in ten.</remarks>
    public bool Refutes(PlanTrial other) => Mean.Mantissa != 0 && other.Work > 0 && other.Mean.Over(Mean) is var ratio
        && (ratio < 0.1 || 1 - ratio > 3.5 * double.Hypot(RelativeError, ratio * other.RelativeError));
}
