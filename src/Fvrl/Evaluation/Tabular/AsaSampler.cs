using System.Runtime.CompilerServices;
using Fvrl.Models;
using Fvrl.Random;
using static Fvrl.Evaluation.RareEventChain;

namespace Fvrl.Evaluation.Tabular;

/// <summary>
/// ASA: draws each transition in proportion to p |r + γ V(s′)|, which has no variance once the values are right and the
/// rewards have one sign. A share δ of the draws is spread evenly, so that every transition stays possible.
/// </summary>
internal sealed class AsaSampler(TabularModel table, double[] values, double clamp, bool isDefensive)
    : TransitionSampler
{
    private const int VisitsBetweenTilts = 16;
    private readonly RareEventChain chain = table.Chain!;
    private readonly double trueShare = isDefensive ? 0.5 : 0, evenShare = isDefensive ? 0.2 : clamp;
    private readonly int[] visits = new int[table.Count];

    // The chain's edges, with the chances that they are drawn with, and each one's likelihood ratio.
    private readonly Edge[] tilted = new Edge[table.Chain!.Transitions.Count];
    private readonly double[] weights = new double[table.Chain!.Transitions.Count];

    public static ModelException NeedsTransitions() => new(
        "ASA needs every transition's probability, which only a chain given as a list of transitions has. Use REASA.");

    public override Draw Next(int state, RandomStream random)
    {
        (int first, int firstRare, int end) = Row(state);
        if (visits[state]++ % VisitsBetweenTilts == 0)
        {
            Tilt(state);
        }

        int index = first + Pick(tilted.AsSpan(first, end - first), random);
        return new Draw(tilted[index].To, index >= firstRare, tilted[index].Reward, weights[index]);
    }

    public override double Rate(int state)
    {
        (int first, int firstRare, int end) = Row(state);
        double rare = Score(state, firstRare, end);
        return rare > 0 ? rare / Score(state, first, end) : 0;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private (int First, int FirstRare, int End) Row(int state) => (
        chain.FirstEdge(state, isRare: false),
        chain.FirstEdge(state, isRare: true),
        table.RareProbabilities[state] > 0
            ? chain.FirstEdge(state + 1, isRare: false)
            : chain.FirstEdge(state, isRare: true));

    private void Tilt(int state)
    {
        (int first, _, int end) = Row(state);
        double total = Score(state, first, end), below = 0, even = 1.0 / (end - first);
        for (int index = first; index < end; index++)
        {
            double truth = Chance(state, index), share = total > 0 ? Score(state, index, index + 1) / total : even;
            double drawn = (trueShare * truth) + (evenShare * even) + ((1 - trueShare - evenShare) * share);
            tilted[index] = chain.AllEdges[index] with { Probability = drawn, Cumulative = below += drawn };
            weights[index] = truth / drawn;
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private double Chance(int state, int index) => chain.AllEdges[index].Probability
        * (index >= chain.FirstEdge(state, isRare: true)
            ? table.RareProbabilities[state]
            : 1 - table.RareProbabilities[state]);

    private double Score(int state, int first, int end)
    {
        double total = 0;
        for (int index = first; index < end; index++)
        {
            ref readonly Edge edge = ref chain.AllEdges[index];
            total += Chance(state, index) * Math.Abs(edge.Reward + (table.Discount * values[edge.To]));
        }

        return total;
    }
}
