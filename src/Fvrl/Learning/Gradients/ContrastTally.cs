using Fvrl.Statistics;

namespace Fvrl.Learning.Gradients;

/// <summary>
/// All the replications of one contrast. Its rate of pairs may change from round to round, and a replication is
/// weighted by that rate, which is fixed before it runs.
/// </summary>
internal sealed class ContrastTally
{
    private readonly List<(ReplicationTotals Totals, int Contrast, double Rate)> replications = [];

    public int Count => replications.Count;

    public void Add(ReplicationTotals totals, int contrast, double rate) => replications.Add((totals, contrast, rate));

    /// <summary>The change in the long-run reward, as a share of the rewards' magnitude.</summary>
    public Measured Relative() => Change(totals => totals.Magnitude);

    /// <summary>The change in the long-run reward, in the plan's unit.</summary>
    public Measured Absolute() => Change(totals => totals.Time);

    /// <summary>The skewness of the absolute change, as far as it bears on a standard error of this size.</summary>
    public double Skewness(double error) => Fold(totals => totals.Time) is var tally && error > 0
        ? tally.Skewness * Math.Pow(tally.Unscale(tally.StandardError) / error, 3)
        : 0;

    // With rewards R and times T, and a contrast's changes in them, the long-run reward g = R / T changes by
    // (ΔR − g ΔT) / T.
    private Tally Fold(Func<ReplicationTotals, double> denominator)
    {
        static double Weight(double rate) => rate / (1 + rate);
        double time = replications.Sum(each => each.Totals.Time);
        double gain = replications.Sum(each => each.Totals.Reward) / time;
        double stretch = replications.Sum(each => each.Totals.TimeChange(each.Contrast)) / time;
        var tally = new Tally();
        foreach ((ReplicationTotals totals, int contrast, double rate) in replications)
        {
            double change = totals.RewardChange(contrast) - (gain * totals.TimeChange(contrast))
                - (stretch * (totals.Reward - (gain * totals.Time)));
            tally.Add(new Replication(Weight(rate) * change, Weight(rate) * denominator(totals)));
        }

        return tally;
    }

    private Measured Change(Func<ReplicationTotals, double> denominator)
    {
        Tally tally = Fold(denominator);

        // If no pair happened to incur the rare cost, the sample variance is far too small. So the error includes the
        // effect of one more such cost, of the typical weighted size.
        double typicalCost =
            replications.Sum(each => each.Totals.Squares) / replications.Sum(each => each.Totals.Magnitude);
        double unseen = typicalCost / (1 + replications[^1].Rate) / (tally.MeanDenominator * tally.Count);
        return tally.MeanDenominator > 0 && double.IsFinite(unseen)
            ? new Measured(tally.Unscale(tally.Ratio), double.Hypot(tally.Unscale(tally.StandardError), unseen))
            : new Measured(0, double.PositiveInfinity);
    }
}
