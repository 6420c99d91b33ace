using System.Runtime.CompilerServices;
using Fvrl.Models;
using Fvrl.Vectors;

namespace Fvrl.Prism.Kernels;

/// <summary>Particles that may be part of the way through a <see cref="StagedMove"/>, and their levels.</summary>
internal sealed unsafe class StagedPopulation(CompiledDynamics model, Level level) : CompiledPopulation(model, level)
{
    private readonly int words = model.Chain.Words;

    // Most populations only store states.
    private PinnedBuffer<float>? scratch;

    public override bool HasStages => true;

    protected override double ChanceOfMove(int index) =>
        Column(1 + words)[index] is > 0 and var tests ? Math.ScaleB(1, -2 * tests) : 0;

    protected override void EndMove(int index, bool isMade)
    {
        Column(1 + words)[index] = 0;
        for (int word = 0; word < words; word++)
        {
            uint* own = At(1 + word, index), destination = At(2 + words + word, index);
            *own = *destination = isMade ? *destination : *own;
        }
    }

    protected override void Reset(int index)
    {
        base.Reset(index);
        EndMove(index, isMade: false);
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    protected override void WriteLevels(Population whole, LevelEvaluator evaluator, double slope, int start, int count)
    {
        PinnedBuffer<float> destinations = scratch ??= new(ChunkSize + Simd.Block);
        FirstColumnRead = 2 + words;
        try
        {
            evaluator.Evaluate(whole, start, count, destinations.Span);
        }
        finally
        {
            FirstColumnRead = 1;
        }

        float rise = (float)Math.Min(Math.Log(4) / slope, 1e30);
        float* result = count == 1 ? destinations.Pointer : Floats + start;
        switch (Simd.Bits)
        {
            case 512: Approach<Simd512>(start, count, destinations.Pointer, rise, result); break;
            case 256: Approach<Simd256>(start, count, destinations.Pointer, rise, result); break;
            default: Approach<Simd128>(start, count, destinations.Pointer, rise, result); break;
        }

        Floats[start] = *result;
    }

    // The level rises in equal steps, but starts no lower than the tests' own rarity puts it. Otherwise a move that
    // skips several failures would lag far behind the first of them, which a sound system makes at its very next step.
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Approach<T>(int start, int count, float* destinations, float risePerTest, float* result)
        where T : struct, ISimd<T>
    {
        float* levels = Floats + start;
        uint* left = At(1 + words, start);
        T one = T.All(1), rise = T.All(risePerTest);
        for (nint row = 0; row < count; row += T.Width)
        {
            T tests = T.FromIntegers(T.Load(left + row)), now = T.Load(levels + row), to = T.Load(destinations + row);
            now += T.Max(to - now, default) / (tests + one);
            T.Store(result + row, T.IfAtLeast(tests, one, T.Max(now, to - (tests * rise)), to));
        }
    }
}
