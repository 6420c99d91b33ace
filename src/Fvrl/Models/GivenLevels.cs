using System.Numerics;
using System.Runtime.CompilerServices;

namespace Fvrl.Models;

/// <summary>The levels that a user's code gives, as a population keeps them.</summary>
internal static class GivenLevels
{
    private const float Largest = 1e38f;

    /// <summary>Makes them finite floats, and returns the place of the first that is NaN, if one is.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static int? Narrow(ReadOnlySpan<double> given, Span<float> levels)
    {
        int i = 0;
        for (; i + Vector<float>.Count <= given.Length; i += Vector<float>.Count)
        {
            Vector<float> block = Vector.Narrow(
                new Vector<double>(given[i..]), new Vector<double>(given[(i + Vector<double>.Count)..]));
            if (!Vector.LessThanOrEqualAll(Vector.Abs(block), new Vector<float>(Largest)))
            {
                break;
            }

            block.CopyTo(levels[i..]);
        }

        for (; i < given.Length; i++)
        {
            if (double.IsNaN(given[i]))
            {
                return i;
            }

            levels[i] = float.ClampNative((float)given[i], -Largest, Largest);
        }

        return null;
    }
}
