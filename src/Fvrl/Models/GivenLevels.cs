using System.Numerics;
using System.Runtime.CompilerServices;

namespace Fvrl.Models;

/// <summary>The levels that a user's code gives, as a population keeps them.</summary>
internal static class GivenLevels
{
    private const float Largest = 1e38f;

    /// <summary>Makes them finite floats, and returns the place of the first that is NaN, if one is.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static int? Narrow(ReadOnlySpan<double> given, Span<float> levels) =>
        given.Length >= Vector<float>.Count && TryVectors(given, levels[..given.Length])
            ? null
            : OneByOne(given, levels);

    // The last vector overlaps the one before it.
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static bool TryVectors(ReadOnlySpan<double> given, Span<float> levels)
    {
        Vector<int> areSmall = Vector<int>.AllBitsSet;
        for (nuint i = 0, last = (nuint)(given.Length - Vector<float>.Count); ; i += (nuint)Vector<float>.Count)
        {
            nuint at = Math.Min(i, last);
            Vector<float> block = Vector.Narrow(
                Vector.LoadUnsafe(in given[0], at), Vector.LoadUnsafe(in given[0], at + (nuint)Vector<double>.Count));
            areSmall &= Vector.LessThanOrEqual(Vector.Abs(block), new Vector<float>(Largest));
            block.StoreUnsafe(ref levels[0], at);
            if (i >= last)
            {
                return areSmall == Vector<int>.AllBitsSet;
            }
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static int? OneByOne(ReadOnlySpan<double> given, Span<float> levels)
    {
        for (int i = 0; i < given.Length; i++)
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
