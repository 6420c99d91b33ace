using Fvrl.Estimation;
using Fvrl.Running;

namespace Fvrl.Levels;

/// <summary>The ladder, with a pilot that chooses its level.</summary>
internal sealed class LevelledExperiment(SurveyedModel model) : LadderExperiment(model)
{
    protected override LadderPlan PlanSurveyed(Pilot pilot) => new LevelPlanner(Model, pilot).Plan();

    protected override bool LeavesEstimate(string fault) =>
        fault is LevelPlanner.NoNumbers or LevelPlanner.Diverged || base.LeavesEstimate(fault);
}
