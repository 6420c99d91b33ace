using Fvrl.Estimation;
using Fvrl.Running;
using Fvrl.Statistics;

namespace Fvrl.Levels;

/// <summary>The ladder, with a pilot that chooses its level.</summary>
internal sealed class LevelledExperiment(SurveyedModel model) : LadderExperiment(model)
{
    public NeighbourStart? Start { get; init; }

    /// <summary>
    /// Joined levels give skewed replications, and a run that stops on its own variance stops early when that is low by
    /// chance. Both make Student's interval too short by a share of order 1/n: (4 + 2 × skewness²) / n, by the
    /// second-order terms of Edgeworth's series and of sequential stopping, at two standard errors.
    /// </summary>
    public override double Allowance(LadderPlan plan, Tally tally) =>
        plan.Level is { Parts.Length: > 1 } && tally.Hits > 1
            ? tally.Unscale(2 * tally.StandardError) * (4 + (2 * tally.Skewness * tally.Skewness))
                / Math.Max(tally.Count, StoppingRule.LeastReplications)
            : 0;

    protected override LadderPlan PlanSurveyed(Pilot pilot) => new LevelPlanner(Model, pilot) { Start = Start }.Plan();

    protected override bool LeavesEstimate(string fault) =>
        fault is LevelPlanner.NoNumbers or LevelPlanner.Diverged || base.LeavesEstimate(fault);
}
