using Fvrl.Models;

namespace Fvrl.Families;

/// <summary>
/// What is added to each term of a loss network's level, so that the ways of blocking that matter get the particles.
/// A rung's particles are shared out by how often it is crossed. A term that is k times slower crosses k times less
/// often, so it gets a head start of log k. A way that adds little to the cost would crowd the others out, so it is set
/// back by the logarithm of its share.
/// </summary>
internal sealed class HeadStarts
{
    // The costs are known only roughly, so a way is not set back until it is under e^-3 of the costliest.
    private const double Margin = 3;

    // Keeps a level's digits in single precision.
    private const double MostSetback = 1000;
    private readonly double capacityCost;
    private readonly double[] thresholdCosts;
    private double quickest, largestCost;

    public HeadStarts(LossNetwork network, double[] costs)
    {
        var filling = new Filling(network);
        double LogRate(int c) => Math.Log(costs[c]) + Math.Log(network.Classes[c].ArrivalRate);
        quickest = network.Classes.Max(job => job.ServiceRate);
        thresholdCosts =
            [.. network.Thresholds.Select((most, c) => LogRate(c) - Filling.Rarity(most, filling.Load(c)))];
        capacityCost = network.Classes.Select((job, c) => LogRate(c) - filling.Rarity(network.Capacity - job.Size + 1))
            .Max();
        largestCost = Math.Max(capacityCost, thresholdCosts.Max());
    }

    /// <summary>Puts the head starts of several links on one scale.</summary>
    public static void Share(HeadStarts[] links)
    {
        foreach (HeadStarts link in links)
        {
            (link.quickest, link.largestCost) = (links.Max(each => each.quickest), links.Max(each => each.largestCost));
        }
    }

    /// <summary>For the term of a class's threshold, which changes at this rate.</summary>
    public double OfThreshold(int c, double rate) => Math.Log(quickest / rate) - Setback(thresholdCosts[c]);

    /// <summary>For the term of the capacity that looks so long ahead, and that has so far to climb.</summary>
    public double OfCapacity(double time, double rarity) =>
        (Math.Log(1 + (quickest * time)) * Math.Min(1, rarity / 2)) - Setback(capacityCost);

    private double Setback(double logCost) =>
        double.IsFinite(logCost) ? Math.Clamp(largestCost - Margin - logCost, 0, MostSetback) : 0;
}
