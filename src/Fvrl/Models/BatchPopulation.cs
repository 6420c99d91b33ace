using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using Fvrl.Random;
using Fvrl.Vectors;

namespace Fvrl.Models;

/// <summary>
/// The adapter from a user's batch simulator to the population contract. A step is drawn into a buffer, perhaps ahead
/// of time and with other populations' steps, and is checked as it is taken from there.
/// </summary>
internal sealed class BatchPopulation(BatchDynamics dynamics, Level level) : Population(level)
{
    // A level reads a number beyond this, such as a clock that is not running, as 0.
    private const float Largest = 1e30f;

    private readonly int width = dynamics.Width;
    private double[] numbers = [];
    private float[] levels = [];

    // Whether a slot still holds the state whose next step lies in the buffer, at the slot's index plus the offset.
    private bool[] isDrawn = [];
    private StepBuffer? drawn, ahead, single;
    private int offset, reach;

    public override Span<float> Levels => levels;

    public override int BytesPerState => sizeof(float) + (width * sizeof(double));

    public override int Observables => dynamics.Observables;

    public override bool MayHoldClocks => true;

    private int Stride => levels.Length;

    public StateBatch States(int start, int count) => new(numbers.AsSpan(start), width, count, Stride);

    public override void Observe(int index, Span<double> numbers)
    {
        for (int number = 0; number < numbers.Length; number++)
        {
            double value = this.numbers[(number * Stride) + index];
            numbers[number] = double.IsFinite(value) ? value : 0;
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public override void Observe(int start, int count, ReadOnlySpan<int> which, Span<float> rows, int stride)
    {
        for (int row = 0; row < which.Length; row++)
        {
            ReadOnlySpan<double> from = Column(which[row]).Slice(start, count);
            Span<float> to = rows.Slice(row * stride, count);
            int i = 0;
            for (; i + Vector<float>.Count <= count; i += Vector<float>.Count)
            {
                Vector<float> values = Vector.Narrow(
                    new Vector<double>(from[i..]), new Vector<double>(from[(i + Vector<double>.Count)..]));
                Vector<int> isFinite = Vector.LessThan(Vector.Abs(values), new Vector<float>(Largest));
                Vector.ConditionalSelect(isFinite, values, Vector<float>.Zero).CopyTo(to[i..]);
            }

            for (; i < count; i++)
            {
                to[i] = Math.Abs((float)from[i]) < Largest ? (float)from[i] : 0;
            }
        }
    }

    public override void Reserve(int count)
    {
        if (count <= Stride)
        {
            return;
        }

        int stride = (Simd.Blocks(Math.Max(count, Stride * 3 / 2)) | 1) * Simd.Block;
        double[] grown = new double[checked(stride * width)];
        States(0, Stride).CopyTo(new StateBatch(grown, width));
        numbers = grown;
        Array.Resize(ref levels, stride);
        Array.Resize(ref isDrawn, stride);
    }

    public override void DrawAhead(ReadOnlySpan<(Population States, int Count)> swarms, RandomStream random)
    {
        if (swarms is [var (_, alone)] && !isDrawn.AsSpan(0, alone).Contains(false))
        {
            return;
        }

        int total = 0;
        foreach ((_, int count) in swarms)
        {
            total += count;
        }

        (ahead ??= new StepBuffer(width)).Reset(total);
        total = 0;
        foreach ((Population states, int count) in swarms)
        {
            var own = (BatchPopulation)states.Core;
            own.States(0, count).CopyTo(ahead.States.Slice(total, count));
            Array.Clear(own.isDrawn, 0, own.reach);
            Array.Fill(own.isDrawn, true, 0, count);
            (own.drawn, own.offset, own.reach) = (ahead, total, count);
            total += count;
        }

        dynamics.Step(ahead, random);
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public override void Gather(Population source, ReadOnlySpan<int> indices, int at)
    {
        var other = (BatchPopulation)source;
        for (int number = 0; number < width; number++)
        {
            Pick(other.Column(number), indices, Column(number).Slice(at, indices.Length));
        }

        Pick(other.Levels, indices, Levels.Slice(at, indices.Length));
        isDrawn.AsSpan(at, indices.Length).Clear();
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public override void Drop(ReadOnlySpan<int> slots, int count)
    {
        for (int number = 0; number < width; number++)
        {
            Drop(Column(number), slots, count);
        }

        Drop(Levels, slots, count);
        isDrawn.AsSpan(0, reach).Clear();
    }

    protected override void Reset(int index)
    {
        new StateBatch(dynamics.Start, width).CopyTo(States(index, 1));
        isDrawn[index] = false;
    }

    protected override Visit MoveOne(int index, RandomStream random)
    {
        (StepBuffer buffer, int at) = Take(index, 1, random);
        return new Visit(buffer.Durations[at], buffer.Rewards[at]);
    }

    protected override bool Move(int start, int count, RandomLanes random, Visits visits)
    {
        (StepBuffer buffer, int at) = Take(start, count, random.Stream);
        ReadOnlySpan<double> rewards = buffer.Rewards.Slice(at, count);
        buffer.Durations.Slice(at, count).CopyTo(visits.Times.Span);
        rewards.CopyTo(visits.Rewards.Span);
        return MemoryMarshal.Cast<double, long>(rewards).ContainsAnyExcept(0);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static void Pick<T>(Span<T> from, ReadOnlySpan<int> indices, Span<T> to)
    {
        for (int i = 0; i < indices.Length; i++)
        {
            to[i] = from[indices[i]];
        }
    }

    private Span<double> Column(int number) => numbers.AsSpan(number * Stride, Stride);

    // Moves the slots to their next states, which are drawn now unless they all were before. Tells where the visits
    // lie.
    private (StepBuffer Buffer, int At) Take(int start, int count, RandomStream random)
    {
        (StepBuffer buffer, int at) = (drawn!, offset + start);
        if (isDrawn.AsSpan(start, count).Contains(false))
        {
            (buffer, at) = (single ??= new StepBuffer(width), 0);
            buffer.Reset(count);
            States(start, count).CopyTo(buffer.States);
            if (random.InvertsNormals && dynamics.Remote is not null)
            {
                dynamics.StepFromStream(buffer, random);
            }
            else
            {
                dynamics.Step(buffer, random);
            }
        }

        StateBatch next = buffer.States.Slice(at, count);
        StepCheck.Run(
            dynamics, States(start, count), next, buffer.Durations.Slice(at, count), buffer.Rewards.Slice(at, count));
        next.CopyTo(States(start, count));
        isDrawn.AsSpan(start, count).Clear();
        return (buffer, at);
    }
}
