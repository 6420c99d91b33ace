using Fvrl.Learning.Control;
using Fvrl.Learning.Gradients;
using Fvrl.Running;

namespace Fvrl.Learning.Search;

/// <summary>
/// Sequential ranking and selection among the neighbours of the present thresholds, with the tolerance as its
/// indifference zone. It samples in rounds, and ends as soon as a candidate is significantly better. A candidate is
/// eliminated once it cannot be better by more than the tolerance, which starts far tighter than the one asked for and
/// widens as events are spent.
/// </summary>
internal sealed class RankingAndSelection<TState>(
    Driver<TState> driver, int[] present, SplittingPlan<TState> plan, Pilot pilot, double tolerance)
{
    // In standard errors: one-sided chances of about 1 in 2,000 of a false win, and 1 in 100 of a false elimination.
    private const double ErrorsToWin = 3.3, ErrorsToDismiss = 2.3;
    private const double MostRate = 64, LeastPairs = 4;

    private const int RoundsBeforeLeaps = 2, RoundsBeforeExchanges = 8, RoundsBeforeOwnRuns = 4;

    // A candidate that is still open with such an error after the first rounds is measured by a run of its own too.
    private const double PoorError = 0.15;

    // The events by which the tolerance has widened to the one asked for: fewer if that is a loose one.
    private readonly double patience = Math.Min(4e6, 400 / (tolerance * tolerance));
    private readonly Dictionary<string, Candidate> candidates = [];
    private readonly Dictionary<Candidate, IndependentRun<TState>> ownRuns = [];
    private readonly List<Candidate> open = [];
    private readonly double[][] asks = [.. present.Select((_, c) => plan.LastRound.Tail(c + 1, count => count.Asks))];

    public Rounds<TState> Rounds { get; } = new(plan, pilot);

    /// <summary>Thresholds that the present ones were surely better than, in the last step.</summary>
    public int[]? Beaten { get; init; }

    /// <summary>All that were sampled, from the one with the lowest upper bound.</summary>
    public IEnumerable<Candidate> Ranking => candidates.Values.OrderBy(candidate => candidate.Change.High(1));

    public Measured? Known(int[] thresholds) => candidates.GetValueOrDefault(Key(thresholds))?.Change;

    /// <summary>Whether a candidate is surely better, by enough to be worth another step.</summary>
    public bool Wins(Measured? change) => change?.High(ErrorsToWin) < -tolerance / 100;

    /// <summary>Samples until there is a winner, or no candidate is left.</summary>
    /// <param name="around">The candidates.</param>
    /// <param name="extras">More candidates, to go with the leaps.</param>
    /// <param name="isAllowed">Which candidates may enter.</param>
    /// <param name="leastRounds">The rounds before anything is decided.</param>
    public void Run(
        Neighbourhood<TState> around, IEnumerable<int[]> extras, Func<int[], bool> isAllowed, int leastRounds)
    {
        var waves = new Queue<(int Round, Func<IEnumerable<int[]>> Make)>(
        [
            (0, around.Steps),
            (RoundsBeforeLeaps, () => around.Leaps(Known).Concat(extras)),
            (RoundsBeforeExchanges, () => around.Exchanges(Known, tolerance / 2)),
        ]);
        long start = pilot.Meter.Events;
        do
        {
            while (waves.TryPeek(out var wave) && (open.Count == 0 || Rounds.Count >= wave.Round))
            {
                Enter([.. waves.Dequeue().Make().Where(isAllowed)]);
            }

            RunRound();
            if (Rounds.Count >= leastRounds)
            {
                if (open.Any(candidate => Wins(candidate.Change)))
                {
                    return;
                }

                double margin = tolerance * Math.Clamp(Math.Pow((pilot.Meter.Events - start) / patience, 2), 0.03, 1);
                open.RemoveAll(candidate => IsDismissed(candidate, margin));
            }
        }
        while (open.Count > 0 || waves.Count > 0);
    }

    private static string Key(int[] thresholds) => string.Join(' ', thresholds);

    // A standard error from one round is itself noisy, so it counts double. Thresholds that lost to the present ones in
    // the last step are unlikely to win now, so they are dropped after 32 replications.
    private bool IsDismissed(Candidate candidate, double margin) =>
        candidate.Change.Low(candidate.Tally.Count < 32 ? 2 * ErrorsToDismiss : ErrorsToDismiss) > -margin
        || (candidate.Tally.Count >= 32 && Beaten?.SequenceEqual(candidate.Thresholds) == true);

    private void Enter(int[][] wave)
    {
        foreach (int[] thresholds in wave.Where(thresholds => !thresholds.SequenceEqual(present)))
        {
            var candidate = new Candidate(thresholds, present.Select((_, c) => DampingOfRaise(c, thresholds[c])).Sum());
            if (candidates.TryAdd(Key(thresholds), candidate))
            {
                open.Add(candidate);
            }
        }
    }

    // A higher threshold makes high tiers commoner still, so it starts with the most damping of any smaller raise.
    private int DampingOfRaise(int jobClass, int threshold) => candidates.Values
        .Where(known => known.Thresholds.Index().All(each => each.Index == jobClass
            ? each.Item > present[jobClass] && each.Item <= threshold
            : each.Item == present[each.Index]))
        .Select(known => known.Damping).DefaultIfEmpty().Max();

    private void RunRound()
    {
        foreach (Candidate candidate in open)
        {
            double pairs = Math.Max(LeastPairs, Rounds.PairEvents / open.Count / candidate.EventsPerPair);
            candidate.Rate = Math.Min(MostRate, pairs / (Disagreements(candidate) * plan.Steps));
        }

        ReplicationTotals[] replications = Rounds.Run(
            () => new CandidateReplicator<TState>(driver, present, plan, open, Rounds.PairEvents),
            open.Select(candidate => candidate.Tally.Count).DefaultIfEmpty().Min());
        foreach ((int contrast, Candidate candidate) in open.Index())
        {
            candidate.Add(replications, contrast, mostEvents: plan.Memory + (10 * plan.Branching));
            Measured change = candidate.Tally.Relative();
            if (Rounds.Count > RoundsBeforeOwnRuns && candidate.Tally.Count >= 48
                && change.Error > Math.Max(PoorError, 2 * tolerance))
            {
                IndependentRun<TState> ownRun = ownRuns.GetValueOrDefault(candidate)
                    ?? (ownRuns[candidate] = new(driver, candidate.Thresholds, pilot));
                change = ownRun.Compare(Rounds.Cost) is var direct && direct.Error < change.Error ? direct : change;
            }

            candidate.Change = change with { Value = driver.Sign * change.Value };
        }
    }

    // The visits at which the candidate decides otherwise, for each step of the plain run.
    private double Disagreements(Candidate candidate)
    {
        double From(int jobClass, int jobs) => asks[jobClass].ElementAtOrDefault(jobs);
        double visits =
            present.Select((threshold, c) => Math.Abs(From(c, threshold) - From(c, candidate.Thresholds[c]))).Sum();
        return (1 + visits) / plan.LastRound.PlainSteps;
    }
}
