using Fvrl.Evaluation.Tabular;
using Fvrl.Models;
using Fvrl.Random;

namespace Fvrl.Evaluation.Linear;

/// <summary>A simulator with features, held to its contract.</summary>
internal sealed class FeatureModel<TState>
{
    private readonly IFeatureSimulator<TState> simulator;

    public FeatureModel(IFeatureSimulator<TState> simulator, EvaluationMethod? method)
    {
        ArgumentNullException.ThrowIfNull(simulator);
        this.simulator = simulator;
        Method = method == EvaluationMethod.Asa
            ? throw AsaSampler.NeedsTransitions()
            : method ?? EvaluationMethod.Reasa;
        Count = EvaluationLimits.CheckCount(simulator.FeatureCount, "features");
        Discount = EvaluationLimits.CheckDiscount(simulator.Discount);
        RareStepContract.Check(simulator, RareProbability, Step);
    }

    public EvaluationMethod Method { get; }

    public int Count { get; }

    public double Discount { get; }

    public TState Start => simulator.Start;

    public static double Dot(ReadOnlySpan<double> left, ReadOnlySpan<double> right)
    {
        double sum = 0;
        for (int i = 0; i < left.Length; i++)
        {
            sum += left[i] * right[i];
        }

        return sum;
    }

    public double RareProbability(TState state) =>
        EvaluationLimits.CheckRareProbability(simulator.RareProbability(state));

    public (TState Next, double Reward) Step(TState state, bool isRare, RandomStream random)
    {
        (TState next, double reward) = simulator.Step(state, isRare, random);
        return (next, EvaluationLimits.CheckReward(reward));
    }

    /// <summary>θ · φ(state), leaving φ(state) in <paramref name="features"/>.</summary>
    public double Value(TState state, double[] weights, double[] features)
    {
        Array.Clear(features);
        simulator.Describe(state, features);
        double value = Dot(weights, features);
        return double.IsFinite(value) || features.All(double.IsFinite)
            ? value
            : throw new ModelException("The simulator gave a feature that is not a finite number.");
    }
}
