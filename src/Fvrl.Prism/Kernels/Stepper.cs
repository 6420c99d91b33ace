using System.Runtime.CompilerServices;
using Fvrl.Models;
using Fvrl.Prism.Kernels.Code;
using Fvrl.Random;
using Fvrl.Vectors;

namespace Fvrl.Prism.Kernels;

/// <summary>
/// One thread's use of a step kernel. It moves particles whose words lie in columns: word w of row i is at
/// <c>first[w * stride + i]</c>.
/// </summary>
internal sealed unsafe class Stepper(StepKernel step)
{
    private readonly Frame frame = new(step.Kernel, Simd.Chunk);
    private readonly Draws draws = new(step.DrawWords);
    private readonly int words = step.Words;
    private readonly FaultCheck faults = step.Faults;

    /// <summary>Steps at most a chunk of rows, and may spoil the rest of their last block.</summary>
    /// <returns>False if nothing was earned.</returns>
    /// <exception cref="PrismException">A row has a fault, and faults are checked.</exception>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public bool Step(uint* first, nint stride, int rows, RandomLanes random, Visits visits, bool checksFaults = true)
    {
        draws.Fill(frame, rows, random);
        frame.BindWords(first, stride);
        frame.BindOutput(StepKernel.Time, visits.Times.Pointer);
        frame.BindOutput(StepKernel.Earned, visits.Rewards.Pointer);
        frame.BindOutputs(StepKernel.Next, frame.CanOverwrite ? words : 0, first, stride);
        frame.Run(rows);
        bool isEventful = frame.TakeAny(StepKernel.EarnsOrFails);
        if (isEventful && checksFaults)
        {
            faults.ThrowIfFound(frame, StepKernel.Fault, rows);
        }

        for (int word = 0; word < words && !frame.CanOverwrite; word++)
        {
            int* from = frame.Integers(StepKernel.Next + word), to = (int*)first + (word * stride);
            for (nint row = 0; row < rows; row += Simd.Block)
            {
                Unsafe.CopyBlock(to + row, from + row, Simd.Block * sizeof(int));
            }
        }

        return isEventful;
    }

    /// <summary>Steps one row, and spoils no other.</summary>
    public Visit StepOne(uint* first, nint stride, RandomStream random)
    {
        draws.FillOne(frame, random);
        frame.BindWords(first, stride);
        for (int output = 0; output < StepKernel.Next + words; output++)
        {
            frame.Unbind(output);
        }

        frame.Run(1);
        faults.ThrowIfFound(frame, StepKernel.Fault, 1);
        for (int word = 0; word < words; word++)
        {
            first[word * stride] = (uint)*frame.Integers(StepKernel.Next + word);
        }

        return new Visit(*frame.Doubles(StepKernel.Time), *frame.Doubles(StepKernel.Earned));
    }
}
