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
        Rule = new NetworkRule(network);
        RewardRates = [.. costs.Zip(Rule.Classes, (cost, job) => cost * job.Arrival)];
    }

    public NetworkRule Rule { get; }

    /// <summary>The rate at which each class costs while it is blocked.</summary>
    public double[] RewardRates { get; }

    public override bool HasKnownVisits => true;

    public override bool IsNonNegative => true;

    public override double? LargestRewardRate => RewardRates.Sum();

    public override bool HasOneState => Rule.Classes.All(job => job.Threshold == 0);

    public override string ExactAdvice => "The exact solver gives the answer.";

    public override double TimeUnit => 1 / Rule.ArrivalRate;

    // A class relaxes at its service rate, or sooner if arrivals soon fill the room that it has.
    public override double SlowestSteps => Rule.Classes.Max(job => job.Threshold == 0
        ? 0
        : UsualRate / Math.Max(job.Service, job.Arrival / job.Threshold));

    private double UsualRate => 1 + Rule.Classes.Sum(job => Math.Min(job.Arrival, job.Threshold * job.Service));

    /// <summary>The visit to a state. Its time is one over the sum of its rates.</summary>
    public Visit Visit(ReadOnlySpan<int> jobs)
    {
        (double total, double rewardRate, int units) = (Rule.TotalRate(jobs), 0, Rule.Units(jobs));
        for (int c = 0; c < jobs.Length; c++)
        {
            rewardRate += Rule.Admits(c, jobs[c], Rule.UnitsFacing(c, jobs, units)) ? 0 : RewardRates[c];
        }

        return new Visit(1 / total, rewardRate / total);
    }

    public override string ObservableName(int index) => Invariant($"class {index + 1}");

    public override Population CreatePopulation(Level level) =>
        level is NetworkLevel { Table: { } small } ? new TablePopulation(small) : new NetworkPopulation(this, level);

    // A class that hardly ever arrives is missing from the sample. It is present for at most its load's share of the
    // time, which bounds what it could add.
    public override string? Objection(long events, double halfWidth)
    {
        double usualRate = UsualRate;
        int rare = Array.FindIndex(Rule.Classes, job => job.Threshold > 0
            && events * job.Arrival / usualRate < VisitsToCountAsSeen
            && job.Arrival / job.Service * LargestRewardRate > halfWidth / 10);
        return rare < 0 ? null : Invariant(
            $"Class {rare + 1} arrives too seldom to have been sampled, and could change the answer. Run more events, ")
            + Invariant($"or use the exact solver.");
    }
}
