using Fvrl.Models;

namespace Fvrl.Families;

/// <summary>
/// The likeliest way for a loss network to hold many units: each class's load is multiplied by exp(θ × size), as far
/// as its threshold allows.
/// </summary>
internal sealed class Filling(LossNetwork network)
{
    private const double MostTilt = 60;

    public double Load(int c) => network.Classes[c].ArrivalRate / network.Classes[c].ServiceRate;

    /// <summary>The logarithm of the factor on a class's load.</summary>
    public double Weight(int c, double tilt) => Math.Min(tilt * network.Classes[c].Size, MostTilt);

    public double Jobs(int c, double weight) => Math.Min(Load(c) * Math.Exp(weight), network.Thresholds[c]);

    /// <summary>Whether the thresholds let so many units be in use.</summary>
    public bool CanHold(double units) =>
        network.Classes.Zip(network.Thresholds, (job, most) => (double)job.Size * most).Sum() >= units;

    /// <summary>The θ at which so many units are in use, or all that the thresholds allow.</summary>
    public double Tilt(double units)
    {
        double target = Math.Min(units, Units(MostTilt) - 0.5);
        (double low, double high) = (0, MostTilt);
        for (int halving = 0; halving < 40; halving++)
        {
            double middle = (low + high) / 2;
            (low, high) = Units(middle) < target ? (middle, high) : (low, middle);
        }

        return high;
    }

    /// <summary>About −log of the chance that so many units are in use.</summary>
    public double Rarity(double units)
    {
        double tilt = Tilt(units);
        return CanHold(units)
            ? network.Classes.Select((_, c) => Rarity(Jobs(c, Weight(c, tilt)), Load(c))).Sum()
            : double.PositiveInfinity;
    }

    /// <summary>The Poisson rate function, above the mean.</summary>
    public static double Rarity(double jobs, double load) =>
        jobs > load ? (jobs * Math.Log(jobs / load)) - jobs + load : 0;

    private double Units(double tilt) => network.Classes.Select((job, c) => job.Size * Jobs(c, Weight(c, tilt))).Sum();
}
