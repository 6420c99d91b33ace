using MathNet.Numerics;

namespace Fvrl.Statistics;

/// <summary>
/// Pools tallies of independent replications that estimate one ratio in different ways. Each is first divided by its
/// mean denominator, so the pooled ratio is Σ nₖ Rₖ / Σ nₖ. Counts make the weights because estimated variances would
/// bias it: a sample of a rare event that comes out low also looks precise. The ordinary sample variance of the pool is
/// unbiased for that mean's variance even where the tallies' variances differ.
/// </summary>
internal static class Pooling
{
    /// <summary>A new tally of the replications of both, without details, whose meaning depends on the plan.</summary>
    public static Tally Pool(Tally first, Tally second)
    {
        var pool = new Tally
        {
            Exponent = new[] { first, second }.Where(tally => tally.Hits > 0)
                .Select(tally => tally.Exponent - Math.ILogB(Unit(tally))).DefaultIfEmpty().Max(),
            Marks = [.. first.Marks],
        };
        Add(pool, first);
        Add(pool, second);
        if (pool.MeanDenominator > 0)
        {
            pool.Marks.Add(new TallyMark(pool.Count, pool.Events, pool.Ratio, pool.StandardError, pool.Exponent));
        }

        return pool;
    }

    /// <summary>
    /// The count whose Student's t suits a pool, by Welch and Satterthwaite: less than all of them, where a few
    /// replications of one tally make most of the variance.
    /// </summary>
    public static long EffectiveCount(Tally pool, Tally[] tallies)
    {
        double SumOfSquares(Tally tally)
        {
            double InUnits(double value) => Math.ScaleB(value, tally.Exponent - pool.Exponent);
            double within = tally.Count > 1 ? (tally.Count - 1) * Math.Pow(InUnits(tally.Deviation), 2) : 0;
            double between = tally.Count * Math.Pow(InUnits(tally.Ratio) - pool.Ratio, 2);
            return tally.MeanDenominator > 0 ? within + between : 0;
        }

        double count = tallies.Length == 1 ? pool.Count
            : Math.Pow(tallies.Sum(SumOfSquares), 2)
                / tallies.Sum(tally => Math.Pow(SumOfSquares(tally), 2) / tally.Count);
        return count < pool.Count ? Math.Max(2, (long)count) : pool.Count;
    }

    private static double Unit(Tally tally) => tally.MeanDenominator > 0 ? tally.MeanDenominator : 1;

    private static void Add(Tally pool, Tally tally)
    {
        int shift = tally.Exponent - pool.Exponent;
        double xScale = 1 / Unit(tally), yScale = tally.Hits > 0 ? Math.ScaleB(xScale, shift) : 0;
        if (pool.Count == 0)
        {
            (pool.OriginY, pool.OriginX) = (yScale * tally.OriginY, xScale * tally.OriginX);
        }

        // The binomial theorem moves each sum of y^i x^j to the pool's origin.
        double yGap = (yScale * tally.OriginY) - pool.OriginY, xGap = (xScale * tally.OriginX) - pool.OriginX;
        foreach ((int i, int j) in Tally.Degrees)
        {
            foreach ((int a, int b) in Tally.Degrees.Where(lower => lower.Y <= i && lower.X <= j))
            {
                double sum = a + b == 0 ? tally.Count : tally.Powers[(4 * a) + b];
                pool.Powers[(4 * i) + j] += sum * Term(i, a, yScale, yGap) * Term(j, b, xScale, xGap);
            }
        }

        pool.Count += tally.Count;
        pool.Hits += tally.Hits;
        pool.Events += tally.Events;
        pool.Values.AddRange(
            tally.Values.Take(Tally.KeptValues - pool.Values.Count).Select(value => Math.ScaleB(value, shift)));
    }

    // The coefficient of z^k in (scale z + gap)^n.
    private static double Term(int n, int k, double scale, double gap) =>
        SpecialFunctions.Binomial(n, k) * Math.Pow(scale, k) * Math.Pow(gap, n - k);
}
