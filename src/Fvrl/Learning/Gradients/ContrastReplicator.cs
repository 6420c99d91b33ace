using Fvrl.Learning.Control;
using Fvrl.Random;
using Fvrl.Running;
using Fvrl.Statistics;

namespace Fvrl.Learning.Gradients;

/// <summary>
/// One thread's replications of several <i>contrasts</i>, each a sum of stationary weight × Q difference: the
/// derivative in one parameter, or the cost of a candidate policy less the present one. A splitting run supplies the
/// states and their weights, and each contrast starts coupled pairs where its policies differ.
/// </summary>
internal abstract class ContrastReplicator<TState>(
    Driver<TState> driver, double[] theta, SplittingPlan<TState> plan, int contrasts, double eventsForEach)
    : SplittingRun<TState>(driver, theta)
{
    // A contrast may spend this many times its planned events before it starts fewer pairs.
    private const double Overrun = 4;

    // Cutting a pair off biases it, so that is done only after many relaxation times.
    private readonly CoupledPairs<TState> pairs = new(driver, plan.Tiers, mostSteps: 4 * plan.Memory);
    private readonly double unit = plan.Unit;

    protected ReplicationTotals Totals { get; private set; }

    public Replication Replicate(RandomStream random, EventMeter meter)
    {
        Totals = ReplicationTotals.Empty(contrasts);
        (long ended, long truncated) = (pairs.Ended, pairs.Truncated);
        TState plain = WarmUp(plan.WarmUp, random, meter);
        Totals.Time = Walk(ref plain, plan.Tiers, (plan.Steps, long.MaxValue / 2), random, meter)!.Value;
        (Totals.EndedPairs, Totals.TruncatedPairs) = (pairs.Ended - ended, pairs.Truncated - truncated);
        return new Replication(Totals.Reward, Totals.Time, Details: Totals.Sums);
    }

    /// <summary>
    /// How many pairs a contrast starts at this visit, and the weight of each. A contrast whose pairs turn out far
    /// dearer than planned starts fewer and heavier ones; that depends on the past alone, so it adds no bias.
    /// </summary>
    protected (int Count, double Weight) Due(int contrast, double rate, RandomStream random)
    {
        double excess = Totals.PairEvents(contrast) / (Overrun * eventsForEach);
        rate = excess > 1 ? rate / (excess * excess) : rate;
        return ((int)(rate + random.Generator.NextDouble()), 1 / rate);
    }

    /// <summary>Runs one pair, counts its events toward a contrast, and returns its weighted differences.</summary>
    protected (double Reward, double Time) Compare(
        int contrast,
        (TState State, int Tier) from,
        int action,
        Continuation continuation,
        RandomStream random,
        EventMeter meter)
    {
        long before = meter.Events;
        (double reward, double time) =
            pairs.Difference(from.State, from.Tier, (action, 0), continuation, random, meter);
        Totals.Pairs(contrast)++;
        Totals.PairEvents(contrast) += meter.Events - before;
        return (reward / unit, time);
    }

    protected sealed override void Earn(double reward, int action, int tier)
    {
        double weighted = reward * Tiers<TState>.Weight(tier) / unit;
        Totals.Reward += weighted;
        Totals.Magnitude += Math.Abs(weighted);
        Totals.Squares += weighted * weighted;
    }
}
