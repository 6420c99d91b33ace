using Fvrl.Models;
using static System.FormattableString;

namespace Fvrl.Families;

/// <summary>
/// The jump chain of a <see cref="LossNetwork"/>. Time is counted in mean gaps between arrivals, so a state earns, at
/// each unit of time, the expected cost of the next arrival (Poisson arrivals see time averages).
/// </summary>
internal sealed class NetworkDynamics : Dynamics
{
    private const int VisitsToCountAsSeen = 30;
    public NetworkDynamics(LossNetwork network, double[] costs)
    {
        double arrivals = network.Classes.Sum(job => job.ArrivalRate);
        TimeUnit = 1 / arrivals;
        Capacity = network.Capacity;
        Classes = [.. network.Classes.Select((job, i) => new NetworkClass(
            job.ArrivalRate / arrivals,
            job.ServiceRate / arrivals,
            job.Size,
            network.Thresholds[i],
            costs[i] * (job.ArrivalRate / arrivals)))];
    }

    public int Capacity { get; }

    public NetworkClass[] Classes { get; }

    public override bool HasKnownVisits => true;

    public override bool IsNonNegative => true;

    public override double? LargestRewardRate => Classes.Sum(job => job.RewardRate);

    public override bool HasOneState => Classes.All(job => job.Threshold == 0);

    public override double TimeUnit { get; }

    // A class relaxes at its service rate, or sooner if arrivals soon fill the room that it has.
    public override double SlowestSteps => Classes.Max(job => job.Threshold == 0
        ? 0
        : UsualRate / Math.Max(job.Service, job.Arrival / job.Threshold));

    private double UsualRate => 1 + Classes.Sum(job => Math.Min(job.Arrival, job.Threshold * job.Service));

    public float Units(ReadOnlySpan<float> jobs)
    {
        float units = 0;
        for (int c = 0; c < jobs.Length; c++)
        {
            units += jobs[c] * Classes[c].Size;
        }

        return units;
    }

    public bool IsBlocked(int c, float jobs, float units) =>
        jobs >= Classes[c].Threshold || units + Classes[c].Size > Capacity;

    /// <summary>The visit to a state. Its time is one over the sum of its rates.</summary>
    public Visit Visit(ReadOnlySpan<float> jobs)
    {
        (double total, double rewardRate, float units) = (1, 0, Units(jobs));
        for (int c = 0; c < jobs.Length; c++)
        {
            total += jobs[c] * Classes[c].Service;
            rewardRate += IsBlocked(c, jobs[c], units) ? Classes[c].RewardRate : 0;
        }

        return new Visit(1 / total, rewardRate / total);
    }

    public override Population CreatePopulation(Level level) =>
        level is NetworkLevel { Table: { } small } ? new TablePopulation(small) : new NetworkPopulation(this, level);

    // A class that hardly ever arrives is missing from the sample. It is present for at most its load's share of the
    // time, which bounds what it could add.
    public override string? Objection(long events, double halfWidth)
    {
        double usualRate = UsualRate;
        int rare = Array.FindIndex(Classes, job => job.Threshold > 0
            && events * job.Arrival / usualRate < VisitsToCountAsSeen
            && job.Arrival / job.Service * LargestRewardRate > halfWidth / 10);
        return rare < 0 ? null : Invariant(
            $"Class {rare + 1} arrives too seldom to have been sampled, and could change the answer. Run more events, ")
            + Invariant($"or use the exact solver.");
    }
}

/// <summary>
/// A class, with rates as shares of the total arrival rate, and the rate at which it costs while blocked.
/// </summary>
internal readonly record struct NetworkClass(double Arrival, double Service, int Size, int Threshold, double RewardRate);
