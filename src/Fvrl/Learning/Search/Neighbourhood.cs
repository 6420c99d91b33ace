using Fvrl.Learning.Gradients;

namespace Fvrl.Learning.Search;

/// <summary>
/// The thresholds that the present ones are compared with. Steps of one are not enough: where a threshold seldom binds
/// the cost is flat, and where jobs have sizes it has several local minima. So longer steps in one class follow, and
/// then exchanges between two.
/// </summary>
internal sealed class Neighbourhood<TState>(int[] present, int[] highest, SplittingPlan<TState> plan)
{
    // A share of the cost below this is not worth a longer step.
    private const double Negligible = 1e-3;
    private const int EveryValueWithin = 6, MostExchanges = 40, HighestCommonTier = 8;

    private static readonly (int, int)[] Trades =
        [(1, -1), (-1, 1), (1, -2), (-2, 1), (2, -1), (-1, 2), (1, -3), (-3, 1), (3, -1), (-1, 3), (1, 1), (-1, -1)];

    private IEnumerable<int> Classes => Enumerable.Range(0, present.Length);

    /// <summary>Whether turning the class's jobs away accounts for a part of the cost that matters.</summary>
    public bool Binds(int jobClass) => plan.LastRound.Refusals[jobClass] > Negligible * plan.LastRound.Earned;

    /// <summary>The present thresholds with one changed, within its limits.</summary>
    public int[] With(int jobClass, int threshold) => With(present, jobClass, threshold);

    public IEnumerable<int[]> Steps() =>
        Classes.SelectMany(c => new[] { With(c, present[c] + 1), With(c, present[c] - 1) });

    public IEnumerable<int[]> Leaps(Func<int[], Measured?> known) =>
        Classes.SelectMany(
            c => Lower(c).Concat(Higher(c, known(With(c, present[c] + 1)))).Select(threshold => With(c, threshold)));

    /// <summary>
    /// The most promising changes of two classes, judged by the sum of their separate effects. A change whose effect is
    /// under <paramref name="least"/> cannot alter what the other does by much, and is left out.
    /// </summary>
    public IEnumerable<int[]> Exchanges(Func<int[], Measured?> known, double least)
    {
        int[] reach = [.. Classes.Select(Reach)];
        (int Threshold, double Change)? Part(int c, int by) =>
            (by > 0 ? present[c] + by : reach[c] + by) is var threshold && threshold >= 0 && threshold <= highest[c]
            && known(With(c, threshold)) is { } change && change.Most(1) > least && (by < 0 || Binds(c))
                ? (threshold, change.Value)
                : null;

        return (
            from first in Classes
            from second in Classes.Skip(first + 1)
            from trade in Trades
            let parts = (One: Part(first, trade.Item1), Other: Part(second, trade.Item2))
            where parts.One is not null && parts.Other is not null
            orderby parts.One!.Value.Change + parts.Other!.Value.Change
            select With(With(first, parts.One!.Value.Threshold), second, parts.Other!.Value.Threshold))
            .Take(MostExchanges);
    }

    private int[] With(int[] thresholds, int jobClass, int threshold)
    {
        int[] changed = [.. thresholds];
        changed[jobClass] = Math.Clamp(threshold, 0, highest[jobClass]);
        return changed;
    }

    // Lowering a threshold changes nothing until it meets the states where the cost arises, so leaps start there.
    private int Reach(int jobClass)
    {
        double[] earned = plan.LastRound.Tail(jobClass + 1, count => count.Earned);
        return Math.Min(present[jobClass], Array.FindLastIndex(earned, value => value >= Negligible * earned[0]) + 1);
    }

    private IEnumerable<int> Lower(int jobClass)
    {
        int reach = Reach(jobClass);
        for (int drop = 0; drop < reach; drop += drop < EveryValueWithin ? 1 : drop / 2)
        {
            yield return reach - drop;
        }

        yield return 0;
    }

    // The tiers end soon above the threshold, so a long leap is judged fairly only where the threshold is often
    // reached.
    private int[] Higher(int jobClass, Measured? step)
    {
        int threshold = present[jobClass];
        bool isFar = plan.Tiers.Axes[jobClass + 1].TierOf(threshold) <= HighestCommonTier && step?.Low(3) <= 0;
        return !Binds(jobClass) ? []
            : isFar ? [threshold + 2, threshold + 3, threshold + 4 + (threshold / 4), (2 * threshold) + 6]
            : [threshold + 2, threshold + 3];
    }
}
