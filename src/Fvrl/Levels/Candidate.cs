using Fvrl.Estimation;
using Fvrl.Models;
using Fvrl.Models.Recipes;

namespace Fvrl.Levels;

/// <summary>A level that has been climbed.</summary>
/// <param name="Part">The level.</param>
/// <param name="Model">The model with that level alone.</param>
/// <param name="Ascent">What the climb saw.</param>
internal sealed record Candidate(LevelPart Part, Model Model, Ascent Ascent)
{
    /// <summary>A band that earns less than a thousandth of the answer, e^−7, is taken to add nothing.</summary>
    public const double Negligible = 7;

    public bool HasRungs => Ascent.Stages.Count > 1;

    /// <summary>The logarithm of what it earned in bands too rare for a short plain run to have shown.</summary>
    public double LogRareReward => Ascent.ForEachStep(
        Ascent.From(0, stage => Ascent.ForEachStep(stage.Flux) < -Negligible ? stage.Reward : default));

    /// <summary>
    /// The logarithm of the flux into its highest band that earns or lasts enough to count, if one does.
    /// </summary>
    /// <param name="best">The climb that found the most.</param>
    /// <param name="depth">The nats below the answer to which a band's reward counts.</param>
    public double? LeastFlux(Ascent best, double depth = Negligible) => Ascent.Stages
        .Where(stage => Ascent.ForEachStep(stage.Reward) > best.LogRewardOfStep - depth || Ascent.Lingers(stage))
        .Min(stage => (double?)Ascent.ForEachStep(stage.Flux));

    /// <summary>This level in the states that a climb kept, each with the log of its share of all visits.</summary>
    public List<(float Level, double LogShare)> In(Ascent other)
    {
        LevelEvaluator evaluator = Model.Level.CreateEvaluator()!;
        float[] levels = new float[FeatureRows.Stride];
        var found = new List<(float, double)>();
        foreach (Stage stage in other.Stages.Where(stage => stage.States is not null))
        {
            evaluator.Evaluate(stage.States!, 0, other.Kept, levels);
            double share = other.ForEachStep(stage.Visits) - Math.Log(other.Kept);
            found.AddRange(levels.Take(other.Kept).Select(level => (level, share)));
        }

        return found;
    }
}
