using Fvrl.Models;

namespace Fvrl.Families.Laws;

/// <summary>The empirical law of some times, given in rising order. A fixed time is the law of one.</summary>
internal sealed class MeasuredLaw(double[] sorted) : TimeLaw(sorted.Average(), VariationOf(sorted))
{
    public int Count => sorted.Length;

    internal override double Longest => sorted[^1];

    // The hazard at each time is the share of those still at risk that end there. Entry i is for the first i times.
    private double[] Hazards => field ??= SumHazards();

    /// <summary>The same times, with so many of the largest cut down to the next.</summary>
    public MeasuredLaw WithoutLargest(int count)
    {
        double[] cut = [.. sorted];
        int next = Math.Max(Array.FindIndex(sorted, time => time > 0), cut.Length - 1 - count);
        cut.AsSpan(next).Fill(cut[next]);
        return new MeasuredLaw(cut);
    }

    internal override double TimeAt(double survival) => sorted[Math.Max(0, Count - 1 - (int)(survival * Count))];

    internal override double Hazard(double time) => Hazards[CountUpTo(time)];

    internal override double Rarity(double time) => Math.Log((double)Count / (Count - CountUpTo(time)));

    private static double VariationOf(double[] times)
    {
        double mean = times.Average();
        return Math.Sqrt(times.Average(time => ((time / mean) - 1) * ((time / mean) - 1)));
    }

    private int CountUpTo(double time)
    {
        (int low, int high) = (0, Count);
        while (low < high)
        {
            int middle = (low + high) / 2;
            (low, high) = sorted[middle] <= time ? (middle + 1, high) : (low, middle);
        }

        return low;
    }

    private double[] SumHazards()
    {
        double[] sums = new double[Count + 1];
        for (int passed = 0, next; passed < Count; passed = next)
        {
            next = CountUpTo(sorted[passed]);
            sums[next] = sums[passed] + ((double)(next - passed) / (Count - passed));
        }

        return sums;
    }
}
