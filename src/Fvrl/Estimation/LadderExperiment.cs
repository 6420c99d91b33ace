using Fvrl.Models;
using Fvrl.Running;
using Fvrl.Statistics;
using static System.FormattableString;

namespace Fvrl.Estimation;

/// <summary>The ladder's pilot, replications and diagnostics.</summary>
internal abstract class LadderExperiment(SurveyedModel model) : Experiment<LadderPlan>
{
    // A sound replication is near normal. With a misleading level most are far too low, and a few far too high.
    private const double MostDeviation = 0.45;

    // Without a budget of events, the search for an event that was never seen ends at replications of this size.
    private const double LargestBlindSearch = 2e7;

    private const string Drifting =
        "The chain was still drifting after its warm-up: some part of it changes very seldom. Start it in a usual "
        + "state, or speed that part up.";

    private const string BetterLevel =
        "Try a larger budget, or a level that also counts whatever else must build up before the event.";

    public override string SavedName => "LadderExperiment";

    public override bool IsNonNegative => Model.Process.IsNonNegative;

    public override bool MayBeConstant =>
        Model.Process.HasOneState || Model.Process.Rhythm is not null || Model.Question.Grid.Length > 0;

    /// <summary>Whether a replication's denominator is its number of attempts.</summary>
    public bool CountsAttempts => Model.Process.AttemptSteps is not null;

    protected Model Model => model.Current;

    /// <summary>Whether the pilot climbs the level.</summary>
    protected virtual bool Climbs => true;

    public override string UnseenAdvice => Model.Process.LargestRewardRate == 0
        ? "Nothing in this model earns or costs anything."
        : "Try a larger budget of events, or a level that rises in small steps toward it. It may also be impossible.";

    public sealed override LadderPlan Plan(Pilot pilot)
    {
        SurveyRecord? survey = model.Survey(pilot.Meter);
        LadderPlan plan = Model.StandingObjection() is { } objection
            ? new LadderPlan { WarmUp = 0, Doubt = objection }.WithGround(0)
            : PlanSurveyed(pilot);
        return plan.InStepWith(Model.Process.Rhythm) with { Survey = survey };
    }

    public override void Recall(LadderPlan plan, EventMeter meter) => model.Recall(plan.Survey, meter);

    public override Replicator CreateReplicator(LadderPlan plan) => new LadderReplicator(Levelled(plan), plan).Run;

    public override ReplicationGroups? Groups(LadderPlan plan) => Lockstep.Groups(Levelled(plan), plan);

    public override double Resolution(LadderPlan plan, Tally tally) =>
        Math.Min(1, plan.RareDraws?.Missed(tally.Events) ?? 0);

    public override (RunStatus Status, string Cause)? FindFlaw(LadderPlan plan, Tally tally) =>
        Fault(plan, tally) is { } fault && !LeavesEstimate(fault) ? Objections.Flaw(Model, fault) : null;

    public override bool IsPrecise(Tally tally, RunSettings settings) =>
        Model.Question.Grid.Length == 0 || tally.Count < 2 || Model.Question.IsPrecise(
            TailSums.Read(tally, Model.Question.Grid.Length),
            Student.Factor(settings.Confidence, tally.Count),
            settings.Precision);

    public override Doubt? Examine(LadderPlan plan, Tally tally, double halfWidth)
    {
        if (Fault(plan, tally) is { } fault)
        {
            return new Doubt(fault, IsLasting: true);
        }

        if (tally.Hits == 0)
        {
            return new Doubt("", IsLasting: true);
        }

        double deviation = tally.Deviation / Math.Abs(tally.Ratio);
        if (plan.Rungs.Length > 0 && deviation > MostDeviation && !HasBothSigns(tally))
        {
            string cause = plan.IsCramped
                ? "the budget is too small, or the level is misleading"
                : "the level may be misleading";
            return new Doubt(
                Invariant($"Single replications differ by {100 * deviation:F0}% of their mean: {cause}. {BetterLevel}"),
                true);
        }

        return plan.IsSuspect && tally.Count < StoppingRule.LeastReplications
            ? new Doubt(
                $"Smaller replications were far from normal, so the level may be misleading. {BetterLevel}", false)
            : Unsampled(plan, tally, halfWidth);
    }

    public override LadderPlan? Refine(LadderPlan plan, Tally tally, long eventsLeft)
    {
        bool isSpread = tally.Hits == 0 || tally.Deviation > MostDeviation * Math.Abs(tally.Ratio);
        double most = tally.Hits == 0 && eventsLeft > long.MaxValue / 2
            ? LargestBlindSearch
            : Calibration.MostEvents(eventsLeft);
        double growth = Math.Min(4, most / plan.Events());
        return Fault(plan, tally) is null && isSpread && growth >= 2 && Model.Process.LargestRewardRate != 0
            ? plan.Scaled(growth, growth) with { IsSuspect = tally.Hits > 0 }
            : null;
    }

    /// <summary>Runs the experiment, and adds its plan and rungs to the estimate.</summary>
    public Estimate Estimate(RunSettings settings)
    {
        (Estimate estimate, LadderPlan? plan, Tally tally) = Runner.Run(this, settings);
        return model.Answer(plan is null ? estimate : Describe(estimate, plan, tally));
    }

    /// <summary>How many details a replication of the plan has.</summary>
    public int Details(LadderPlan plan) => LadderReplicator.Details(Model, plan);

    /// <summary>Adds a plan, its level and its rungs to an estimate.</summary>
    public Estimate Describe(Estimate estimate, LadderPlan plan, Tally tally)
    {
        double? Log10Flux(int rung) =>
            tally.Count > 0 && tally.Details[LadderReplicator.Reached(rung)] is > 0 and var reached
                ? ((tally.Details[LadderReplicator.LogFlux(rung)] / reached) - Math.Log(Model.Process.TimeUnit))
                    / Math.Log(10)
                : null;
        return estimate with
        {
            Level = (plan.Level?.Build(Model) ?? Model.Level).Text,
            Training = plan.Training,
            Tail = TailSums.Read(tally, Model.Question.Grid.Length),
            PlanForNeighbours = plan,
            Plan = new Dictionary<string, double>
            {
                ["warm_up"] = plan.WarmUp,
                ["chains"] = plan.Chains,
                ["steps"] = plan.Steps,
            },
            Rungs = [.. plan.Rungs.Select((rung, index) =>
                new Rung((double)(decimal)Math.Clamp(rung.Level, -1e28f, 1e28f), rung.Particles, Log10Flux(index)))],
        };
    }

    protected abstract LadderPlan PlanSurveyed(Pilot pilot);

    /// <summary>Whether a fault puts the estimate in doubt without making it meaningless.</summary>
    protected virtual bool LeavesEstimate(string fault) => MixingDiagnosis.IsMerelySlow(fault);

    /// <summary>What is wrong beyond the help of more or larger replications.</summary>
    protected static string? Fault(LadderPlan plan, Tally tally) =>
        plan.Doubt ?? plan.RareDraws?.Objection() ?? (tally.Count == 0 ? null
            : tally.Details[LadderReplicator.Abandoned] > 0 ? RungFinder.Trapped
            : Drifts(tally, LadderReplicator.RewardDrift) || Drifts(tally, LadderReplicator.EntranceDrift) ? Drifting
            : null);

    /// <summary>What the run may have been too short to meet.</summary>
    protected Doubt? Unsampled(LadderPlan plan, Tally tally, double halfWidth)
    {
        if (Objections.Of(Model, tally, halfWidth, Climbs) is { } objection)
        {
            return objection;
        }

        // A plain run can pin down the common rewards while it has never met the largest.
        double visits = (double)tally.Count * plan.Chains * plan.Steps;
        return plan.Rungs.Length == 0 && !plan.HasClimbed && !MayBeConstant && halfWidth > 0
            && 4 * Model.Process.LargestRewardRate / visits > halfWidth
            ? new Doubt(
                "One more visit to the costliest state would move the estimate by much of its interval. Run more "
                + "events, or use the ladder with a level that rises toward that state.",
                false)
            : null;
    }

    private Model Levelled(LadderPlan plan)
    {
        Model surveyed = model.Given(plan.Survey);
        return plan.Level is { } level ? surveyed.With(level.Build(surveyed)) : surveyed;
    }

    // A sum of five times the root of the sum of squares has a chance below 1e-6 if the drift is as likely up as down.
    // A drift far below the standard error is let pass: it may be rounding, or the phase of a cycle.
    private static bool Drifts(Tally tally, int detail) =>
        Math.Abs(tally.Details[detail]) > 5 * Math.Sqrt(tally.Details[detail + 1])
        && Math.Abs(tally.Details[detail]) / tally.Count > 0.1 * tally.StandardError / Math.Abs(tally.Ratio);

    // Rewards that cancel make the relative deviation large in a sound run too.
    private static bool HasBothSigns(Tally tally) =>
        tally.Values.Any(value => value < 0) && tally.Values.Any(value => value > 0);
}
