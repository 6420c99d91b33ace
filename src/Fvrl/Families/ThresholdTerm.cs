using Fvrl.Models;

namespace Fvrl.Families;

/// <summary>
/// The term of a loss network's level that leads to one class's threshold: a rising parabola close to −log of the
/// chance that the class has so many jobs.
/// </summary>
/// <param name="Usual">The class's load.</param>
/// <param name="Slope">The term's slope there.</param>
/// <param name="Curvature">The factor on the square of the excess over it.</param>
/// <param name="Offset">The term's value at the load.</param>
internal readonly record struct ThresholdTerm(float Usual, float Slope, float Curvature, float Offset)
{
    /// <summary>Keeps a level from being flat.</summary>
    public const double LeastSlope = 1e-3;

    /// <summary>
    /// The term for a class, or null if its threshold is usually reached, or binds no sooner than the capacity.
    /// </summary>
    public static ThresholdTerm? Of(LossNetwork network, int index, HeadStarts headStarts)
    {
        JobClass job = network.Classes[index];
        int threshold = network.Thresholds[index];
        double load = job.ArrivalRate / job.ServiceRate, span = threshold - load;
        if (threshold >= network.Capacity / job.Size || span <= 0)
        {
            return null;
        }

        // It passes through the load, the threshold and, as nearly as it can, the point halfway.
        double top = Filling.Rarity(threshold, load), middle = Filling.Rarity(load + (span / 2), load);
        double slope = Math.Max(LeastSlope, Math.Min((4 * middle) - top, top) / span);
        double curvature = Math.Max(0, (top - (slope * span)) / (span * span));
        return new((float)load, (float)slope, (float)curvature, (float)headStarts.OfThreshold(index, job.ServiceRate));
    }

    public float At(float jobs)
    {
        float excess = jobs - Usual;
        return Offset + (excess * (Slope + (Curvature * Math.Max(excess, 0))));
    }
}
