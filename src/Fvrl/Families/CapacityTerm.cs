using Fvrl.Models;

namespace Fvrl.Families;

/// <summary>
/// A term of a loss network's level that leads to its capacity: how much likelier this state makes it that the network
/// is full some time t from now, as a logarithm.
/// </summary>
/// <remarks>
/// The units in use would mislead when service rates differ: the likeliest way to fill up is for the slow classes to
/// rise first, and the quick ones only at the end. Let θ tilt the loads so that they just fill the network. A job is
/// still there after t with chance p = exp(−μt), so log E exp(θ × units at t) is linear in today's jobs, with weight
/// log(1 + p (exp(θ × size) − 1)). There is one such term for each of a range of times.
/// </remarks>
internal sealed record CapacityTerm(float Offset, float[] Weights)
{
    private const int MostTerms = 14;

    public static CapacityTerm[] Of(LossNetwork network, HeadStarts headStarts)
    {
        IReadOnlyList<JobClass> classes = network.Classes;
        var filling = new Filling(network);
        double leastTilt = ThresholdTerm.LeastSlope / network.Capacity;
        double tilt = filling.CanHold(network.Capacity - classes.Max(job => job.Size) + 1)
            ? Math.Max(filling.Tilt(network.Capacity), leastTilt)
            : leastTilt;
        CapacityTerm After(double time)
        {
            double[] weights = [.. classes.Select((job, c) =>
                Math.Log(1 + (Math.Exp(-job.ServiceRate * time) * (Math.Exp(filling.Weight(c, tilt)) - 1))))];

            // Puts the term on the scale of the others: it reaches L with a chance of about exp(−L).
            double rarity =
                weights.Select((weight, c) => Filling.Rarity(filling.Jobs(c, weight), filling.Load(c))).Sum();
            double mean = weights.Select((weight, c) => weight * filling.Jobs(c, weight)).Sum() - rarity;
            double headStart = headStarts.OfCapacity(time, rarity);
            return new CapacityTerm((float)(headStart - mean), [.. weights.Select(weight => (float)weight)]);
        }

        if (tilt * network.Capacity < 1)
        {
            return [After(0)];
        }

        double shortest = 0.4 / classes.Max(job => job.ServiceRate);
        double longest = classes.Select((job, c) => (1 + filling.Weight(c, tilt)) / job.ServiceRate).Max();
        int steps = Math.Min(MostTerms - 2, (int)Math.Ceiling(Math.Log(longest / shortest) / Math.Log(1.7)));
        return [After(0), .. Enumerable.Range(0, steps + 1)
            .Select(step => After(shortest * Math.Pow(longest / shortest, (double)step / steps)))];
    }

    public float At(ReadOnlySpan<int> jobs)
    {
        float level = Offset;
        for (int c = 0; c < jobs.Length; c++)
        {
            level += jobs[c] * Weights[c];
        }

        return level;
    }
}
