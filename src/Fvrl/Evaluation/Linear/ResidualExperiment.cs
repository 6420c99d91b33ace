using Fvrl.Running;
using Fvrl.Statistics;

namespace Fvrl.Evaluation.Linear;

/// <summary>
/// The value of a start state: learned with features in the pilot, then corrected by independent walks.
/// </summary>
internal sealed class ResidualExperiment<TState> : Experiment<ResidualPlan>
{
    private const int Trials = 6;
    private readonly FeatureModel<TState> model;
    private readonly EvaluationOptions options;

    public ResidualExperiment(IFeatureSimulator<TState> simulator, EvaluationOptions options)
    {
        (model, this.options) = (new FeatureModel<TState>(simulator, options.Method), options);
        EvaluationLimits.CheckWork(1, model.Discount);
    }

    public override string SavedName => "ResidualExperiment`1";

    public override string UnseenAdvice => "No reward was earned. Try a larger budget.";

    public override ResidualPlan Plan(Pilot pilot)
    {
        LearnedValues learned = new LinearLearner<TState>(model, options).Learn(pilot.NewStream(), pilot.Meter);
        var plan = new ResidualPlan([.. learned.Parameters], learned.Rates[0], [.. learned.Curve]);
        if (pilot.Meter.Remaining < 4 * Trials * new ResidualWalk<TState>(model, plan).UsualEvents)
        {
            return plan;
        }

        // Features that cannot tell a failed state from a sound one give values that are worse than none.
        ResidualPlan blank = plan with { Weights = new double[model.Count] };
        double Range(ResidualPlan tried)
        {
            double[] values = [.. pilot.Try(() => CreateReplicator(tried), Trials).Select(trial => trial.Numerator)];
            return values.Max() - values.Min();
        }

        return Range(plan) > 2 * Range(blank) ? blank : plan;
    }

    public override Replicator CreateReplicator(ResidualPlan plan) => new ResidualWalk<TState>(model, plan).Replicate;

    // Most of a walk comes after the discount has faded, so only about one sighting in five counts.
    public override Doubt? Examine(ResidualPlan plan, Tally tally, double halfWidth) =>
        tally.Details is [< 5 * RareStepDoubts.Enough and var seen, > 0 and var expected]
            ? RareStepDoubts.TooFewRareSteps(Math.Max(seen, expected) / 5, tally)
            : null;

    public ValueEstimate Conclude(Outcome<ResidualPlan> outcome) => new(
        outcome.Tally.Details is [0, > 0] ? RareStepDoubts.Unseen(outcome.Estimate) : outcome.Estimate, model.Method)
    {
        Rates = outcome.Plan is { } plan ? [plan.Rate] : [],
        Curve = outcome.Plan?.Curve ?? [],
    };
}
