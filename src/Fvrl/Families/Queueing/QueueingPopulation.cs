using System.Runtime.CompilerServices;
using Fvrl.Models;
using Fvrl.Random;
using Fvrl.Vectors;

namespace Fvrl.Families.Queueing;

/// <summary>
/// Particles of a network of queues. A state's size depends on its jobs, so each slot owns an object, which is
/// reused for whatever is copied there.
/// </summary>
internal sealed class QueueingPopulation(QueueingRules rules, StateReading[] readings, int bytes, Level level)
    : Population(level)
{
    private readonly QueueingStep step = new(rules);
    private QueueingState?[] states = [];
    private float[] levels = [];

    public override Span<float> Levels => levels;

    public override int BytesPerState => bytes;

    public override int Dimensions => rules.Stations.Length;

    public override int Observables => readings.Length;

    public QueueingState this[int index]
    {
        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        get => states[index] ?? Create(index);
    }

    /// <summary>Slots that have all been filled.</summary>
    public ReadOnlySpan<QueueingState> States(int start, int count) => states.AsSpan(start, count)!;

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
        // Fetching a state costs more than reading it, so a few at a time are read in full.
        for (int first = 0; first < count; first += Simd.Block)
        {
            for (int row = 0, end = Math.Min(count, first + Simd.Block); row < which.Length; row++)
            {
                Func<QueueingState, double> read = readings[which[row]].Read;
                for (int i = first; i < end; i++)
                {
                    rows[(row * stride) + i] = (float)read(this[start + i]);
                }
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

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public override void Gather(Population source, ReadOnlySpan<int> indices, int at)
    {
        var from = (QueueingPopulation)source;
        foreach (int index in indices)
        {
            this[at].CopyFrom(from[index]);
            levels[at++] = from.levels[index];
        }
    }

    public override void Drop(ReadOnlySpan<int> slots, int count)
    {
        Drop(Levels, slots, count);
        for (int i = slots.Length - 1, last = count - 1; i >= 0; i--, last--)
        {
            (states[slots[i]], states[last]) = (states[last], states[slots[i]]);
        }
    }

    protected override void Reset(int index) => step.Reset(this[index]);

    protected override Visit MoveOne(int index, RandomStream random) => step.Take(this[index], ref random.Generator);

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    protected override unsafe bool Move(int start, int count, RandomLanes random, Visits visits)
    {
        double* times = visits.Times.Pointer, rewards = visits.Rewards.Pointer;
        ReadOnlySpan<QueueingState> own = States(start, count);
        ref Xoshiro generator = ref random.Stream.Generator;
        bool earned = false;
        foreach (int i in random.Turns(count))
        {
            Visit visit = step.Take(own[i], ref generator);
            (times[i], rewards[i]) = (visit.Time, visit.Reward);
            if (visit.Reward != 0)
            {
                (earned, visits.Marks.Pointer[i]) = (true, step.Mark);
            }
        }

        return earned;
    }

    private QueueingState Create(int index) => states[index] = new QueueingState(rules.Stations.Length);
}

/// <summary>One of the numbers that a level is learned from.</summary>
internal readonly record struct StateReading(string Name, Func<QueueingState, double> Read);
