using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using Fvrl.Models;
using Fvrl.Prism.Checking;
using Fvrl.Prism.Kernels.Code;
using Fvrl.Prism.Terms;
using Fvrl.Vectors;
using static System.FormattableString;

namespace Fvrl.Prism.Kernels;

/// <summary>
/// Lists a chain's reachable states and transitions, breadth first, for the exact solver. Simulation never does.
/// </summary>
internal sealed unsafe class StateSpace
{
    private const int Fault = 0, Clock = 1, Earned = 2, Deadlocked = 3, Halted = 4;
    private const int Stride = Kernel.Block + Frame.Padding;
    private const string Remedy =
        "which is the limit of the exact solver. Use 'fvrl estimate', which does not list them.";

    private readonly Chain chain;
    private readonly Step[][][] joints;
    private readonly Frame frame;
    private readonly PinnedBuffer<uint> block;
    private readonly StateTable states;
    private readonly uint[] state;
    private readonly List<int> starts = [0], targets = [];
    private readonly List<double> rates = [], rewards = [];
    private double* row;

    /// <param name="transitions">The chain.</param>
    /// <param name="reward">What its states earn.</param>
    /// <param name="halt">The states whose transitions are not wanted, if there are any.</param>
    public StateSpace(Transitions transitions, Reward reward, Term? halt = null)
    {
        chain = transitions.Chain;
        TermBuilder terms = chain.Terms;
        List<Term> outputs = [chain.Faults.Either(
            transitions.Fault, reward.Fault), transitions.Clock, reward.Rate, terms.AsNumber(transitions.IsDeadlocked)];
        outputs.Add(terms.AsNumber(halt ?? terms.False));
        int Offset(Term term)
        {
            outputs.Add(term);
            return (outputs.Count - 1) * Stride;
        }

        // A module that must stay passes its whole rate on as one choice.
        Step[] Steps(Outcome[] outcomes, Term isEnabled) =>
        [
            .. outcomes.Where(outcome => outcome.Stays != terms.True).Select(outcome => new Step(
                Offset(outcome.Flow.Where(terms.And(isEnabled, terms.Not(outcome.Stays)), terms).Gated(terms)),
                [.. outcome.Change.Keys],
                [.. outcome.Change.Values.Select(Offset)])),
            .. outcomes.Where(outcome => outcome.Stays != terms.False).Take(1).Select(_ => new Step(
                Offset(Flow.Sum(outcomes.Select(outcome => outcome.Flow.Where(outcome.Stays, terms)), terms)
                    .Where(isEnabled, terms)
                    .Gated(terms)),
                [], [])),
        ];

        joints = [.. transitions.Joints.Select(joint => Array.ConvertAll(
            joint.Modules, outcomes =>
                Steps(outcomes, terms.And(joint.Flow.Guard, terms.Less(terms.Zero, joint.Flow.Rate)))))];
        frame = new Frame(Kernel.Of(chain, draws: 0, [.. outputs.Select(term => new Output(term))]), Kernel.Block);
        block = new PinnedBuffer<uint>(chain.Words * Kernel.Block);
        frame.BindWords(block.Pointer, Kernel.Block);
        (states, state) = (new StateTable(chain.Words), new uint[chain.Words]);
    }

    /// <summary>A bound on the states, at most the limit.</summary>
    public int MostStates { get; init; } = PrismLimits.States;

    /// <summary>The first state found that enables no command, if there is one.</summary>
    public uint[]? Deadlock { get; private set; }

    public bool KeepsSelfLoops { get; init; }

    public ReadOnlySpan<uint> this[int index] => states[index];

    /// <summary>Lists what some distinct states lead to. They come first, in their order.</summary>
    public (int[] Starts, int[] Targets, double[] Rates, double[] Rewards) Explore(
        uint[][] initial, CancellationToken cancellation)
    {
        Array.ForEach(initial, first => Number(first));
        while (rewards.Count < states.Count)
        {
            cancellation.ThrowIfCancellationRequested();
            ExpandBlock(rewards.Count, Math.Min(Kernel.Block, states.Count - rewards.Count));
        }

        return ([.. starts], [.. targets], [.. rates], [.. rewards]);
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void ExpandBlock(int first, int count)
    {
        for (int i = 0; i < count; i++)
        {
            for (int word = 0; word < state.Length; word++)
            {
                block.Pointer[(word * Kernel.Block) + i] = states[first + i][word];
            }
        }

        frame.Run(count);
        for (int i = 0; i < count; i++)
        {
            row = frame.Doubles(0) + i;
            states[first + i].CopyTo(state);
            bool isHalted = row[Halted * Stride] != 0;
            if (!isHalted && row[Fault * Stride] != 0)
            {
                throw chain.Explain(row[Fault * Stride], state);
            }

            Deadlock ??= !isHalted && row[Deadlocked * Stride] != 0 ? [.. state] : null;
            foreach (Step[][] modules in isHalted ? [] : joints)
            {
                Combine(modules, 0, 1 / row[Clock * Stride]);
            }

            starts.Add(targets.Count);
            rewards.Add(row[Earned * Stride]);
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Combine(Step[][] modules, int module, double rate)
    {
        if (module == modules.Length)
        {
            AddTransition(rate);
            return;
        }

        foreach (Step step in modules[module])
        {
            if (row[step.Rate] > 0)
            {
                Apply(step, 1);
                Combine(modules, module + 1, rate * row[step.Rate]);
                Apply(step, -1);
            }
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private void Apply(Step step, int sign)
    {
        for (int i = 0; i < step.Words.Length; i++)
        {
            state[step.Words[i]] += (uint)(sign * (long)row[step.Changes[i]]);
        }
    }

    private int Number(uint[] met) => states.IndexOf(met) is var number && states.Count <= MostStates
        ? number
        : throw new ModelException(Invariant($"The model has more than {MostStates:N0} states, {Remedy}"));

    private void AddTransition(double rate)
    {
        int target = Number(state);
        if (targets.Count == PrismLimits.Transitions)
        {
            throw new ModelException(
                Invariant($"The model has more than {PrismLimits.Transitions:N0} transitions, {Remedy}"));
        }

        if (target != rewards.Count || KeepsSelfLoops)
        {
            targets.Add(target);
            rates.Add(rate);
        }
    }

    /// <summary>Where a row holds an outcome's rate, and what it adds to each of some words.</summary>
    private sealed record Step(int Rate, int[] Words, int[] Changes);

    /// <summary>Numbers states in the order in which they are met.</summary>
    private sealed class StateTable(int width)
    {
        private const int MostWords = 1 << 27;
        private readonly List<uint> words = [];
        private readonly int[] slots =
            new int[System.Numerics.BitOperations.RoundUpToPowerOf2((uint)PrismLimits.States * 2)];

        public int Count { get; private set; }

        public ReadOnlySpan<uint> this[int index] => CollectionsMarshal.AsSpan(words).Slice(index * width, width);

        [MethodImpl(MethodImplOptions.AggressiveOptimization)]
        public int IndexOf(ReadOnlySpan<uint> state)
        {
            ulong hash = 0;
            foreach (uint word in state)
            {
                hash = ((hash ^ (hash >> 29)) + word) * 0x9e3779b97f4a7c15;
            }

            int slot = (int)(hash >> 40) & (slots.Length - 1);
            for (; slots[slot] != 0; slot = (slot + 1) & (slots.Length - 1))
            {
                if (this[slots[slot] - 1].SequenceEqual(state))
                {
                    return slots[slot] - 1;
                }
            }

            words.AddRange(words.Count + width <= MostWords ? state : throw new ModelException(
                $"The states take more than 512 MB, {Remedy}"));
            return (slots[slot] = ++Count) - 1;
        }
    }
}
