using Fvrl.Models;
using Fvrl.Random;

namespace Fvrl.Learning.SinglePath;

/// <summary>
/// A decision process under a randomised policy, as a reward process (Marbach and Tsitsiklis, §VI). Only the choice of
/// action depends on θ, so the likelihood ratio is the policy's, ∇π / π.
/// </summary>
internal sealed class DecisionProcess<TState>(IControlledSimulator<TState> simulator, IPolicy<TState> policy)
    : IRewardProcess<TState>
{
    private readonly int actions = simulator.Actions;
    private readonly IScoringPolicy<TState>? scoring = policy as IScoringPolicy<TState>;

    public TState Start => simulator.Start;

    public int Parameters => policy.Parameters;

    public bool Maximises => simulator.Maximises;

    public IEqualityComparer<TState> Comparer => simulator.Comparer;

    public Transition<TState> Step(
        TState state, ReadOnlySpan<double> theta, RandomStream random, Span<double> score, Span<double> rewardGradient)
    {
        double draw = random.Generator.NextDouble();
        int action = scoring?.ChooseAndScore(state, theta, draw, score) ?? ChooseAndScore(state, theta, draw, score);
        return simulator.Step(state, action, random);
    }

    public (double Low, double High) Range(int parameter) => policy.Range(parameter);

    public double Level(TState state) => simulator.Level(state);

    public TState Copy(TState state) => simulator.Copy(state);

    private int ChooseAndScore(TState state, ReadOnlySpan<double> theta, double draw, Span<double> score)
    {
        int action = policy.Choose(state, actions, theta, draw);

        // A chance of 1 is at its greatest, so it has no slope.
        if (policy.Probability(state, action, theta) is < 1 and var chance)
        {
            policy.AddGradient(state, action, theta, 1 / chance, score);
        }

        return action;
    }
}
