using Fvrl.Evaluation;
using Fvrl.Learning;
using Fvrl.Models;
using Fvrl.Random;

namespace Fvrl.KeptProgram;

/// <summary>The M/M/1/6 queue at load 1/2, uniformised. It earns while it is full.</summary>
internal sealed class ShortQueue : ISimulator<int>
{
    public int Start => 0;

    public double Level(int state) => state;

    public Transition<int> Step(int state, RandomStream random) => new(
        Next: Math.Clamp(state + (random.Next(3) == 0 ? 1 : -1), 0, 6), Duration: 1, Reward: state == 6 ? 1 : 0);
}

/// <summary>A queue at load 1/2. A refusal costs 1, and accepting a job behind x others costs 3^(x - 3).</summary>
internal sealed class Gate : IAdmissionSimulator<(int Jobs, bool IsAsked)>
{
    public (int Jobs, bool IsAsked) Start => (0, false);

    public int Asking((int Jobs, bool IsAsked) state) => state.IsAsked ? 0 : -1;

    public int Jobs((int Jobs, bool IsAsked) state, int jobClass) => state.Jobs;

    public double Level((int Jobs, bool IsAsked) state) => state.Jobs;

    public Transition<(int Jobs, bool IsAsked)> Step((int Jobs, bool IsAsked) state, int action, RandomStream random)
    {
        double cost = !state.IsAsked ? 0 : action == 0 ? 1 : Math.Pow(3, state.Jobs - 3);
        int jobs = state.Jobs + action;
        bool arrives = random.Next(3) == 0;
        return new((arrives ? jobs : Math.Max(0, jobs - 1), arrives), state.IsAsked ? 1 : 0, cost);
    }
}

/// <summary>Pays 1 for action 0, and 3 for action 1, which it takes with chance θ. The gradient is 2.</summary>
internal sealed class Coin : IControlledSimulator<int>, IPolicy<int>
{
    public int Start => 0;

    public int Actions => 2;

    public int Parameters => 1;

    public double Level(int state) => 0;

    public Transition<int> Step(int state, int action, RandomStream random) => new(0, 1, 1 + (2 * action));

    public double Probability(int state, int action, ReadOnlySpan<double> theta) =>
        action == 1 ? theta[0] : 1 - theta[0];

    public void AddGradient(int state, int action, ReadOnlySpan<double> theta, double factor, Span<double> gradient) =>
        gradient[0] += action == 1 ? factor : -factor;
}

/// <summary>Earns 1 - (θ - 1/2)² in each step.</summary>
internal sealed class Hill : IRewardProcess<int>
{
    public int Start => 0;

    public int Parameters => 1;

    public Transition<int> Step(
        int state, ReadOnlySpan<double> theta, RandomStream random, Span<double> score, Span<double> rewardGradient)
    {
        rewardGradient[0] -= 2 * (theta[0] - 0.5);
        return new(0, 1, 1 - Math.Pow(theta[0] - 0.5, 2));
    }
}

/// <summary>Earns 1 in a step, or loses 10,000 once in 1,000.</summary>
internal sealed class Machine : ITabularSimulator, IFeatureSimulator<int>
{
    public const double Value = (0.999 - 10) / (1 - 0.5);

    public int Start => 0;

    public int StateCount => 1;

    public int FeatureCount => 1;

    public double Discount => 0.5;

    public double RareProbability(int state) => 0.001;

    public void Describe(int state, Span<double> features) => features[0] = 1;

    public (int Next, double Reward) Step(int state, bool isRare, RandomStream random) => (0, isRare ? -10_000 : 1);
}
