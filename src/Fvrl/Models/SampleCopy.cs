using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using System.Runtime.Intrinsics.X86;
using Fvrl.Vectors;

namespace Fvrl.Models;

/// <summary>Copies the slots of a <see cref="SystematicSample"/> from some columns of words to others.</summary>
internal static unsafe class SampleCopy
{
    // One shuffle picks from two vectors. With more such windows to a block, copying word by word is as quick.
    private const int Window = 2 * Simd.Block, MostWindows = 2;

    /// <summary>Each column of the source must be followed by a window's worth of memory that may be read.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static void Run(
        int* source, nint fromStride, SystematicSample slots, int* target, nint toStride, int columns)
    {
        long windows = 1 + ((1 + (((Simd.Block - 1) * slots.Spacing) >> 32)) / Window);
        int done = Avx512F.IsSupported && Simd.Bits == 512 && windows <= MostWindows
            ? ByBlocks(source, fromStride, slots, target, toStride, columns, (nint)windows)
            : 0;
        for (; columns > 0; columns--, source += fromStride, target += toStride)
        {
            long spacing = slots.Spacing, position = slots.First + (done * spacing);
            int* to = target + done, end = target + slots.Count;
            for (; to + 4 <= end; to += 4, position += 4 * spacing)
            {
                to[0] = source[position >> 32];
                to[1] = source[(position + spacing) >> 32];
                to[2] = source[(position + (2 * spacing)) >> 32];
                to[3] = source[(position + (3 * spacing)) >> 32];
            }

            for (; to < end; to++, position += spacing)
            {
                *to = source[position >> 32];
            }
        }
    }

    // Returns how many slots it copied. A block is left out if its last window would begin after the last slot.
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static int ByBlocks(
        int* source, nint fromStride, SystematicSample slots, int* target, nint toStride, int columns, nint windows)
    {
        Vector512<long> lower = Vector512<long>.Indices * slots.Spacing;
        Vector512<long> upper = lower + Vector512.Create(Vector512<long>.Count * slots.Spacing);
        Vector512<int> highWords = (Vector512<int>.Indices * 2) + Vector512<int>.One;
        long lastStart = slots[slots.Count - 1] - ((windows - 1) * Window), position = slots.First;
        int done = 0;
        for (; done + Simd.Block <= slots.Count && position >> 32 <= lastStart; done += Simd.Block)
        {
            var fraction = Vector512.Create(position & uint.MaxValue);
            Vector512<int> order =
                Avx512F.PermuteVar16x32x2((lower + fraction).AsInt32(), highWords, (upper + fraction).AsInt32());
            Vector512<int> isInFirst = (order - Vector512.Create(Window)) >> 31;
            int* from = source + (position >> 32), to = target + done;
            for (int left = columns; left > 0; left--, from += fromStride, to += toStride)
            {
                (windows == 1
                    ? Pick(from, order)
                    : Vector512.ConditionalSelect(isInFirst, Pick(from, order), Pick(from + Window, order))).Store(to);
            }

            position += Simd.Block * slots.Spacing;
        }

        return done;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static Vector512<int> Pick(int* window, Vector512<int> order) =>
        Avx512F.PermuteVar16x32x2(Vector512.Load(window), order, Vector512.Load(window + Simd.Block));
}
