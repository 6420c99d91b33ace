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
    private const int LeastBlocks = 4, SlotBits = 10;

    private readonly PinnedBuffer<ushort> turns = new(Simd.Chunk), firsts = new(Simd.Chunk / Simd.Block);

    /// <summary>The turns of a chunk. Unless its particles are stratified, their draws are left alone.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public Turns Draw(int count, bool isStratified, ref Xoshiro generator)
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

        return new Turns(turns.Pointer, blocks * Simd.Block, count, ref generator);
    }

    /// <summary>Gives the place of each particle in turn, and steers the generator for its step.</summary>
    internal ref struct Turns(ushort* turns, int steered, int count, ref Xoshiro generator)
    {
        private readonly ref Xoshiro generator = ref generator;
        private int index = -1;
        private ulong mark;

        public int Current { get; private set; }

        public readonly Turns GetEnumerator() => this;

        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        public bool MoveNext()
        {
            if (++index < steered)
            {
                (Current, mark) = (turns[index] & ((1 << SlotBits) - 1), generator.Steer(turns[index] >> SlotBits));
                return true;
            }

            // A step may draw nothing. Those after the last whole block draw freely.
            if (index == steered && steered > 0)
            {
                generator.Release(mark);
            }

            Current = index;
            return index < count;
        }
    }
}
