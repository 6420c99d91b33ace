namespace Fvrl.Statistics;

/// <summary>
/// The moments of a pooled ratio, gathered in one pass and in constant memory. Numerators are held in units of
/// 2^<see cref="Exponent"/>, which follows the largest of them. Its settable properties are its whole state, so that it
/// can be saved as JSON and carried on from.
/// </summary>
internal sealed class Tally
{
    public const int KeptValues = 1000;

    // The marks of the convergence plot are evenly spaced on a logarithmic axis, so a long run has few.
    private const int FirstMark = 4;
    private const double MarkGrowth = 1.1;

    /// <summary>The i and j of each of the <see cref="Powers"/>.</summary>
    public static IEnumerable<(int Y, int X)> Degrees =>
        Enumerable.Range(0, 4).SelectMany(i => Enumerable.Range(0, 4 - i).Select(j => (i, j)));

    public long Count { get; set; }

    /// <summary>How many numerators were not zero.</summary>
    public long Hits { get; set; }

    public long Events { get; set; }

    public int Exponent { get; set; }

    /// <summary>
    /// The first numerator. Sums are of distances from the first replication, which avoids cancellation.
    /// </summary>
    public double OriginY { get; set; }

    /// <summary>The first denominator.</summary>
    public double OriginX { get; set; }

    /// <summary>Entry <c>4 i + j</c> is the sum of y^i x^j, for i + j up to 3.</summary>
    public double[] Powers { get; set; } = new double[16];

    /// <summary>The sums of the replications' details.</summary>
    public double[] Details { get; set; } = [];

    /// <summary>The first replications' own ratios.</summary>
    public List<double> Values { get; set; } = [];

    /// <summary>The tally at counts that grow geometrically.</summary>
    public List<TallyMark> Marks { get; set; } = [];

    /// <summary>The mean denominator.</summary>
    public double MeanDenominator => OriginX + (Powers[1] / Count);

    /// <summary>The pooled ratio, in this tally's units.</summary>
    public double Ratio => (OriginY + (Powers[4] / Count)) / MeanDenominator;

    /// <summary>The standard deviation of one replication by the delta method, in this tally's units.</summary>
    public double Deviation => Math.Sqrt(Residuals().Variance * Count / (Count - 1)) / MeanDenominator;

    public double StandardError => Deviation / Math.Sqrt(Count);

    /// <summary>The skewness of one replication; 0 if they are all alike.</summary>
    public double Skewness => Residuals() is ( > 0 and var variance, var third) ? third / Math.Pow(variance, 1.5) : 0;

    /// <summary>Converts from this tally's units.</summary>
    public double Unscale(double value) => Math.ScaleB(value, Exponent);

    public void Add(Replication replication)
    {
        if (replication.Numerator != 0)
        {
            int exponent = replication.Exponent + Math.ILogB(replication.Numerator);
            if (Hits++ == 0 || exponent > Exponent)
            {
                Rescale(exponent);
            }
        }

        double y = Math.ScaleB(replication.Numerator, replication.Exponent - Exponent), x = replication.Denominator;
        if (Count++ == 0)
        {
            (OriginY, OriginX, Details) = (y, x, new double[replication.Details?.Length ?? 0]);
        }

        AddPowers(y - OriginY, x - OriginX);
        Events += replication.Events;
        for (int i = 0; i < Details.Length; i++)
        {
            Details[i] += replication.Details![i];
        }

        if (Values.Count < KeptValues && x != 0)
        {
            Values.Add(y / x);
        }

        if (Count >= FirstMark && MeanDenominator > 0 && (Marks.Count == 0 || Count > Marks[^1].Count * MarkGrowth))
        {
            Marks.Add(new TallyMark(Count, Events, Ratio, StandardError, Exponent));
        }
    }

    private void AddPowers(double y, double x)
    {
        double powerOfY = 1;
        for (int i = 0; i <= 3; i++, powerOfY *= y)
        {
            double term = powerOfY;
            for (int j = 0; i + j <= 3; j++, term *= x)
            {
                Powers[(4 * i) + j] += term;
            }
        }
    }

    private void Rescale(int exponent)
    {
        int shift = Exponent - exponent;
        OriginY = Math.ScaleB(OriginY, shift);
        for (int entry = 4; entry < Powers.Length; entry++)
        {
            Powers[entry] = Math.ScaleB(Powers[entry], shift * (entry / 4));
        }

        for (int i = 0; i < Values.Count; i++)
        {
            Values[i] = Math.ScaleB(Values[i], shift);
        }

        Exponent = exponent;
    }

    // The second and third central moments of y - Ratio × x.
    private (double Variance, double Third) Residuals()
    {
        double r = Ratio;
        double[] p = Powers;
        double first = (p[4] - (r * p[1])) / Count;
        double second = (p[8] - (2 * r * p[5]) + (r * r * p[2])) / Count;
        double third = (p[12] - (3 * r * p[9]) + (3 * r * r * p[6]) - (r * r * r * p[3])) / Count;
        return (Math.Max(0, second - (first * first)), third - (3 * first * second) + (2 * first * first * first));
    }
}

/// <summary>A tally's ratio and standard error at one count, in units of 2^<paramref name="Exponent"/>.</summary>
internal readonly record struct TallyMark(long Count, long Events, double Ratio, double StandardError, int Exponent);
