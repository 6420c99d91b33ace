using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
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
    private readonly PinnedBuffer<short> scratch = new(2 * Simd.Block);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static uint PlaceOf(uint turn) => turn & ((1 << SlotBits) - 1);

    /// <summary>Moves a random word into a turn's sixteenth.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static ulong Within(uint turn, ulong word) => (word >> 4) | ((ulong)(turn >> SlotBits) << 60);

    /// <summary>The turns of a chunk. Unless its particles are stratified, their draws are left alone.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public Turns Draw(int count, bool isStratified, ref Xoshiro generator) =>
        new(turns.Pointer, Stratify(count, isStratified, ref generator), count, ref generator);

    /// <summary>
    /// A turn with a sixteenth for every particle. Those that are not stratified get independent ones, and are sorted
    /// by them in each block, so that their branches too can be predicted.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public ReadOnlySpan<ushort> DrawAll(int count, bool isStratified, ref Xoshiro generator)
    {
        for (int first = Stratify(count, isStratified, ref generator); first < count; first += Simd.Block)
        {
            SortBlock(first, count, generator.Next());
        }

        return new(turns.Pointer, count);
    }

    // A turn's rank is the number of lesser ones. Places past the count are put last.
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private void SortBlock(int first, int count, ulong bits)
    {
        Vector128<short> TurnsFrom(int place, uint nibbles)
        {
            Vector128<short> places = Vector128<short>.Indices + Vector128.Create((short)place);
            var raise = Vector128.Create((short)1, 1, 16, 16, 256, 256, 4096, 4096);
            Vector128<short> sixteenths = (Vector128.Create(nibbles).AsInt16() * raise) >>> 12;
            Vector128<short> isPast = Vector128.GreaterThanOrEqual(places, Vector128.Create((short)count));
            return ((sixteenths | (isPast >>> 11)) << SlotBits) | places;
        }

        const int Half = Simd.Block / 2;
        short* own = scratch.Pointer, ranks = own + Simd.Block;
        Vector128<short> lower = TurnsFrom(first, (uint)bits), upper = TurnsFrom(first + Half, (uint)(bits >> 32));
        lower.Store(own);
        upper.Store(own + Half);
        Vector128<short> lowerRanks = default, upperRanks = default;
        for (nint i = 0; i < Simd.Block; i++)
        {
            lowerRanks -= Vector128.GreaterThan(lower, Vector128.Create(own[i]));
            upperRanks -= Vector128.GreaterThan(upper, Vector128.Create(own[i]));
        }

        lowerRanks.Store(ranks);
        upperRanks.Store(ranks + Half);
        ushort* sorted = turns.Pointer + first;
        for (nint i = 0; i < Simd.Block; i++)
        {
            sorted[ranks[i]] = (ushort)own[i];
        }
    }

    // Writes the turns of the whole blocks, if they are to be stratified, and returns their number.
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private int Stratify(int count, bool isStratified, ref Xoshiro generator)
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

        return blocks * Simd.Block;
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
                (Current, mark) = ((int)PlaceOf(turns[index]), generator.Steer(turns[index] >> SlotBits));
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
