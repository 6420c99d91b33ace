using System.Runtime.CompilerServices;
using Fvrl.Prism.Checking;
using Fvrl.Random;
using Fvrl.Vectors;

namespace Fvrl.Prism.Kernels;

/// <summary>One thread's columns for a step kernel.</summary>
internal sealed unsafe class Stepper
{
    private readonly StepKernel step;
    private readonly PinnedBuffer<double> columns;
    private readonly double* outputs;
    private readonly int draws;

    public Stepper(StepKernel step)
    {
        (this.step, Words, draws) = (step, step.Chain.Words, step.Draws);
        columns = new PinnedBuffer<double>(step.Kernel.Columns * Kernel.Stride);
        outputs = Input(step.Kernel.FirstOutput);
    }

    public int Words { get; }

    /// <summary>Throws for the first row that has a fault, with the state that the columns of words hold there.</summary>
    public static void ThrowOnFault(Chain chain, double* faults, double* words, int rows)
    {
        if (new ReadOnlySpan<long>(faults, rows).IndexOfAnyExcept(0) is >= 0 and var row)
        {
            uint[] state = new uint[chain.Words];
            for (int word = 0; word < state.Length; word++)
            {
                state[word] = Columns.ToWord(words[(word * Kernel.Stride) + row]);
            }

            throw chain.Explain(faults[row], state);
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public double* Input(int column) => columns.Pointer + (column * Kernel.Stride);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public double* Output(int column) => outputs + (column * Kernel.Stride);

    /// <summary>Steps the first rows, whose words have been put in, and throws if one of them has a fault.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Step(int rows, RandomLanes random, bool checksFaults = true)
    {
        int padded = Simd.Blocks(rows) * Simd.Block;
        for (int draw = 0; draw < draws; draw++)
        {
            Columns.LoadUniforms((ulong*)random.Draw(2 * padded), Input(Words + draw), padded);
        }

        Run(rows, checksFaults);
    }

    /// <summary>Steps the first row.</summary>
    public void StepOne(RandomStream random)
    {
        for (int draw = 0; draw < draws; draw++)
        {
            Kernel.Broadcast(Input(Words + draw), random.Generator.NextDouble());
        }

        Run(1, checksFaults: true);
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Run(int rows, bool checksFaults)
    {
        step.Kernel.Run(columns.Pointer, rows);
        if (step.MayFault && checksFaults)
        {
            ThrowOnFault(step.Chain, Output(StepKernel.Fault), columns.Pointer, rows);
        }
    }
}
