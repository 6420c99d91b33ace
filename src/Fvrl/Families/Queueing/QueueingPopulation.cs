using System.Numerics;
using System.Runtime.CompilerServices;
using Fvrl.Models;
using Fvrl.Random;
using Fvrl.Vectors;

namespace Fvrl.Families.Queueing;

/// <summary>
/// Particles of a network of queues. A state's size depends on its jobs, so a slot holds only the number of a state
/// in a pool, and sorting the slots moves no jobs.
/// </summary>
internal sealed class QueueingPopulation(QueueingRules rules, StateReading[] readings, int bytes, Level level)
    : Population(level)
{
    private readonly QueueingStep step = new(rules);
    private QueueingState?[] pool = [];
    private int[] slots = [];
    private float[] levels = [];

    public override Span<float> Levels => levels;

    public override int BytesPerState => bytes;

    public override int Dimensions => rules.Stations.Length;

    public override int Observables => readings.Length;

    public QueueingState this[int index]
    {
        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        get => pool[slots[index]] ?? Create(index);
    }

    public override double Coordinate(int index, int dimension) => this[index].Stations[dimension].Jobs;

    public override void Observe(int index, Span<double> numbers)
    {
        for (int i = 0; i < numbers.Length; i++)
        {
            numbers[i] = readings[i].Read(this[index]);
        }
    }

    public override void Observe(int start, int count, ReadOnlySpan<int> which, Span<float> rows, int stride)
    {
        for (int row = 0; row < which.Length; row++)
        {
            Func<QueueingState, double> read = readings[which[row]].Read;
            for (int i = 0; i < count; i++)
            {
                rows[(row * stride) + i] = (float)read(this[start + i]);
            }
        }
    }

    public override void Reserve(int count)
    {
        if (count > slots.Length)
        {
            int size = Simd.Blocks(Math.Max(count, slots.Length * 3 / 2)) * Simd.Block;
            slots = [.. slots, .. Enumerable.Range(slots.Length, size - slots.Length)];
            Array.Resize(ref pool, size);
            Array.Resize(ref levels, size);
        }
    }

    public override void Gather(Population source, ReadOnlySpan<int> indices, int at)
    {
        foreach (int index in indices)
        {
            Copy(source, index, at++);
        }
    }

    public override void Copy(Population source, int index, int at)
    {
        var from = (QueueingPopulation)source;
        this[at].CopyFrom(from[index]);
        levels[at] = from.levels[index];
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public override void Select(Population source, int start, ReadOnlySpan<ushort> masks, int at)
    {
        for (int block = 0; block < masks.Length; block++)
        {
            for (uint mask = masks[block]; mask != 0; mask &= mask - 1, at++)
            {
                int index = start + (block * Simd.Block) + BitOperations.TrailingZeroCount(mask);
                if (source == this)
                {
                    (slots[at], slots[index], levels[at]) = (slots[index], slots[at], levels[index]);
                }
                else
                {
                    Copy(source, index, at);
                }
            }
        }
    }

    protected override void Reset(int index) => step.Reset(this[index]);

    protected override Visit MoveOne(int index, RandomStream random) => step.Take(this[index], ref random.Generator);

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    protected override bool Move(int start, int count, RandomLanes random, Visits visits)
    {
        Span<double> times = visits.Times.Span, rewards = visits.Rewards.Span, marks = visits.Marks.Span;
        ref Xoshiro generator = ref random.Stream.Generator;
        bool earned = false;
        for (int i = 0; i < count; i++)
        {
            (times[i], rewards[i]) = step.Take(this[start + i], ref generator);
            marks[i] = step.Mark;
            earned |= rewards[i] != 0;
        }

        return earned;
    }

    private QueueingState Create(int index) => pool[slots[index]] = new QueueingState(rules.Stations.Length);
}

/// <summary>One of the numbers that a level is learned from.</summary>
internal readonly record struct StateReading(string Name, Func<QueueingState, double> Read);
