using System.Runtime.CompilerServices;
using Fvrl.Vectors;

namespace Fvrl.Models.Recipes;

/// <summary>
/// Reads some features of a chunk of states, each into a row of floats. Features 0, 1, … are the numbers that describe
/// a state; −1 is the model's own level, and −2, −3, … are its broad ones. Not thread-safe.
/// </summary>
internal sealed unsafe class FeatureRows
{
    /// <summary>The feature that is the model's own level.</summary>
    public const int OwnLevel = -1;

    public const int Stride = Population.ChunkSize + Simd.Block;

    private readonly int[] features, numbers;
    private readonly LevelEvaluator[] levels;
    private readonly PinnedBuffer<float> rows;

    public FeatureRows(Model model, IEnumerable<int> wanted)
    {
        features = [.. wanted.Distinct().Order()];
        numbers = [.. features.Where(feature => feature >= 0)];
        levels = [.. features.Except(numbers).Select(feature => LevelOf(model, feature).CreateEvaluator()!)];
        rows = new(features.Length * Stride);
    }

    public static Level LevelOf(Model model, int feature) =>
        feature == OwnLevel ? model.Level : model.BroadLevels[OwnLevel - 1 - feature];

    public static string NameOf(Model model, int feature) =>
        feature >= 0 ? model.Process.ObservableName(feature) : "the model's level";

    /// <summary>Where a feature's row begins.</summary>
    public int OffsetOf(int feature) => Array.IndexOf(features, feature) * Stride;

    /// <summary>The rows, valid until the next call.</summary>
    public float* Read(Population states, int start, int count)
    {
        for (int i = 0; i < levels.Length; i++)
        {
            levels[i].Evaluate(states, start, count, rows.Span.Slice(i * Stride, Stride));
        }

        if (numbers.Length > 0)
        {
            states.Observe(start, count, numbers, rows.Span[(levels.Length * Stride)..], Stride);
        }

        return rows.Pointer;
    }

    /// <summary>For each of a population's first states, the given features in their order.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public float[][] ReadEach(Population states, int count, int[] order)
    {
        int[] offsets = Array.ConvertAll(order, OffsetOf);
        var each = new float[count][];
        for (int start = 0; start < count; start += Population.ChunkSize)
        {
            int size = Math.Min(Population.ChunkSize, count - start);
            float* read = Read(states, start, size);
            for (int i = 0; i < size; i++)
            {
                float[] own = each[start + i] = new float[offsets.Length];
                for (int f = 0; f < own.Length; f++)
                {
                    own[f] = read[offsets[f] + i];
                }
            }
        }

        return each;
    }
}
