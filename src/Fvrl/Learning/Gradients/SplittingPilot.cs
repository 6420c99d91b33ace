using Fvrl.Estimation;
using Fvrl.Learning.Control;
using Fvrl.Random;
using Fvrl.Running;

namespace Fvrl.Learning.Gradients;

/// <summary>What the pilot learnt about one policy: how to sample it, and roughly where its cost arises.</summary>
/// <param name="Tiers">The nested sets.</param>
/// <param name="LastRound">The last round, which ran on nearly the same tiers.</param>
/// <param name="Memory">The steps in which the chain forgets its start: some tens of relaxation times.</param>
/// <param name="Doubt">Why the policy cannot be sampled, if it cannot.</param>
internal sealed record SplittingPlan<TState>(
    Tiers<TState> Tiers, PilotRound<TState> LastRound, long Memory, string? Doubt)
{
    /// <summary>
    /// The mean magnitude of a step's reward: the unit that makes everything else free of the cost's scale.
    /// </summary>
    public double Unit => LastRound.Earned / LastRound.PlainSteps;

    public bool HasSignal => Doubt is null && LastRound.Earned > 1e-300 * LastRound.PlainSteps;

    public long WarmUp => Memory / 2;

    /// <summary>
    /// The plain steps of a replication: enough to repay its warm-up, and to see the cost nearly always.
    /// </summary>
    public long Steps { get; } = Math.Max(
        Memory,
        (long)(LastRound.PlainSteps / PilotRound<TState>.Batches * Math.Clamp(
            LastRound.Earned > 0 ? 2 * LastRound.RelativeVariance : 1, 0.125, 8)));

    /// <summary>The steps of all particles, for each step of the plain run.</summary>
    public double Branching => (double)LastRound.AllSteps / LastRound.PlainSteps;
}

/// <summary>
/// The pilot run of a learner's step. It finds the warm-up, and then the tiers, round by round: each round measures the
/// tail of every axis as far as the tiers so far let it see, and the next round's tiers carry that trend some way
/// further. An axis is finished at its top, or where even the largest cost would no longer matter.
/// </summary>
internal static class SplittingPilot
{
    private const int LeastSteps = 256, StepsPerTier = 24, VisitsThatShowATop = 100, LeastAsks = 8, Cluster = 20;

    // How many tiers are placed beyond what was seen: at least while climbing, and for pairs that follow higher
    // thresholds.
    private const int LeastLookahead = 6, LastLookahead = 3;

    // What lies beyond an axis's last tier can add no more than this share of the cost.
    private const double Negligible = 1e-3;

    // A simulator that names no largest reward may hide one that is this many times the largest seen.
    private const double Hidden = 1e9;

    // The pilot stops when a round of so many steps gets no higher. It tries harder while it has seen no cost.
    private const long MostSteps = 1_500_000, MostBlindSteps = 10_000_000;
    private const long BriefMixingBudget = 20_000_000;

    public static SplittingPlan<TState> Run<TState>(Driver<TState> driver, double[] theta, Pilot pilot)
    {
        Mixing mixing = FindMixing(new Swarm(driver.Policy.Drive(driver.Simulator, theta)), pilot);
        int classes = driver.Admission?.Classes ?? 0;
        RandomStream random = pilot.NewStream();
        var tiers = new Tiers<TState>(
            driver,
            [
                Axis.Across(mixing.Levels),
                .. Enumerable.Repeat(new Axis(0, 1, [0]), classes),
                .. NumberAxes.Find(driver, theta, mixing.WarmUp, random, pilot.Meter),
            ]);
        TState plain = new PilotRound<TState>(driver, theta, tiers).WarmUp(mixing.WarmUp, random, pilot.Meter);
        int[] reached = new int[tiers.Axes.Length];
        (long effort, double extrapolation, PilotRound<TState>? last) = (1, 0.5, null);
        while (true)
        {
            int depth = tiers.Axes.Max(axis => axis.Tiers[^1]);
            long steps = effort * (Math.Max(LeastSteps, mixing.WarmUp / 2) + (StepsPerTier * depth));
            var round = new PilotRound<TState>(driver, theta, tiers);
            long mostSteps = extrapolation > 0 ? 20 * steps * (depth + 4) * reached.Length : long.MaxValue / 2;
            if (!round.Run(ref plain, steps, mostSteps, random, pilot.Meter))
            {
                // The extrapolated tiers were too close, and the copies exploded. Place them again, more cautiously,
                // from the round before. There is one, since the first round makes no copies.
                extrapolation = extrapolation > 0.05 ? extrapolation / 4 : 0;
                tiers = Place(driver, tiers, last!, extrapolation);
                continue;
            }

            double rarest = RarestThatMatters(driver, round);
            int[] open =
                [.. Enumerable.Range(0, reached.Length).Where(axis => Unsampled(driver, theta, round, axis) > rarest)];
            bool isStalled = open.All(axis => round.Frontier(axis) <= reached[axis]);
            bool isSpent = isStalled && round.AllSteps > (round.Earned > 0 ? MostSteps : MostBlindSteps);
            bool isOver = (open.Length == 0 && round.Earned > 0) || isSpent || mixing.Doubt is not null;
            if (isOver || driver.Simulator.LargestReward == 0)
            {
                return new SplittingPlan<TState>(
                    Place(driver, tiers, round, extrapolation: 0), round, mixing.WarmUp, mixing.Doubt);
            }

            (tiers, last) = (Place(driver, tiers, round, extrapolation), round);
            effort *= isStalled ? 2 : 1;
            reached = [.. reached.Select((cell, axis) => Math.Max(cell, round.Frontier(axis)))];
        }
    }

    // A full test of mixing watches for far longer than most steps take, so it is made only if a brief one fails. The
    // learner's last estimate makes one too.
    private static Mixing FindMixing(Swarm swarm, Pilot pilot)
    {
        var brief = new RunSettings { Seed = pilot.NewStream().NextInt64(), MaxEvents = BriefMixingBudget };
        Mixing mixing = Mixing.Find(swarm, new Pilot(brief, new RunClock(brief), pilot.Meter));
        return mixing.Doubt is null ? mixing : Mixing.Find(swarm, pilot);
    }

    /// <summary>
    /// Roughly the share of the steps, at most, that lie beyond what a pilot round has sampled of an axis: above its
    /// frontier, or at a threshold with a job asking. 0 if there are none.
    /// </summary>
    public static double Unsampled<TState>(Driver<TState> driver, double[] theta, PilotRound<TState> round, int axis)
    {
        int frontier = round.Frontier(axis);
        CellCount edge = round.Counts[axis][frontier];
        bool isTop = !round.CountsJobs(axis)
            ? frontier == round.Highest(axis) && edge.Visits >= VisitsThatShowATop
            : frontier >= driver.Admission!.MostJobs(axis - 1)
                || (frontier >= theta[axis - 1] + 1 && edge.Asks >= LeastAsks);

        // Visits are correlated, so a whole cluster of them may lie beyond the frontier without one being seen.
        double unseen = edge.Weight * Math.Min(1, Cluster / edge.Visits);
        return isTop ? 0 : (round.Tail(axis, count => count.Weight)[frontier + 1] + unseen) / round.PlainSteps;
    }

    private static double RarestThatMatters<TState>(Driver<TState> driver, PilotRound<TState> round)
    {
        double largest = driver.Simulator.LargestReward ?? Hidden * round.LargestReward;
        double rarest = Tiers<TState>.Weight(Tiers<TState>.Highest);
        return round.Earned > 0 ? Math.Max(rarest, round.Earned / round.PlainSteps / largest * Negligible) : rarest;
    }

    private static Tiers<TState> Place<TState>(
        Driver<TState> driver, Tiers<TState> old, PilotRound<TState> round, double extrapolation)
    {
        int highest =
            (int)Math.Clamp(Math.Ceiling(-Math.Log2(RarestThatMatters(driver, round))), 0, Tiers<TState>.Highest);
        return new(driver, [.. old.Axes.Select((axis, index) => axis with
        {
            Tiers = Place(
                round.Tail(index, count => count.Weight).AsSpan(0, round.Frontier(index) + 1), extrapolation, highest),
        })]);
    }

    private static int[] Place(ReadOnlySpan<double> tail, double extrapolation, int highest)
    {
        var rarity = new List<double>();
        foreach (double weight in tail)
        {
            rarity.Add(Math.Log2(tail[0] / weight));
        }

        // The slope over the upper half of the rarity seen. A tail that bends down, as most do, makes this cautious.
        double top = rarity[^1];
        double lookahead = extrapolation > 0 ? Math.Max(LeastLookahead, extrapolation * top) : LastLookahead;
        int middle = rarity.FindLastIndex(value => value <= top / 2), cells = rarity.Count - 1 - middle;
        double slope = cells > 0 && top > 3 ? (top - rarity[middle]) / cells : 0;
        while (slope > 0 && rarity[^1] < top + lookahead && rarity.Count < Axis.MostCells)
        {
            rarity.Add(rarity[^1] + slope);
        }

        // Tier 1 begins where a quarter of the steps are left, so that its copies soon die.
        return [.. rarity.Select(value => (int)Math.Clamp(value - 1, 0, highest))];
    }
}
