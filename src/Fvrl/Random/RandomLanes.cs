using System.Runtime.CompilerServices;
using Fvrl.Vectors;

namespace Fvrl.Random;

/// <summary>
/// Sixteen xoshiro256++ generators side by side, which fill a buffer with vector instructions. The lanes are logical,
/// so every vector width gives the same numbers.
/// </summary>
internal sealed unsafe class RandomLanes
{
    private const int Lanes = 16, Strata = 4;
    private const int DrawsPerRow = 2 * Lanes;
    private readonly PinnedBuffer<ulong> state = new(4 * Lanes);
    private readonly PinnedBuffer<uint> draws = new(2 * Simd.Chunk);
    private StratifiedOrder? order;

    public RandomLanes(RandomStream stream) => Restart(stream);

    /// <summary>The scalar stream that seeded the lanes, for whatever is drawn one at a time.</summary>
    public RandomStream Stream { get; private set; }

    /// <summary>
    /// Whether each random word serves four particles, one in each quarter of the unit interval. Every particle's draw
    /// is still uniform whatever went before, so weighted sums stay unbiased; they are less noisy, and cheaper. The
    /// particles are no longer independent.
    /// </summary>
    public bool IsStratified { get; set; }

    /// <summary>Seeds the lanes afresh from a stream.</summary>
    [System.Diagnostics.CodeAnalysis.MemberNotNull(nameof(Stream))]
    public void Restart(RandomStream stream)
    {
        Stream = stream;
        foreach (ref ulong word in state.Span)
        {
            word = stream.Generator.Next();
        }
    }

    /// <summary>Draws at least <paramref name="count"/> (at most a chunk) words, valid until the next call.</summary>
    public uint* Draw(int count)
    {
        Draw(draws.Pointer, count);
        return draws.Pointer;
    }

    /// <summary>The same, into a buffer with room for whole chunks.</summary>
    public void Draw(uint* words, int count)
    {
        int rows = (count + DrawsPerRow - 1) / DrawsPerRow;
        Fill((ulong*)words, IsStratified ? (rows + Strata - 1) / Strata : rows, IsStratified);
    }

    /// <summary>
    /// An order in which to step particles one by one, and a word for each, which <see cref="StratifiedOrder.Within"/>
    /// makes its first draw. Both are valid until the next call.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public ReadOnlySpan<ushort> FirstDraws(int count, out ulong* words)
    {
        Fill(words = (ulong*)draws.Pointer, Simd.Blocks(count), isStratified: false);
        return (order ??= new()).DrawAll(count, IsStratified, ref Stream.Generator);
    }

    /// <summary>The order in which to step particles that draw from <see cref="Stream"/>, one by one.</summary>
    public StratifiedOrder.Turns Turns(int count) =>
        (order ??= new()).Draw(count, IsStratified, ref Stream.Generator);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private void Fill(ulong* words, int rows, bool isStratified)
    {
        switch (Simd.Bits)
        {
            case 512: Fill<Simd512>(state.Pointer, words, rows, isStratified); break;
            case 256: Fill<Simd256>(state.Pointer, words, rows, isStratified); break;
            default: Fill<Simd128>(state.Pointer, words, rows, isStratified); break;
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static void Fill<T>(ulong* state, ulong* draws, int rows, bool isStratified)
        where T : struct, ISimd<T>
    {
        // The bits of 2 and of -0 are the second and the first of a word.
        T quarter = T.All(2f), half = T.All(-0f);
        nint stride = isStratified ? Strata * Lanes : Lanes;
        for (int lane = 0; lane < Lanes; lane += T.Width / 2)
        {
            ulong* own = state + lane;
            T a = T.Load(own), b = T.Load(own + Lanes);
            T c = T.Load(own + (2 * Lanes)), d = T.Load(own + (3 * Lanes));
            for (ulong* draw = draws + lane, end = draws + (rows * stride); draw < end; draw += stride)
            {
                T words = T.Add64(T.Rotate23(T.Add64(a, d)), a);
                T.Store(draw, words);
                if (isStratified)
                {
                    T.Store(draw + Lanes, words ^ half);
                    T.Store(draw + (2 * Lanes), words ^ quarter);
                    T.Store(draw + (3 * Lanes), words ^ quarter ^ half);
                }

                T shifted = T.Shift17(b);
                c ^= a;
                d ^= b;
                b ^= c;
                a ^= d;
                c ^= shifted;
                d = T.Rotate45(d);
            }

            T.Store(own, a);
            T.Store(own + Lanes, b);
            T.Store(own + (2 * Lanes), c);
            T.Store(own + (3 * Lanes), d);
        }
    }
}
