using Fvrl.Estimation;
using Fvrl.Running;
using Fvrl.Statistics;

namespace Fvrl.Levels;

/// <summary>The ladder, with a pilot that chooses its level.</summary>
internal sealed class LevelledExperiment(SurveyedModel model) : LadderExperiment(model)
{
    public NeighbourStart? Start { get; init; }

    /// <summary>Joined levels give skewed replications.</summary>
    public override double Allowance(LadderPlan plan, Tally tally) =>
        plan.Level is { Parts.Length: > 1 } ? StoppingRule.Allowance(tally) : 0;

    protected override LadderPlan PlanSurveyed(Pilot pilot) => new LevelPlanner(Model, pilot) { Start = Start }.Plan();

    protected override bool LeavesEstimate(string fault) =>
        fault is LevelPlanner.NoNumbers or LevelPlanner.Diverged || base.LeavesEstimate(fault);
}
