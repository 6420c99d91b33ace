using System.Numerics;
using System.Runtime.CompilerServices;
using Fvrl.Vectors;

namespace Fvrl.Random;

/// <summary>
/// An order in which to step a chunk of particles one by one, and a sixteenth of the unit interval for each one's first
/// draw. The sixteen particles of a block get one sixteenth each, shuffled afresh for each block, so every draw is
/// still uniform whatever went before. Their mean is less noisy; and as they are taken in the order of their draws, the
/// processor can predict the branch that a step takes on that draw.
/// </summary>
internal sealed unsafe class StratifiedOrder
{
    // With fewer blocks, the branch turns too often to be predicted.
    private const int LeastBlocks = 4, SlotBits = 10, Free = Simd.Block;

    private readonly PinnedBuffer<ushort> turns = new(Simd.Chunk), firsts = new(Simd.Chunk / Simd.Block);

    /// <summary>Steers the generator for a turn, and returns the place in the chunk whose turn it is.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static int Take(int turn, ref Xoshiro generator)
    {
        if (turn < Free << SlotBits)
        {
            generator.Steer(turn >> SlotBits);
        }

        return turn & ((1 << SlotBits) - 1);
    }

    /// <summary>A turn for each particle. Unless they are stratified, their draws are left alone.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public ReadOnlySpan<ushort> Draw(int count, bool isStratified, ref Xoshiro generator)
    {
        int blocks = isStratified && count >= LeastBlocks * Simd.Block ? count / Simd.Block : 0;
        ulong bits = 0;
        for (int block = 0; block < blocks; block++, bits >>= 4)
        {
            bits = block % 16 == 0 ? generator.Next() : bits;
            firsts.Pointer[block] = (ushort)((block * Simd.Block) + (int)(bits % Simd.Block));
        }

        // Neighbours are often copies of one particle, so reversed bits give them draws that are far apart.
        ReadOnlySpan<byte> reversed = [0, 8, 4, 12, 2, 10, 6, 14, 1, 9, 5, 13, 3, 11, 7, 15];
        for (int sixteenth = 0; sixteenth < Simd.Block && blocks > 0; sixteenth++)
        {
            var change = new Vector<ushort>((ushort)((sixteenth << SlotBits) | reversed[sixteenth]));
            for (int block = 0; block < blocks; block += Vector<ushort>.Count)
            {
                (Vector.Load(firsts.Pointer + block) ^ change).Store(turns.Pointer + (sixteenth * blocks) + block);
            }
        }

        for (int place = blocks * Simd.Block; place < count; place += Vector<ushort>.Count)
        {
            var first = new Vector<ushort>((ushort)((Free << SlotBits) | place));
            (first + Vector<ushort>.Indices).Store(turns.Pointer + place);
        }

        return new ReadOnlySpan<ushort>(turns.Pointer, count);
    }
}
