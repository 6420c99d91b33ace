using Fvrl.Random;

namespace Fvrl.Evaluation.Linear;

/// <summary>
/// Algorithm 2 of the REASA paper, whose steps the letters name. With the true rare probability in place of the learned
/// rate it is TD(λ).
/// </summary>
internal sealed class LinearLearner<TState> : PathLearner
{
    // A trace that faded into the subnormal numbers would be slow.
    private const double FaintestTrace = 1e-200;

    private readonly FeatureModel<TState> model;
    private readonly EvaluationOptions options;
    private readonly double[] weights, trace;
    private double[] features, nextFeatures;
    private AdaptiveRate learned = new();
    private TState state;
    private double trajectoryWeight, largestNorm, steps;

    public LinearLearner(IFeatureSimulator<TState> simulator, EvaluationOptions options)
        : this(new FeatureModel<TState>(simulator, options.Method), options)
    {
    }

    public LinearLearner(FeatureModel<TState> model, EvaluationOptions options)
        : base(options, model.Discount)
    {
        (this.model, this.options, state) = (model, options, model.Start);
        (weights, trace) = (new double[model.Count], new double[model.Count]);
        (features, nextFeatures) = (new double[model.Count], new double[model.Count]);
    }

    protected override void StartEpisode()
    {
        (state, trajectoryWeight) = (model.Start, 1);
        Array.Clear(trace);
        model.Value(state, weights, features);
    }

    protected override void Step(RandomStream random)
    {
        // (c) and (d): draw the step at the learned rate, and take its likelihood ratio.
        double chance = model.RareProbability(state), rate = chance == 0 ? 0 : Rate(chance);
        bool isRare = random.NextDouble() < rate;
        (TState next, double reward) = model.Step(state, isRare, random);
        double weight = isRare ? chance / rate : (1 - chance) / (1 - rate);

        // (e), (f) and (h): the temporal-difference target, from which the rate learns too.
        double value = FeatureModel<TState>.Dot(weights, features);
        double target = reward + (model.Discount * model.Value(next, weights, nextFeatures));
        RequireBounded(value, reward);
        if (chance > 0)
        {
            learned.Observe(isRare, chance, target, options.Clamp);
        }

        // (a), (g) and (j): move the weights along the eligibility trace. The trace may grow only where it must match
        // plain TD(λ)'s, since that can throw θ far off.
        double decay = model.Discount * options.TraceDecay;
        double change = (GivenStepSize ?? OwnStepSize(decay)) * ((weight * target) - value);
        double fade = options.UsesTrajectoryWeight ? decay * weight : Math.Min(1, decay * weight);
        for (int i = 0; i < weights.Length; i++)
        {
            double eligibility = trace[i] + (trajectoryWeight * features[i]);
            weights[i] += change * eligibility;
            trace[i] = Math.Abs(eligibility) < FaintestTrace ? 0 : fade * eligibility;
        }

        // (i): the likelihood ratio of the episode so far.
        trajectoryWeight *= options.UsesTrajectoryWeight ? weight : 1;
        (state, features, nextFeatures) = (next, nextFeatures, features);
    }

    protected override (double Value, double Rate) AtStart() =>
        (model.Value(model.Start, weights, nextFeatures), Rate(model.RareProbability(model.Start)));

    protected override (double[] Parameters, double[] Rates) Finish() => (weights, [AtStart().Rate]);

    private double Rate(double chance) => model.Method == EvaluationMethod.Reasa ? learned.Value : chance;

    // The tabular schedule, on the features' scale, and slower to fall since the features share the steps.
    private double OwnStepSize(double decay)
    {
        largestNorm = Math.Max(largestNorm, FeatureModel<TState>.Dot(features, features));
        return largestNorm == 0 ? 0 : (1 - decay) / largestNorm / (4 + (steps++ * (1 - model.Discount) / 8));
    }
}
