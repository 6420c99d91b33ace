using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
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
    private readonly int columns = 1 + step.Words;
    private int safeSteps;

    /// <summary>Gets ready for one step of the first so many particles, unless it might leave one not small.</summary>
    [MethodImpl(Inline)]
    public bool TryBegin(int count, (float Floor, float Ceiling) band, bool continues)
    {
        if (!continues || safeSteps == 0)
        {
            safeSteps = SafeSteps(count);
        }

        Vector512.Create(band.Floor).Store((float*)sifting.Integers(SieveCode.Floor));
        Vector512.Create(band.Ceiling).Store((float*)sifting.Integers(SieveCode.Ceiling));
        Vector512.Create(band.Ceiling).Store((float*)lookout.Integers(SieveCode.Ceiling));
        return safeSteps-- > 0;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public Sifted? Sift(
        (int Start, int Count) chunk,
        RandomLanes random,
        (float Floor, float Ceiling) band,
        int kept,
        (Population States, int At) entrances)
    {
        Bind(lookout, chunk.Start);
        lookout.Run(chunk.Count);
        bool earns = lookout.TakeAny(SieveCode.Earns);
        if (lookout.TakeAny(SieveCode.HasFault))
        {
            return null;
        }

        double earned = earns ? Earned(chunk.Start, chunk.Count, band.Ceiling) : 0;
        Bind(sifting, chunk.Start);
        draws.Fill(sifting, chunk.Count, random);
        var risen = (CompiledPopulation)entrances.States;
        sifting.BindOutputs(SieveCode.Lists, columns, risen.At(0, entrances.At), risen.Stride);
        sifting.BindOutputs(SieveCode.Lists + columns, columns, particles.At(0, kept), particles.Stride);
        sifting.Run(chunk.Count);
        return new(*sifting.Integers(SieveCode.AliveCount), *sifting.Integers(SieveCode.RisenCount), earned);
    }

    // How many steps are sure to leave the particles small.
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private int SafeSteps(int count)
    {
        Vector<uint> largest = default;
        foreach (Variable variable in step.Quiet!.Unbounded)
        {
            int* words = (int*)particles.At(1 + variable.Word, 0);
            var low = new Vector<int>(variable.Low);
            for (nint i = 0; i < count; i += Vector<int>.Count)
            {
                Vector<int> isHeld = Vector.LessThan(Vector<int>.Indices, new Vector<int>(count - (int)i));
                largest = Vector.Max(largest, Vector.AsVectorUInt32(Vector.Abs(Vector.Load(words + i) + low) & isHeld));
            }
        }

        uint size = 0;
        for (int lane = 0; lane < Vector<uint>.Count; lane++)
        {
            size = Math.Max(size, largest[lane]);
        }

        return (int)(Math.Max(0, SmallStates.Largest - (double)size) / step.Quiet.LargestChange);
    }

    [MethodImpl(Inline)]
    private double Earned(int start, int count, float ceiling)
    {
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

    /// <summary>The code, which all threads share.</summary>
    internal sealed record Kernels(Kernel Lookout, Kernel Sifting)
    {
        // Longer code would run out of registers.
        private const int MostTerms = 250;

        /// <summary>Null if the code would be too long to gain, or the processor cannot pack lanes.</summary>
        public static Kernels? Of(QuietStep step, int draws, Term level) =>
            Intrinsics.Exist(Simd.Bits) && Term.Walk(step.Words).Count + Term.Walk(level).Count <= MostTerms
                ? new(SieveCode.Lookout(step), SieveCode.Sifting(step, draws, level))
                : null;
    }
}
