using Fvrl.Estimation;
using Fvrl.Goals.Paths;
using Fvrl.Models;
using Fvrl.Running;

namespace Fvrl.Goals;

/// <summary>What a model's level is to lead toward.</summary>
internal enum Aim
{
    Goal,
    Stop,
    Reward,
    Time,
}

/// <summary>A question about the paths from the start, each until it is decided.</summary>
/// <param name="rule">When a path ends, and what it is paid.</param>
/// <param name="toward">Gives the dynamics with a level for an aim, and perhaps a survey that must come first.</param>
internal sealed class PathQuestion(PathRule rule, Func<Aim, Model> toward) : CompoundQuestion
{
    public PathRule Rule => rule;

    /// <summary>Whether the answer is the chance that the goal is not reached.</summary>
    public bool IsNegated { get; init; }

    /// <summary>The aim that the rule's own payoff has.</summary>
    public Aim Aim => rule.Payoff switch
    {
        Payoff.Reward or Payoff.RewardRate => Aim.Reward,
        Payoff.Time => Aim.Time,
        _ => Aim.Goal,
    };

    public Model Toward(Aim aim) => toward(aim);

    public Model ToModel()
    {
        Model first = toward(Aim);
        return new Model(first.Dynamics, this, first.Level) { Choice = first.Choice };
    }

    public override Estimate Estimate(Model model, ExperimentFactory create, RunSettings settings) =>
        new FormulaExperiment([Operand.Of(model, create)], null).Estimate(settings);
}
