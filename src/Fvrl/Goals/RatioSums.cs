using Fvrl.Estimation;
using Fvrl.Statistics;

namespace Fvrl.Goals;

/// <summary>
/// One ratio's own tally, carried in the details of the replications that it is part of, so that it keeps its own
/// diagnostics through checkpoints and shares.
/// </summary>
/// <param name="Tally">Of the ratio alone.</param>
/// <param name="LateSquares">
/// The sum of the squares of the share that was earned in the second half of the time.
/// </param>
internal sealed record RatioSums(Tally Tally, double LateSquares)
{
    private const int Hits = 0, Events = 1, Late = 2, Powers = 3, Own = Powers + 16;

    public WideDouble Value => Tally.Hits > 0 && Tally.MeanDenominator > 0 ? new(Tally.Ratio, Tally.Exponent) : default;

    public double RelativeError =>
        Value.Mantissa == 0 || Tally.Count < 2 ? 0 : Tally.StandardError / Math.Abs(Tally.Ratio);

    /// <summary>The share of the ratio that was earned in each span of the time.</summary>
    public double[] Shares => [.. Tally.Details[^TimeProfile.Spans..].Select(sum => sum / Math.Max(1, Tally.Hits))];

    /// <summary>The share of the second half, and its standard error.</summary>
    public (double Share, double Error) LateShare
    {
        get
        {
            double share = Shares[(TimeProfile.Spans / 2)..].Sum(), count = Math.Max(2, Tally.Hits);
            return (share, Math.Sqrt(Math.Max(0, (LateSquares / count) - (share * share)) / (count - 1)));
        }
    }

    public static int Length(RatioPlan plan) => Own + plan.Details;

    /// <summary>The sums of some trial replications.</summary>
    public static RatioSums Of(IEnumerable<Replication> trials)
    {
        var tally = new Tally();
        double squares = 0;
        foreach (Replication trial in trials)
        {
            tally.Add(trial);
            squares += LateSquare(trial);
        }

        return new RatioSums(tally, squares);
    }

    public static void Write(RatioPlan plan, Replication replication, long events, Span<double> details)
    {
        double y = Math.ScaleB(replication.Numerator, replication.Exponent - plan.Exponent) - plan.Numerator;
        double x = replication.Denominator - plan.Denominator;
        (details[Hits], details[Events], details[Late]) =
            (replication.Numerator != 0 ? 1 : 0, events, LateSquare(replication));
        foreach ((int i, int j) in Tally.Degrees)
        {
            details[Powers + (4 * i) + j] = Math.Pow(y, i) * Math.Pow(x, j);
        }

        replication.Details.CopyTo(details[Own..]);
    }

    /// <param name="plan">The ratio.</param>
    /// <param name="whole">The tally that carries it.</param>
    /// <param name="offset">Where its details begin.</param>
    /// <param name="isAlone">Whether the replications' values are the ratio's own.</param>
    public static RatioSums Read(RatioPlan plan, Tally whole, int offset, bool isAlone)
    {
        double[] details = whole.Details[offset..(offset + Length(plan))];
        var tally = new Tally
        {
            Count = whole.Count,
            Hits = (long)details[Hits],
            Events = (long)details[Events],
            Exponent = isAlone ? whole.Exponent : plan.Exponent,
            OriginY = isAlone ? whole.OriginY : plan.Numerator,
            OriginX = isAlone ? whole.OriginX : plan.Denominator,
            Powers = isAlone ? whole.Powers : details[Powers..Own],
            Values = isAlone ? whole.Values : [],
            Details = details[Own..],
        };
        return new RatioSums(tally, details[Late]);
    }

    private static double LateSquare(Replication replication) =>
        Math.Pow(replication.Details!.TakeLast(TimeProfile.Spans / 2).Sum(), 2);
}
