using Fvrl.Estimation;
using Fvrl.Models;
using Fvrl.Running;
using Fvrl.Statistics;

namespace Fvrl.Goals;

/// <summary>One model's answer within one run: the ratios that it takes, and how they combine.</summary>
internal abstract class Operand
{
    /// <summary>Whether the answer is a probability.</summary>
    public virtual bool IsChance => false;

    /// <summary>What the user should know of the model, whatever the estimate.</summary>
    public virtual IEnumerable<string> Warnings => [];

    public static Operand Of(Model model, ExperimentFactory create) => model.Question is PathQuestion question
        ? new PathOperand(question, model.Choice, create)
        : new LongRunOperand(new SurveyedModel(model), create);

    public abstract OperandPlan Plan(Pilot pilot);

    public abstract void Recall(OperandPlan plan, EventMeter meter);

    /// <summary>The experiment of one of the plan's ratios. Thread-safe.</summary>
    public abstract LadderExperiment Experiment(OperandPlan plan, Role role);

    /// <summary>
    /// The answer, or its complement if the plan says so, from the value of each of the plan's ratios.
    /// </summary>
    public virtual WideDouble Combine(OperandPlan plan, WideDouble[] ratios) => ratios[0];

    /// <summary>Whether replications of a ratio that all agree are as good as exact.</summary>
    public abstract bool MayBeConstant(OperandPlan plan, Role role);

    /// <summary>What speaks against combining the ratios.</summary>
    public virtual Doubt? Examine(OperandPlan plan, RatioSums[] sums) => null;

    /// <summary>The chance of the goal against time, where that is what was asked.</summary>
    public virtual IReadOnlyList<CurvePoint> Curve(OperandPlan plan, RatioSums[] sums) => [];

    private sealed class LongRunOperand(SurveyedModel model, ExperimentFactory create) : Operand
    {
        private readonly LadderExperiment experiment = create(model);

        public override IEnumerable<string> Warnings => model.Current.Warnings;

        public override OperandPlan Plan(Pilot pilot) => new()
        {
            Ratios = [new RatioPlan(Role.Whole, experiment.Plan(pilot))],
            IsComplement = model.Current.Question == Question.Complement,
        };

        public override void Recall(OperandPlan plan, EventMeter meter) =>
            experiment.Recall(plan.Ratios[0].Ladder, meter);

        public override LadderExperiment Experiment(OperandPlan plan, Role role) => experiment;

        // A reward at a constant rate, such as the time itself, is a usual divisor.
        public override bool MayBeConstant(OperandPlan plan, Role role) =>
            experiment.MayBeConstant || model.Current.Process.HasKnownVisits;
    }
}
