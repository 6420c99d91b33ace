using System.Runtime.CompilerServices;
using Fvrl.Models;
using Fvrl.Random;
using static System.FormattableString;

namespace Fvrl.Evaluation;

/// <summary>
/// A policy's Markov chain, given as a list of transitions. A state that has rare transitions takes one of them with
/// the rare probability, and otherwise a normal one. Immutable.
/// </summary>
public sealed class RareEventChain : ITabularSimulator
{
    // Thirds typed as 0.333333 pass, and are scaled to sum to 1.
    private const double SumTolerance = 1e-5;
    private readonly Dictionary<string, int> indices = [];
    private readonly double rareProbability;

    // The normal edges of state s begin at firsts[2 s], and its rare ones at firsts[2 s + 1].
    private readonly int[] firsts;
    private readonly Edge[] edges;

    /// <summary>Describes the chain. States are numbered in the order in which transitions first leave them.</summary>
    /// <exception cref="ModelException">
    /// A state's normal or rare probabilities do not sum to 1, a state is unknown, or a number is out of range.
    /// </exception>
    public RareEventChain(
        IEnumerable<ChainTransition> transitions, string start, double discount, double rareProbability)
    {
        Discount = EvaluationLimits.CheckDiscount(discount);
        this.rareProbability = EvaluationLimits.CheckRareProbability(rareProbability);
        ChainTransition[] given = [.. transitions];
        States = [.. given.Select(transition => transition.From).Where(name => indices.TryAdd(name, indices.Count))];
        EvaluationLimits.CheckCount(States.Count, "states with a transition");
        Start = IndexOf(start);

        (ChainTransition[] sorted, int[] starts) = SortByRow(given);
        var kept = new List<ChainTransition>(given.Length);
        edges = new Edge[given.Count(transition => transition.Probability > 0)];
        firsts = new int[starts.Length];
        for (int row = 0; row < 2 * StateCount; row++)
        {
            ReadOnlySpan<ChainTransition> own = sorted.AsSpan(starts[row]..starts[row + 1]);
            double sum = CheckedSum(own, row, sorted.AsSpan(starts[row])), below = 0;
            foreach (ChainTransition transition in own)
            {
                if (transition.Probability > 0)
                {
                    double chance = transition.Probability / sum;
                    edges[kept.Count] = new Edge(IndexOf(transition.To), chance, below += chance, transition.Reward);
                    kept.Add(sum == 1 ? transition : transition with { Probability = chance });
                }
            }

            firsts[row + 1] = kept.Count;
        }

        Transitions = kept;
    }

    /// <summary>The states' names, by number.</summary>
    public IReadOnlyList<string> States { get; }

    /// <summary>
    /// The transitions that can happen, by state, with their probabilities scaled to sum to 1 exactly.
    /// </summary>
    public IReadOnlyList<ChainTransition> Transitions { get; }

    /// <inheritdoc/>
    public int StateCount => States.Count;

    /// <inheritdoc/>
    public int Start { get; }

    /// <inheritdoc/>
    public double Discount { get; }

    internal ReadOnlySpan<Edge> AllEdges => edges;

    /// <summary>The number of the state with this name.</summary>
    /// <exception cref="ModelException">No transition leaves such a state.</exception>
    public int IndexOf(string state) =>
        indices.TryGetValue(state, out int index) ? index : throw new ModelException(Unknown(state));

    /// <inheritdoc/>
    public double RareProbability(int state) => Edges(state, isRare: true).IsEmpty ? 0 : rareProbability;

    /// <inheritdoc/>
    public (int Next, double Reward) Step(int state, bool isRare, RandomStream random)
    {
        ReadOnlySpan<Edge> row = Edges(state, isRare);
        ref readonly Edge edge = ref row[Pick(row, random)];
        return (edge.To, edge.Reward);
    }

    /// <summary>
    /// Draws an edge's place, by a bisection with no branch on the draw, which could not be predicted.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    internal static int Pick(ReadOnlySpan<Edge> row, RandomStream random)
    {
        int low = 0;
        double draw = row.Length > 1 ? random.Generator.NextDouble() : 0;
        for (int length = row.Length; length > 1; length -= length >> 1)
        {
            low += (length >> 1) & -Unsafe.BitCast<bool, byte>(row[low + (length >> 1) - 1].Cumulative <= draw);
        }

        return low;
    }

    internal int FirstEdge(int state, bool isRare) => firsts[(2 * state) + (isRare ? 1 : 0)];

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    internal ReadOnlySpan<Edge> Edges(int state, bool isRare)
    {
        int row = (2 * state) + (isRare ? 1 : 0);
        return AllEdges[firsts[row]..firsts[row + 1]];
    }

    private static string Unknown(string state) =>
        $"The state \"{state}\" is unknown: no transition leaves it. Correct the name, or give it a transition "
        + "(to itself, with reward 0, if the process ends there).";

    // A counting sort, which keeps each row in the order given. Row r begins at starts[r].
    private (ChainTransition[] Sorted, int[] Starts) SortByRow(ChainTransition[] given)
    {
        int[] rows = Array.ConvertAll(given, each => (2 * indices[each.From]) + (each.IsRare ? 1 : 0));
        int[] starts = new int[(2 * StateCount) + 1];
        Array.ForEach(rows, row => starts[row]++);
        for (int row = 1; row < starts.Length; row++)
        {
            starts[row] += starts[row - 1];
        }

        var sorted = new ChainTransition[given.Length];
        for (int i = given.Length - 1; i >= 0; i--)
        {
            sorted[--starts[rows[i]]] = given[i];
        }

        return (sorted, starts);
    }

    // The first transition from the row's start onward takes the blame: a state with no normal ones has a rare one.
    private double CheckedSum(ReadOnlySpan<ChainTransition> own, int row, ReadOnlySpan<ChainTransition> onward)
    {
        double sum = 0;
        foreach (ChainTransition each in own)
        {
            sum += each.Probability;
            EvaluationLimits.CheckReward(each.Reward);
            string? fault = !indices.ContainsKey(each.To) ? Unknown(each.To)
                : each.Probability is >= 0 and <= 1 ? null
                : Invariant(
                    $"The probability from \"{each.From}\" to \"{each.To}\" is {each.Probability}; it must be ")
                    + Invariant($"from 0 to 1.");
            if (fault is not null)
            {
                throw new TransitionException(fault, each);
            }
        }

        bool isRare = row % 2 == 1;
        return Math.Abs(sum - 1) <= SumTolerance || (isRare && own.IsEmpty)
            ? sum
            : throw new TransitionException(
                Invariant(
                    $"The probabilities of the {(isRare ? "rare" : "normal")} transitions from \"{States[row / 2]}\" ")
                    + Invariant($"sum to {sum:G10}. ")
                + "The normal ones from a state must sum to 1, and so must the rare ones, if it has any.",
                onward[0]);
    }

    internal readonly record struct Edge(int To, double Probability, double Cumulative, double Reward);
}
