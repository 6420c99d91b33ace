using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using static System.FormattableString;

namespace Fvrl.Models;

/// <summary>Holds what a batch simulator returned to its contract.</summary>
internal static class StepCheck
{
    /// <exception cref="ModelException">A number is out of its range. The message gives the state.</exception>
    public static void Run(
        BatchDynamics dynamics,
        StateBatch before,
        StateBatch after,
        ReadOnlySpan<double> durations,
        ReadOnlySpan<double> rewards)
    {
        int bad = FirstOutside(durations, 0, double.MaxValue);
        bad = bad < 0 ? FirstOutside(rewards, double.MinValue, double.MaxValue) : bad;
        if (bad >= 0)
        {
            throw new ModelException(
                $"The step from state {dynamics.Show(before, bad)} gave "
                + Invariant($"duration {durations[bad]} and reward {rewards[bad]}. ")
                + "Both must be finite, and the duration at least 0.");
        }

        // An infinite number may stand for a clock that is not running.
        for (int number = 0; number < after.Width; number++)
        {
            if (FirstOutside(after[number], double.NegativeInfinity, double.PositiveInfinity) is >= 0 and var index)
            {
                throw new ModelException(
                    $"The step from state {dynamics.Show(before, index)} led to {dynamics.Show(after, index)}, "
                    + (number < dynamics.Observables ? "which holds a NaN." : "whose level or goal is NaN."));
            }
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static int FirstOutside(ReadOnlySpan<double> values, double least, double most)
    {
        Vector<double> low = new(least), high = new(most);
        // Whether any is outside is seldom true, so it is asked once, and only then where.
        ref double first = ref MemoryMarshal.GetReference(values);
        Vector<long> areInside = Vector<long>.AllBitsSet;
        int i = 0;
        for (; i + Vector<double>.Count <= values.Length; i += Vector<double>.Count)
        {
            Vector<double> block = Vector.LoadUnsafe(ref first, (nuint)i);
            areInside &= Vector.GreaterThanOrEqual(block, low) & Vector.LessThanOrEqual(block, high);
        }

        i = areInside == Vector<long>.AllBitsSet ? i : 0;
        for (; i < values.Length; i++)
        {
            if (!(values[i] >= least && values[i] <= most))
            {
                return i;
            }
        }

        return -1;
    }
}
