using System.Numerics;
using System.Runtime.CompilerServices;
using Fvrl.Vectors;

namespace Fvrl.Models;

/// <summary>
/// A population whose state is a fixed number of 32-bit words, each in an array of its own, so that copying is done
/// with vector instructions. Column 0 is the level, as a float; a model gives the others their meaning.
/// </summary>
internal abstract unsafe class ColumnPopulation(int columns, Level level) : Population(level)
{
    private PinnedBuffer<int> words = new(0);

    public sealed override Span<float> Levels => new(Floats, Stride);

    public sealed override int BytesPerState => columns * sizeof(int);

    public sealed override bool PacksQuickly => true;

    /// <summary>Word c of slot i is at <c>c * Stride + i</c>. Valid until the population grows.</summary>
    protected Span<int> Words => words.Span;

    /// <summary>The start of <see cref="Words"/>, for kernels.</summary>
    protected float* Floats => (float*)words.Pointer;

    /// <summary>The distance between columns.</summary>
    public int Stride { get; private set; }

    public sealed override void Reserve(int count)
    {
        if (count + Simd.Block <= Stride)
        {
            return;
        }

        // An odd number of cache lines keeps the columns out of each other's cache sets.
        int stride = ((Simd.Blocks(Math.Max(count, Stride * 3 / 2)) + 1) | 1) * Simd.Block;
        var grown = new PinnedBuffer<int>(checked(stride * columns));
        for (int column = 0; column < columns; column++)
        {
            Column(column).CopyTo(grown.Span[(column * stride)..]);
        }

        (words, Stride) = (grown, stride);
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public sealed override void Gather(Population source, ReadOnlySpan<int> indices, int at)
    {
        ColumnPopulation other = Like(source);
        ArgumentOutOfRangeException.ThrowIfGreaterThan((uint)at + (uint)indices.Length, (uint)Stride);
        (nint fromStride, nint toStride, int all) = (other.Stride, Stride, columns);
        int* first = other.words.Pointer, target = words.Pointer + at;

        // Two at a time halve the work on addresses. An odd one out is copied twice.
        for (int i = 0; i < indices.Length; i += 2)
        {
            int next = Math.Min(i + 1, indices.Length - 1);
            (nuint one, nuint another, nint step) = ((uint)indices[i], (uint)indices[next], next - i);
            if (one >= (nuint)fromStride || another >= (nuint)fromStride)
            {
                throw new ArgumentOutOfRangeException(nameof(indices));
            }

            int* from = first, to = target + i;
            for (int left = all; left > 0; left--, from += fromStride, to += toStride)
            {
                (*to, to[step]) = (from[one], from[another]);
            }
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public sealed override void Gather(Population source, SystematicSample slots, int at)
    {
        ColumnPopulation other = Like(source);
        ArgumentOutOfRangeException.ThrowIfGreaterThan(at + slots.Count, Stride);
        ArgumentOutOfRangeException.ThrowIfGreaterThanOrEqual(slots[slots.Count - 1], other.Stride);
        SampleCopy.Run(other.words.Pointer, other.Stride, slots, words.Pointer + at, Stride, columns);
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public sealed override void Copy(Population source, int index, int at)
    {
        ColumnPopulation other = Like(source);
        ArgumentOutOfRangeException.ThrowIfGreaterThanOrEqual((uint)index, (uint)other.Stride);
        ArgumentOutOfRangeException.ThrowIfGreaterThanOrEqual((uint)at, (uint)Stride);
        int* from = other.words.Pointer + index, to = words.Pointer + at;
        for (int left = columns; left > 0; left--, from += other.Stride, to += Stride)
        {
            *to = *from;
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public sealed override void Select(Population source, int start, ReadOnlySpan<ushort> masks, int at)
    {
        ColumnPopulation other = Like(source);
        int length = masks.Length * Simd.Block;
        ArgumentOutOfRangeException.ThrowIfGreaterThan(start + length, other.Stride);
        ArgumentOutOfRangeException.ThrowIfGreaterThan(at + length, Stride);
        float* from = other.Floats + start, to = Floats + at;
        switch (Simd.Bits)
        {
            case 512: Compress<Simd512>(from, other.Stride, masks, to); break;
            case 256: Compress<Simd256>(from, other.Stride, masks, to); break;
            default: Compress<Simd128>(from, other.Stride, masks, to); break;
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public sealed override void Drop(ReadOnlySpan<int> slots, int count)
    {
        for (int column = 0; column < columns; column++)
        {
            Drop(Column(column), slots, count);
        }
    }

    protected Span<int> Column(int column) => Words.Slice(column * Stride, Stride);

    // A test of the exact type is one comparison, where a cast to a base class is a call.
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private ColumnPopulation Like(Population source) =>
        source.GetType() == GetType() ? Unsafe.As<ColumnPopulation>(source) : (ColumnPopulation)source;

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Compress<T>(float* from, nint fromStride, ReadOnlySpan<ushort> masks, float* to)
        where T : struct, ISimd<T>
    {
        (nint toStride, nint length) = (Stride, columns * fromStride);
        foreach (uint mask in masks)
        {
            for (int part = 0; part < Simd.Block / T.Width; part++, from += T.Width)
            {
                uint lanes = (mask >> (part * T.Width)) & ((1u << T.Width) - 1);
                T order = T.OrderOf(lanes);
                float* source = from, target = to;
                for (; source < from + length; source += fromStride, target += toStride)
                {
                    T.Store(target, T.Reorder(T.Load(source), order));
                }

                to += (uint)BitOperations.PopCount(lanes);
            }
        }
    }
}
