using System.Runtime.CompilerServices;
using Fvrl.Prism.Kernels.Code;
using Fvrl.Random;
using Fvrl.Vectors;

namespace Fvrl.Prism.Kernels;

/// <summary>One thread's use of a step kernel.</summary>
internal sealed unsafe class Stepper(StepKernel step)
{
    /// <summary>The most rows in one step: as many as one call of the generator has 64 bits for.</summary>
    public const int MostRows = Simd.Chunk / 2;

    private readonly PinnedBuffer<ulong> draws = new(step.Draws * MostRows);
    private readonly int words = step.Chain.Words, lastDraw = step.Draws - 1;
    private readonly FaultCheck faults = step.Faults;

    /// <summary>Where the states are bound, and the outputs of <see cref="StepKernel"/> are found.</summary>
    public Frame Frame { get; } = new(step.Kernel, MostRows);

    /// <summary>Steps the first rows, and throws if one of them has a fault.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Step(int rows, RandomLanes random, bool checksFaults = true)
    {
        int padded = Simd.Blocks(rows) * Simd.Block;
        for (int draw = 0; draw < lastDraw; draw++)
        {
            // The generator has only one buffer.
            ulong* kept = draws.Pointer + (draw * MostRows);
            Unsafe.CopyBlock(kept, random.Draw(2 * padded), (uint)padded * sizeof(ulong));
            Frame.BindDraw(draw, kept);
        }

        Frame.BindDraw(lastDraw, (ulong*)random.Draw(2 * padded));
        Frame.Run(rows);
        faults.ThrowIfFound(Frame, StepKernel.Fault, checksFaults ? rows : 0);
    }

    /// <summary>Steps the first row.</summary>
    public void StepOne(RandomStream random)
    {
        for (int draw = 0; draw <= lastDraw; draw++)
        {
            draws.Pointer[draw * MostRows] = random.Generator.Next();
            Frame.BindDraw(draw, draws.Pointer + (draw * MostRows));
        }

        Frame.Run(1);
        faults.ThrowIfFound(Frame, StepKernel.Fault, 1);
    }

    /// <summary>Copies the states that the first rows have reached to columns of words, in whole blocks.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void CopyNext(uint* first, nint stride, int rows)
    {
        for (int word = 0; word < words; word++)
        {
            int* from = Frame.Integers(StepKernel.Next + word), to = (int*)first + (word * stride);
            for (nint row = 0; row < rows; row += Simd.Block)
            {
                Unsafe.CopyBlock(to + row, from + row, Simd.Block * sizeof(int));
            }
        }
    }
}
