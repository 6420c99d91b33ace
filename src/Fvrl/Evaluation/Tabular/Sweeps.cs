using System.Runtime.CompilerServices;
using Fvrl.Random;
using Fvrl.Running;
using Fvrl.Statistics;

namespace Fvrl.Evaluation.Tabular;

/// <summary>What each replication of a <see cref="SweepExperiment"/> does.</summary>
/// <param name="Values">The values that it starts from.</param>
/// <param name="Curve">How the pilot learned them.</param>
/// <param name="StepSize">α, at most 1/2.</param>
/// <param name="BurnIn">The sweeps before the averaging starts.</param>
/// <param name="Averaged">The sweeps whose values are averaged.</param>
internal sealed record SweepPlan(double[] Values, ValuePoint[] Curve, double StepSize, long BurnIn, long Averaged)
{
    /// <summary>Whether the budget left no room for longer replications.</summary>
    public bool IsCramped { get; init; }

    /// <summary>
    /// Whether trial replications still disagreed widely at the smallest step size that could be afforded.
    /// </summary>
    public bool IsRough { get; init; }
}

/// <summary>
/// One replication: the method's updates with λ = 0, made in every state in turn, with a constant step size.
/// <code>V(s) += α w (r + γ V(s′) − V(s))</code>
/// A path cannot say how much of its start-up bias is left, since that depends on where it went. A sweep can. However
/// the sampler adapts, the update's mean is the Bellman equation's, so each sweep shrinks the largest error of the mean
/// by 1 − α (1 − γ) or more. Weighting V(s) too keeps that mean, and α w ≤ 1 keeps the update from overshooting.
/// </summary>
internal sealed class Sweeps(TabularModel table, EvaluationMethod method, double clamp, SweepPlan plan)
{
    // Short of 1, so that where each kind of step is certain, what is left is still noise that averages out.
    private const double Centring = 0.9, UsualGain = 1.0 / 16;
    private readonly double[] values = new double[table.Count];

    // Each state's recent mean error on a normal step and on a rare one.
    private readonly (double Normal, double Rare)[] usual = new (double, double)[table.Count];

    /// <summary>Whether to value the rewards' magnitudes, in which nothing cancels.</summary>
    public bool TakesMagnitudes { get; init; }

    /// <summary>The details are each state's value, then each state's rate, then the count of rare steps.</summary>
    public Replication Replicate(RandomStream random, EventMeter meter)
    {
        int count = table.Count;
        plan.Values.CopyTo(values, 0);
        Array.Clear(usual);
        TransitionSampler sampler = TransitionSampler.For(method, table, values, clamp, isDefensive: true);
        for (long sweep = 0; sweep < plan.BurnIn; sweep++)
        {
            Sweep(sampler, random, meter);
        }

        sampler.Forget();
        double[] details = new double[(2 * count) + 1];
        for (long sweep = 0; sweep < plan.Averaged; sweep++)
        {
            details[^1] += Sweep(sampler, random, meter);
            for (int state = 0; state < count; state++)
            {
                details[state] += values[state];
            }
        }

        for (int state = 0; state < count; state++)
        {
            details[state] /= plan.Averaged;
            details[count + state] = sampler.Rate(state);
        }

        return new Replication(details[table.Start], Details: details);
    }

    // Backward, since states tend to be numbered away from the start, and values flow toward it.
    private int Sweep(TransitionSampler sampler, RandomStream random, EventMeter meter)
    {
        meter.Count(values.Length);
        (double stepSize, double discount, int rareSteps) = (plan.StepSize, table.Discount, 0);
        for (int state = values.Length - 1; state >= 0; state--)
        {
            Draw draw = sampler.Next(state, random);
            double reward = TakesMagnitudes ? Math.Abs(draw.Reward) : draw.Reward;
            double error = reward + (discount * values[draw.Next]) - values[state];
            double offset = method == EvaluationMethod.Reasa ? Centre(state, draw, error) : 0;
            values[state] += stepSize * ((draw.Weight * error) + offset);
            rareSteps += draw.IsRare ? 1 : 0;
        }

        return rareSteps;
    }

    // A control variate: a term with mean 0 that cancels most of the noise of choosing between the normal step and the
    // rare one.
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private double Centre(int state, Draw draw, double error)
    {
        double chance = table.RareProbabilities[state];
        if (chance == 0)
        {
            return 0;
        }

        ref (double Normal, double Rare) means = ref usual[state];
        ref double drawn = ref draw.IsRare ? ref means.Rare : ref means.Normal;
        double offset = Centring * (((1 - chance) * means.Normal) + (chance * means.Rare) - (draw.Weight * drawn));
        drawn += UsualGain * (error - drawn);
        return offset;
    }
}
