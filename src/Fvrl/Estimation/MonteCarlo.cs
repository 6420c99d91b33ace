using Fvrl.Models;
using Fvrl.Running;
using Fvrl.Statistics;

namespace Fvrl.Estimation;

/// <summary>Options of <see cref="MonteCarlo"/>.</summary>
public sealed record MonteCarloOptions
{
    /// <summary>
    /// The steps that each chain takes before anything counts. Null to let a pilot find them, and check mixing.
    /// </summary>
    public long? WarmUp { get; init; }
}

/// <summary>
/// Plain simulation. Its work grows as 1/p, so it suits common events, and checking the other estimators.
/// </summary>
public static class MonteCarlo
{
    /// <summary>Estimates a model's long-run reward rate.</summary>
    /// <exception cref="ModelException">The model broke its contract while it ran.</exception>
    public static Estimate Estimate(Model model, MonteCarloOptions? options = null, RunSettings? settings = null)
    {
        ArgumentNullException.ThrowIfNull(model);
        ArgumentOutOfRangeException.ThrowIfNegative(options?.WarmUp ?? 0, nameof(options.WarmUp));
        settings ??= new RunSettings();
        return CompoundQuestion.Run(model, surveyed => new PlainExperiment(surveyed, options?.WarmUp), settings);
    }

    /// <summary>A ladder with no rungs.</summary>
    internal sealed class PlainExperiment(SurveyedModel model, long? warmUp) : LadderExperiment(model)
    {
        public override string SavedName => "PlainExperiment";

        public override string UnseenAdvice => Model.Process.LargestRewardRate == 0
            ? base.UnseenAdvice
            : "It is too rare for plain simulation on this budget: use the ladder.";

        protected override bool Climbs => false;

        protected override LadderPlan PlanSurveyed(Pilot pilot)
        {
            pilot.IfStopped =
                (RunStatus.Unseen, "The budget ran out in the warm-up. Give the run more events or more time.");
            Mixing? mixing = warmUp is null ? Mixing.Find(new Swarm(Model), pilot) : null;
            var plan = new LadderPlan
            {
                WarmUp = warmUp ?? mixing!.WarmUp,
                Doubt = mixing?.Doubt,
            };
            double events = Math.Max(Calibration.LeastEvents(Model), Math.Min(160.0 * plan.WarmUp, 2e7));
            return plan.WithGround(events, Calibration.MostEvents(pilot.Meter.Remaining));
        }

        public override Doubt? Examine(LadderPlan plan, Tally tally, double halfWidth) =>
            Fault(plan, tally) is { } fault && (tally.Hits > 0 || !LeavesEstimate(fault)) ? new Doubt(fault, true)
            : tally.Hits == 0 ? (Model.Process.LargestRewardRate == 0 ? new Doubt("", IsLasting: true) : null)
            : Unsampled(plan, tally, halfWidth);

        public override LadderPlan? Refine(LadderPlan plan, Tally tally, long eventsLeft) => null;
    }
}
