using Fvrl.Running;

namespace Fvrl.Models;

/// <summary>
/// Work on a model that must come before the pilot run, such as deriving a level from its rates. It lies inside the
/// run's budgets, and its findings are saved in the plan, so that resuming or merging does not repeat it.
/// </summary>
internal abstract class ModelSurvey
{
    /// <summary>Gives the findings as JSON text. They depend on the model and the meter's allowance alone.</summary>
    public abstract string Run(EventMeter meter);

    /// <summary>The model to run, given the findings.</summary>
    public abstract Model Apply(string findings);
}
