using System.Numerics;
using System.Runtime.CompilerServices;
using Fvrl.Models;
using Fvrl.Vectors;

namespace Fvrl.Prism.Kernels;

/// <summary>
/// Remembers the levels of states that fit in one word. A band's particles are mostly in a few hundred states, and a
/// level of several parts costs much more than looking it up. A level depends on the state alone, so no number changes.
/// </summary>
/// <param name="evaluator">Computes the levels that are not remembered.</param>
/// <param name="missed">A population of the same model, for their states.</param>
internal sealed unsafe class LevelCache(LevelEvaluator evaluator, CompiledPopulation missed) : LevelEvaluator
{
    private const int Bits = 13, Chunk = Population.ChunkSize;

    // 2^32 over the golden ratio, which spreads nearby words over the slots.
    private const uint Multiplier = 0x9E3779B1;

    // A miss costs several times a plain evaluation. After a trial with too many, the cache rests for a while.
    private const int StatesInTrial = 1 << 16, MostMissesInTrial = StatesInTrial / 8, StatesInRest = 16 * StatesInTrial;

    // An entry is a state in its lower half, and a level in its upper.
    private readonly PinnedBuffer<ulong> entries = Empty(), fetched = new(Chunk);
    private readonly PinnedBuffer<uint> places = new(Chunk);
    private int seen, misses, rest;

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public override void Evaluate(Population states, int start, int count, Span<float> levels)
    {
        if (rest > 0)
        {
            rest -= count;
            evaluator.Evaluate(states, start, count, levels);
            return;
        }

        uint* words = ((CompiledPopulation)states).WordsRead(start);
        Fetch(words, count);
        fixed (float* to = levels[..(Simd.Blocks(count) * Simd.Block)])
        {
            if (Unpack(words, count, to) is > 0 and var unknown)
            {
                Complete(words, unknown, to);
            }
        }

        if ((seen += count) >= StatesInTrial)
        {
            (rest, seen, misses) = (misses > MostMissesInTrial ? StatesInRest : 0, 0, 0);
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static uint SlotOf(uint word) => (word * Multiplier) >> (32 - Bits);

    // State 0 belongs in slot 0, and state 1 does not, so at first no entry is in its own slot.
    private static PinnedBuffer<ulong> Empty()
    {
        var entries = new PinnedBuffer<ulong>(1 << Bits);
        *entries.Pointer = 1;
        return entries;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private void Fetch(uint* words, nint count)
    {
        uint* slot = places.Pointer;
        for (nint i = 0; i < count; i += Vector<uint>.Count)
        {
            ((Vector.Load(words + i) * Multiplier) >> (32 - Bits)).Store(slot + i);
        }

        ulong* table = entries.Pointer;
        for (ulong* to = fetched.Pointer, end = to + count; to < end; to += 4, slot += 4)
        {
            (to[0], to[1]) = (table[slot[0]], table[slot[1]]);
            (to[2], to[3]) = (table[slot[2]], table[slot[3]]);
        }
    }

    // Lists the places whose entries belong to other states, and returns how many there are.
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private int Unpack(uint* words, nint count, float* levels)
    {
        ulong* found = fetched.Pointer;
        int unknown = 0;
        for (nint i = 0; i < count; i += Vector<uint>.Count)
        {
            Vector<ulong> lower = Vector.Load(found + i), upper = Vector.Load(found + i + Vector<ulong>.Count);
            Vector.Narrow(lower >> 32, upper >> 32).Store((uint*)levels + i);
            if (Vector.Narrow(lower, upper) != Vector.Load(words + i))
            {
                for (nint place = i; place < Math.Min(count, i + Vector<uint>.Count); place++)
                {
                    places.Pointer[unknown] = (uint)place;
                    unknown += (uint)found[place] == words[place] ? 0 : 1;
                }
            }
        }

        return unknown;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Complete(uint* words, int unknown, float* levels)
    {
        missed.Reserve(Chunk);
        uint* states = missed.WordsRead(0);
        for (int i = 0; i < unknown; i++)
        {
            states[i] = words[places.Pointer[i]];
        }

        Span<float> computed = missed.Levels;
        evaluator.Evaluate(missed, 0, unknown, computed);
        for (int i = 0; i < unknown; i++)
        {
            ulong level = BitConverter.SingleToUInt32Bits(computed[i]);
            entries.Pointer[SlotOf(states[i])] = (level << 32) | states[i];
            levels[places.Pointer[i]] = computed[i];
        }

        misses += unknown;
    }
}
