using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;

namespace Fvrl.Vectors;

/// <summary>Sets of slots, as one bit for each, 16 to a word.</summary>
internal static class Masks
{
    /// <summary>Turns a set of the first so many slots into its complement.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static void Invert(Span<ushort> masks, int count)
    {
        foreach (ref ushort mask in masks)
        {
            mask = (ushort)~mask;
        }

        masks[^1] &= (ushort)(ushort.MaxValue >> ((masks.Length * Simd.Block) - count));
    }

    /// <summary>Lists the slots whose bits are set, counted from a first, and returns how many there are.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static int List(ReadOnlySpan<ushort> masks, int first, Span<int> slots)
    {
        // The end of the inner loop cannot be predicted, so it takes four words at a time.
        int count = 0;
        for (int block = 0; block < masks.Length; block += 4, first += 4 * Simd.Block)
        {
            ReadOnlySpan<ushort> rest = masks[block..];
            ulong bits = rest.Length >= 4 ? MemoryMarshal.Cast<ushort, ulong>(rest)[0]
                : rest[0] | (rest.Length > 1 ? (ulong)rest[1] << 16 : 0)
                    | (rest.Length > 2 ? (ulong)rest[2] << 32 : 0);
            for (; bits != 0; bits &= bits - 1)
            {
                slots[count++] = first + BitOperations.TrailingZeroCount(bits);
            }
        }

        return count;
    }
}
