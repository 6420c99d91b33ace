using Fvrl.Models;
using Fvrl.Running;

namespace Fvrl.Estimation;

/// <summary>Makes a method's experiment for one long-run ratio.</summary>
internal delegate LadderExperiment ExperimentFactory(SurveyedModel model);

/// <summary>A question whose answer may take several long-run ratios, which its own pilot chooses.</summary>
internal abstract class CompoundQuestion : Question
{
    /// <summary>Answers any model's question by one method.</summary>
    public static Estimate Run(Model model, ExperimentFactory create, RunSettings settings) =>
        model.Question is CompoundQuestion compound
            ? compound.Estimate(model, create, settings)
            : create(new SurveyedModel(model)).Estimate(settings);

    /// <summary>Answers this question, which is the model's.</summary>
    public abstract Estimate Estimate(Model model, ExperimentFactory create, RunSettings settings);
}
