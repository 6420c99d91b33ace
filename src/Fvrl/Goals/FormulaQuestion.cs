using Fvrl.Estimation;
using Fvrl.Models;
using Fvrl.Running;

namespace Fvrl.Goals;

/// <summary>A smooth function of several answers, such as the ratio of two rewards.</summary>
/// <param name="operands">The models whose answers it takes. None of them is itself a formula.</param>
/// <param name="formula">The function.</param>
internal sealed class FormulaQuestion(Model[] operands, Func<double[], double> formula) : CompoundQuestion
{
    /// <param name="dynamics">The system that it is about.</param>
    public Model ToModel(Dynamics dynamics) => new(dynamics, this, Level.None);

    public override Estimate Estimate(Model model, ExperimentFactory create, RunSettings settings)
    {
        Model Chosen(Model operand) =>
            model.Choice == LevelChoice.Automatic ? operand : operand.WithLevel(model.Choice);
        Operand[] all = [.. operands.Select(operand => Operand.Of(Chosen(operand), create))];
        return new FormulaExperiment(all, formula).Estimate(settings);
    }
}
