using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using Fvrl.Random;
using Fvrl.Vectors;

namespace Fvrl.Models;

/// <summary>
/// The adapter from a user's simulator to the population contract. It checks all that the simulator says.
/// </summary>
internal sealed class SimulatorPopulation<TState>(
    ISimulator<TState> simulator, StateNumbers<TState> found, Level level) : Population(level)
{
    private const int GuessedHeapBytes = 256;
    private TState[] states = [];
    private float[] levels = [];

    public override Span<float> Levels => levels;

    public ReadOnlySpan<TState> States => states;

    public override int BytesPerState =>
        sizeof(float) + Unsafe.SizeOf<TState>() + (HoldsReferences ? GuessedHeapBytes : 0);

    public override int Observables => found.Names.Length;

    public override bool MayHoldClocks => true;

    private double[] Scratch => field ??= new double[Observables];

    private static bool HoldsReferences => RuntimeHelpers.IsReferenceOrContainsReferences<TState>();

    public TState CopyOf(int index) => Copy(states[index]);

    public override void Observe(int index, Span<double> numbers)
    {
        found.Read(states[index], Scratch);
        for (int i = 0; i < numbers.Length; i++)
        {
            numbers[i] = double.IsFinite(Scratch[i]) ? Scratch[i] : 0;
        }
    }

    public override void Observe(int start, int count, ReadOnlySpan<int> which, Span<float> rows, int stride)
    {
        (Action<TState, double[]> read, double[] values) = (found.Read, Scratch);
        for (int i = 0; i < count; i++)
        {
            read(states[start + i], values);
            for (int row = 0; row < which.Length; row++)
            {
                double value = values[which[row]];
                rows[(row * stride) + i] = Math.Abs(value) < 1e30 ? (float)value : 0;
            }
        }
    }

    public override void Reserve(int count)
    {
        if (count > states.Length)
        {
            int size = Simd.Blocks(Math.Max(count, states.Length * 3 / 2)) * Simd.Block;
            Array.Resize(ref states, size);
            Array.Resize(ref levels, size);
        }
    }

    protected override void Reset(int index) => states[index] = Copy(simulator.Start);

    protected override Visit MoveOne(int index, RandomStream random)
    {
        Transition<TState> step = simulator.Step(states[index], random);
        Check(states[index], step.Duration, step.Reward);
        states[index] = step.Next;
        return new Visit(step.Duration, step.Reward);
    }

    // The runtime's profile lets it inline the simulator's step here, so this must not be optimised up front. Inlined
    // in its own caller, the loop would run out of registers.
    [MethodImpl(MethodImplOptions.NoInlining)]
    protected override unsafe bool Move(int start, int count, RandomLanes random, Visits visits)
    {
        const ulong Infinity = 0x7FF0UL << 48;
        ReadOnlySpan<ushort> turns = random.FirstDraws(count, out ulong* words);
        double* times = visits.Times.Pointer, rewards = visits.Rewards.Pointer;
        (ISimulator<TState> own, RandomStream stream, bool earned) = (simulator, random.Stream, false);
        ref TState first = ref MemoryMarshal.GetReference(states.AsSpan(start, count));
        foreach (uint turn in turns)
        {
            nuint i = StratifiedOrder.PlaceOf(turn);
            stream.Offer(StratifiedOrder.Within(turn, words[i]));
            Transition<TState> step = own.Step(Unsafe.Add(ref first, i), stream);
            times[i] = step.Duration;
            rewards[i] = step.Reward;

            // As whole numbers, the sound durations are those below infinity's. Most steps earn nothing.
            if (((ulong*)times)[i] >= Infinity || ((ulong*)rewards)[i] != 0)
            {
                Check(Unsafe.Add(ref first, i), times[i], rewards[i]);
                earned = true;
            }

            Unsafe.Add(ref first, i) = step.Next;
        }

        stream.Withdraw();
        return earned;
    }

    public override void Drop(ReadOnlySpan<int> slots, int count)
    {
        Drop(states.AsSpan(), slots, count);
        Drop(Levels, slots, count);
    }

    public override void Gather(Population source, SystematicSample slots, int at)
    {
        var from = (SimulatorPopulation<TState>)source;
        (TState[] fromStates, float[] fromLevels) = (from.states, from.levels);
        Span<TState> toStates = states.AsSpan(at, slots.Count);
        Span<float> toLevels = levels.AsSpan(at, slots.Count);
        for (int i = 0; i < toStates.Length; i++)
        {
            int index = slots[i];
            toStates[i] = Copy(fromStates[index]);
            toLevels[i] = fromLevels[index];
        }
    }

    public override void Gather(Population source, ReadOnlySpan<int> indices, int at)
    {
        var from = (SimulatorPopulation<TState>)source;
        foreach (int index in indices)
        {
            (states[at], levels[at++]) = (Copy(from.states[index]), from.levels[index]);
        }
    }

    public override void Copy(Population source, int index, int at)
    {
        var from = (SimulatorPopulation<TState>)source;
        states[at] = Copy(from.states[index]);
        levels[at] = from.levels[index];
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static void Check(TState state, double duration, double reward)
    {
        // A number times 0 is 0 if it is finite, and NaN if it is not.
        if (!(duration + (0 * duration) + (0 * reward) >= 0))
        {
            throw BadStep(state, duration, reward);
        }
    }

    private static ModelException BadStep(TState state, double duration, double reward) => new(
        FormattableString.Invariant($"The step from state {state} gave duration {duration} and reward {reward}. ")
        + "Both must be finite, and the duration at least 0.");

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private TState Copy(TState state) => HoldsReferences ? simulator.Copy(state) : state;
}
