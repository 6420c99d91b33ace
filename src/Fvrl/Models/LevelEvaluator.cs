using Fvrl.Vectors;

namespace Fvrl.Models;

/// <summary>Computes a <see cref="Level"/>, with scratch space of its own. Not thread-safe.</summary>
internal abstract class LevelEvaluator
{
    /// <summary>
    /// Writes the levels, never NaN, of at most a chunk of states. <paramref name="levels"/> has room for whole blocks,
    /// and may be spoiled up to the end of the last.
    /// </summary>
    public abstract void Evaluate(Population states, int start, int count, Span<float> levels);

    /// <summary>The level of one state, with the same bits as in a chunk.</summary>
    public virtual float Evaluate(Population states, int index)
    {
        Span<float> levels = stackalloc float[Simd.Block];
        Evaluate(states, index, 1, levels);
        return levels[0];
    }
}
