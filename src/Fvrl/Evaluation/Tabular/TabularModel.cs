using System.Runtime.CompilerServices;
using Fvrl.Models;
using Fvrl.Random;
using static System.FormattableString;

namespace Fvrl.Evaluation.Tabular;

/// <summary>A tabular simulator, held to its contract.</summary>
internal sealed class TabularModel
{
    private const double SeldomDrawn = 1e-3;
    private readonly ITabularSimulator simulator;

    public TabularModel(ITabularSimulator simulator)
    {
        ArgumentNullException.ThrowIfNull(simulator);
        this.simulator = simulator;
        Count = EvaluationLimits.CheckCount(simulator.StateCount, "states");
        Discount = EvaluationLimits.CheckDiscount(simulator.Discount);
        Start = CheckState(simulator.Start);
        RareProbabilities =
            [.. Enumerable.Range(0, Count)
                .Select(simulator.RareProbability)
                .Select(EvaluationLimits.CheckRareProbability)];
        RareStepContract.Check(simulator, state => RareProbabilities[state], (state, isRare, random) =>
        {
            Draw draw = Step(state, isRare, weight: 1, random);
            return (draw.Next, draw.Reward);
        });
    }

    public int Count { get; }

    public int Start { get; }

    public double Discount { get; }

    public double[] RareProbabilities { get; }

    /// <summary>The transitions, where they are known. Only ASA and the diagnostics may read them.</summary>
    public RareEventChain? Chain => simulator as RareEventChain;

    public EvaluationMethod Choose(EvaluationMethod? asked) => asked switch
    {
        EvaluationMethod.Asa when Chain is null => throw AsaSampler.NeedsTransitions(),
        null when Chain?.Transitions.Any(transition => transition.Probability < SeldomDrawn) == true =>
            EvaluationMethod.Asa,
        _ => asked ?? EvaluationMethod.Reasa,
    };

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public Draw Step(int state, bool isRare, double weight, RandomStream random)
    {
        (int next, double reward) = simulator.Step(state, isRare, random);
        return new Draw(CheckState(next), isRare, EvaluationLimits.CheckReward(reward), weight);
    }

    private int CheckState(int state) => (uint)state < (uint)Count ? state : throw Unknown(state);

    private ModelException Unknown(int state) =>
        new(Invariant($"The simulator gave the unknown state {state}; its states are numbered from 0 to {Count - 1}."));
}

/// <summary>One step, with its likelihood ratio w: its true chance over the chance with which it was drawn.</summary>
internal readonly record struct Draw(int Next, bool IsRare, double Reward, double Weight);
