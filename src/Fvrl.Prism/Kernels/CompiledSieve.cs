using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using System.Runtime.Intrinsics.X86;
using Fvrl.Models;
using Fvrl.Prism.Kernels.Code;
using Fvrl.Prism.Terms;
using Fvrl.Random;
using Fvrl.Vectors;

namespace Fvrl.Prism.Kernels;

/// <summary>
/// A small model's <see cref="QuietStep"/>, its level and the sorting of the particles, in one pass over the memory.
/// </summary>
internal sealed unsafe class CompiledSieve(CompiledPopulation particles, StepKernel step, CompiledSieve.Kernels kernels)
    : ISieve
{
    private const MethodImplOptions Inline = MethodImplOptions.AggressiveInlining;

    private readonly Frame lookout = new(kernels.Lookout, Simd.Block), sifting = new(kernels.Sifting, Simd.Block);
    private readonly Frame rewards = new(step.Quiet!.Reward, Simd.Chunk);
    private readonly Draws draws = new(step.DrawWords);
    private readonly PinnedBuffer<int> risen = new(Simd.Chunk);
    private readonly int columns = 1 + step.Words;
    private int safeSteps;
    private bool hasNegativeCount, isQuiet;

    /// <summary>Gets ready for one step of the first so many particles, unless it might leave one not small.</summary>
    [MethodImpl(Inline)]
    public bool TryBegin(int count, float floor, float ceiling, bool continues)
    {
        if (!continues || safeSteps == 0)
        {
            Inspect(count);
        }

        Vector512.Create(floor).Store((float*)sifting.Integers(SieveCode.Floor));
        Vector512.Create(ceiling).Store((float*)sifting.Integers(SieveCode.Ceiling));
        Vector512.Create(ceiling).Store((float*)lookout.Integers(SieveCode.Ceiling));
        isQuiet = !hasNegativeCount && ceiling <= kernels.QuietBelow;
        return safeSteps-- > 0;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public Sifted? Sift(int start, int count, RandomLanes random, int kept, (Population States, int At) entrances)
    {
        if ((isQuiet ? 0 : Earned(start, count)) is not { } earned)
        {
            return null;
        }

        Bind(sifting, start);
        draws.Fill(sifting, count, random);
        sifting.BindOutputs(SieveCode.Packed, columns, particles.At(0, kept), particles.Stride);
        sifting.Run(count);

        // Few rise in one step, so they are copied one by one, from where they lie among the living.
        (int alive, int rises) = Masks.ListAmong(
            (ulong*)sifting.Integers(SieveCode.Risen),
            (ulong*)sifting.Integers(SieveCode.Alive),
            count,
            kept,
            risen.Pointer);
        if (rises > 0)
        {
            entrances.States.Gather(particles, new ReadOnlySpan<int>(risen.Pointer, rises), entrances.At);
        }

        return new(alive, rises, earned);
    }

    // Finds how many steps are sure to leave the particles small.
    private void Inspect(int count)
    {
        (double largest, hasNegativeCount) = (0, false);
        foreach (Variable variable in step.Quiet!.Unbounded)
        {
            (uint least, uint most) = Chunks.Range(particles.At(1 + variable.Word, 0), count);
            (int low, int high) = (variable.Read(least), variable.Read(most));
            largest = Math.Max(largest, Math.Max(-(double)low, high));
            hasNegativeCount |= low < 0 && step.Quiet.Counts.Contains(variable);
        }

        safeSteps = (int)(Math.Max(0, SmallStates.Largest - largest) / step.Quiet.LargestChange);
    }

    // What a chunk earns below the ceiling, or null if it may have a fault.
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private double? Earned(int start, int count)
    {
        Bind(lookout, start);
        lookout.Run(count);
        (bool earns, bool hasFault) = (lookout.TakeAny(SieveCode.Earns), lookout.TakeAny(SieveCode.HasFault));
        if (hasFault || !earns)
        {
            return hasFault ? null : 0;
        }

        float ceiling = *(float*)lookout.Integers(SieveCode.Ceiling);
        particles.Bind(rewards, start);
        rewards.Run(count);
        return Chunks.SumBelow(rewards.Doubles(0), (float*)particles.At(0, start), count, ceiling);
    }

    [MethodImpl(Inline)]
    private void Bind(Frame frame, int start)
    {
        particles.Bind(frame, start);
        frame.BindOutput(SieveCode.Levels, particles.At(0, start));
    }

    /// <summary>The code, which all threads share, and its level's <see cref="QuietStep.QuietBelow"/>.</summary>
    internal sealed record Kernels(Kernel Lookout, Kernel Sifting, float QuietBelow)
    {
        // Longer code would run out of registers.
        private const int MostTerms = 250;

        /// <summary>Null if the code would be too long to gain, or the processor cannot pack lanes.</summary>
        public static Kernels? Of(QuietStep step, int draws, Term level) =>
            Simd.Bits is var bits && Intrinsics.Exist(bits) && Bmi2.X64.IsSupported
            && Term.Walk(step.Words).Count + Term.Walk(level).Count <= MostTerms
                ? new(
                    SieveCode.Lookout(bits, step), SieveCode.Sifting(bits, step, draws, level), step.QuietBelow(level))
                : null;
    }
}
