using System.Runtime.CompilerServices;
using Fvrl.Prism.Kernels.Code;
using Fvrl.Random;
using Fvrl.Vectors;

namespace Fvrl.Prism.Kernels;

/// <summary>The columns of random bits that one thread's kernel reads.</summary>
/// <param name="words">For each draw, its 32-bit words.</param>
internal sealed unsafe class Draws(int[] words)
{
    private readonly PinnedBuffer<ulong> bits = new(words.Length * Simd.Chunk);

    /// <summary>Draws for at most a chunk of rows.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Fill(Frame frame, int rows, RandomLanes random)
    {
        for (int draw = 0; draw < words.Length; draw++)
        {
            random.Draw((uint*)(bits.Pointer + (draw * Simd.Chunk)), words[draw] * Simd.Blocks(rows) * Simd.Block);
            frame.BindDraw(draw, bits.Pointer + (draw * Simd.Chunk));
        }
    }

    /// <summary>Draws for one row.</summary>
    public void FillOne(Frame frame, RandomStream random)
    {
        for (int draw = 0; draw < words.Length; draw++)
        {
            bits.Pointer[draw * Simd.Chunk] = random.Generator.Next();
            frame.BindDraw(draw, bits.Pointer + (draw * Simd.Chunk));
        }
    }
}
