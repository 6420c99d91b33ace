using Fvrl.Models;
using Fvrl.Running;
using Fvrl.Statistics;

namespace Fvrl.Learning.Gradients;

/// <summary>Rounds of replications at one policy, and what they say of its cost.</summary>
internal sealed class Rounds<TState>(SplittingPlan<TState> plan, Pilot pilot)
{
    private const int LeastReplications = 16;
    private readonly Tally cost = new();
    private double endedPairs, truncatedPairs;

    public int Count { get; private set; }

    public long Replications => cost.Count;

    /// <summary>The events that a replication may spend on pairs: somewhat more than on its walk.</summary>
    public double PairEvents => 1.5 * ((plan.Steps * plan.Branching) + plan.WarmUp);

    /// <summary>The long-run reward.</summary>
    public Measured Cost => new(cost.Unscale(cost.Ratio) * plan.Unit, cost.Unscale(cost.StandardError) * plan.Unit);

    /// <summary>The share of the pairs that were cut off before they met.</summary>
    public double TruncatedShare => truncatedPairs / Math.Max(1, endedPairs);

    /// <summary>Runs a round of a third as many replications as are done, so that few rounds are needed.</summary>
    public ReplicationTotals[] Run(
        Func<ContrastReplicator<TState>> createReplicator, long done, long most = long.MaxValue)
    {
        int count = (int)Math.Min(Math.Clamp(done / 3, LeastReplications, 1 << 14), most);
        ReplicationTotals[] replications = [.. pilot.Try(() => createReplicator().Replicate, count)
            .Select(each => new ReplicationTotals(each.Details!))];
        Add(replications);
        return replications;
    }

    /// <summary>Counts a round that has been run.</summary>
    public void Add(ReplicationTotals[] replications)
    {
        foreach (ReplicationTotals totals in replications)
        {
            cost.Add(new Replication(totals.Reward, totals.Time));
            (endedPairs, truncatedPairs) = (endedPairs + totals.EndedPairs, truncatedPairs + totals.TruncatedPairs);
        }

        Count++;
        if (!(cost.MeanDenominator > 0))
        {
            throw new ModelException("No time passed: every step had a duration of 0, so there is no long-run rate.");
        }
    }
}
