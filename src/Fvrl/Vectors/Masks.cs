using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using System.Runtime.Intrinsics.X86;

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

    /// <summary>
    /// Of so many slots, those of one set are packed in order from a first. Lists where those of a subset then lie.
    /// It needs BMI2, and may spoil eight places after the list.
    /// </summary>
    /// <returns>The sizes of the set and of the subset.</returns>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static unsafe (int Packed, int Listed) ListAmong(ulong* subset, ulong* set, int count, int first, int* list)
    {
        const int Slots = 64;
        int* end = list;
        int slot = first;
        for (; count > 0; count -= Slots)
        {
            ulong packed = Bmi2.X64.ZeroHighBits(*set++, (ulong)Math.Min(count, Slots));
            ulong bits = Bmi2.X64.ParallelBitExtract(*subset++, packed);
            int* next = end;
            end += BitOperations.PopCount(bits);

            // Taking eight at a time, set or not, spares a branch that could not be predicted.
            do
            {
                bits = ListFour(ListFour(bits, slot, next), slot, next + 4);
                next += 8;
            }
            while (bits != 0);
            slot += BitOperations.PopCount(packed);
        }

        return (slot - first, (int)(end - list));
    }

    // Returns the bits that are left.
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static unsafe ulong ListFour(ulong bits, int first, int* list)
    {
        ulong second = bits & (bits - 1), third = second & (second - 1), fourth = third & (third - 1);
        list[0] = first + BitOperations.TrailingZeroCount(bits);
        list[1] = first + BitOperations.TrailingZeroCount(second);
        list[2] = first + BitOperations.TrailingZeroCount(third);
        list[3] = first + BitOperations.TrailingZeroCount(fourth);
        return fourth & (fourth - 1);
    }
}
