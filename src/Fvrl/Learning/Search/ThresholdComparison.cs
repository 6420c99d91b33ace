using Fvrl.Learning.Control;
using Fvrl.Learning.Gradients;
using Fvrl.Running;
using static System.FormattableString;

namespace Fvrl.Learning.Search;

/// <summary>
/// Compares thresholds with their neighbours by coupled pairs. Those are cheap, so the margin by which a candidate is
/// eliminated starts far tighter than the tolerance, and widens as events are spent.
/// </summary>
internal sealed class ThresholdComparison<TState> : Comparison
{
    private const double MostRate = 64, LeastPairs = 4;

    private const int RoundsBeforeLeaps = 2, RoundsBeforeExchanges = 8, RoundsBeforeOwnRuns = 4;

    // A candidate that is still open with such an error after the first rounds is measured by a run of its own too.
    private const double PoorError = 0.15;

    private readonly Driver<TState> driver;
    private readonly IAdmissionSimulator<TState> simulator;
    private readonly SearchState state;
    private readonly SplittingPlan<TState> plan;
    private readonly Pilot pilot;
    private readonly Neighbourhood<TState> around;
    private readonly Queue<(int Round, Func<IEnumerable<int[]>> Make)> waves;
    private readonly Dictionary<Candidate, IndependentRun<TState>> ownRuns = [];
    private readonly double[][] asks;
    private readonly long firstEvent;

    public ThresholdComparison(
        Driver<TState> driver, SearchState state, SplittingPlan<TState> plan, Pilot pilot, double tolerance)
        : base(state.Point, tolerance)
    {
        (this.driver, simulator, this.state, this.plan, this.pilot) = (driver, driver.Admission!, state, plan, pilot);
        (around, Rounds, firstEvent) = (new(Present, state.Highest, plan), new(plan, pilot), pilot.Meter.Events);
        asks = [.. Present.Select((_, c) => plan.LastRound.Tail(c + 1, count => count.Asks))];
        waves = new(
        [
            (0, around.Steps),
            (RoundsBeforeLeaps, () => around.Leaps(Known).Concat(state.Origin is { } origin ? [origin] : [])),
            (RoundsBeforeExchanges, () => around.Exchanges(Known, tolerance / 2)),
        ]);
    }

    public Rounds<TState> Rounds { get; }

    /// <summary>Which candidates may enter.</summary>
    public required Func<int[], bool> IsAllowed { get; init; }

    public override bool HasWaves => waves.Count > 0;

    // The events by which the margin has widened to the tolerance: fewer if that is a loose one.
    private double Patience => Math.Min(4e6, 400 / (Tolerance * Tolerance));

    public override IReadOnlyList<Candidate>? NextWave(bool isIdle) =>
        waves.TryPeek(out var wave) && (isIdle || Rounds.Count >= wave.Round)
            ? Enter(waves.Dequeue().Make().Where(IsAllowed).ToList().Select(thresholds =>
                new CoupledCandidate(thresholds, thresholds.Select((each, c) => DampingOfRaise(c, each)).Sum())))
            : null;

    public override void Sample(IReadOnlyList<Candidate> open) => RunRound([.. open.Cast<CoupledCandidate>()]);

    // A standard error from one round is itself noisy, so it counts double. Thresholds that lost to the present ones in
    // the last step are unlikely to win now, so they are dropped after 32 replications.
    public override bool IsDismissed(Candidate candidate, double errors)
    {
        double margin = Tolerance * Math.Clamp(Math.Pow((pilot.Meter.Events - firstEvent) / Patience, 2), 0.03, 1);
        bool isYoung = ((CoupledCandidate)candidate).Tally.Count < StoppingRule.LeastReplications;
        return candidate.Change.Low(isYoung ? 2 * errors : errors) > -margin
            || (!isYoung && state.HasWon && state.Previous!.SequenceEqual(candidate.Point));
    }

    public override Termination Conclude(int[] answer, bool isCircling)
    {
        List<(RunStatus Status, string Warning)> notes = [.. answer.SelectMany((chosen, c) => Diagnose(c, chosen))];
        if (isCircling)
        {
            notes.Add((
                RunStatus.Unreliable,
                "The comparisons went round in a circle, so these thresholds are not known to be the "
                    + "best. A rare cost may be missed at times: give the simulator a level that rises toward it."));
        }

        return new Termination(
            notes.Select(note => note.Status).DefaultIfEmpty().Max(),
            [.. notes.Select(note => note.Warning), .. Notes.Truncation(Rounds.TruncatedShare)])
        {
            Cost = Rounds.Cost with { Error = Rounds.Cost.Error + (Tolerance * Math.Abs(Rounds.Cost.Value)) },
        };
    }

    // A higher threshold makes high tiers commoner still, so it starts with the most damping of any smaller raise.
    private int DampingOfRaise(int jobClass, int threshold) => Candidates.Cast<CoupledCandidate>()
        .Where(known => known.Point.Index().All(each => each.Index == jobClass
            ? each.Item > Present[jobClass] && each.Item <= threshold
            : each.Item == Present[each.Index]))
        .Select(known => known.Damping).DefaultIfEmpty().Max();

    private void RunRound(CoupledCandidate[] open)
    {
        foreach (CoupledCandidate candidate in open)
        {
            double pairs = Math.Max(LeastPairs, Rounds.PairEvents / open.Length / candidate.EventsPerPair);
            candidate.Rate = Math.Min(MostRate, pairs / (Disagreements(candidate) * plan.Steps));
        }

        ReplicationTotals[] replications = Rounds.Run(
            () => new CandidateReplicator<TState>(driver, Present, plan, open, Rounds.PairEvents),
            open.Select(candidate => candidate.Tally.Count).DefaultIfEmpty().Min());
        foreach ((int contrast, CoupledCandidate candidate) in open.Index())
        {
            candidate.Add(replications, contrast, mostEvents: plan.Memory + (10 * plan.Branching));
            Measured change = candidate.Tally.Relative();
            if (Rounds.Count > RoundsBeforeOwnRuns && candidate.Tally.Count >= 48
                && change.Error > Math.Max(PoorError, 2 * Tolerance))
            {
                IndependentRun<TState> ownRun = ownRuns.GetValueOrDefault(candidate)
                    ?? (ownRuns[candidate] = new(driver, candidate.Point, pilot));
                change = ownRun.Compare(Rounds.Cost) is var direct && direct.Error < change.Error ? direct : change;
            }

            candidate.Change = change with { Value = driver.Sign * change.Value };
        }
    }

    // The visits at which the candidate decides otherwise, for each step of the plain run.
    private double Disagreements(CoupledCandidate candidate)
    {
        double From(int jobClass, int jobs) => asks[jobClass].ElementAtOrDefault(jobs);
        double visits =
            Present.Select((threshold, c) => Math.Abs(From(c, threshold) - From(c, candidate.Point[c]))).Sum();
        return (1 + visits) / plan.LastRound.PlainSteps;
    }

    private IEnumerable<(RunStatus, string)> Diagnose(int c, int chosen)
    {
        int threshold = Present[c];
        string name = Present.Length == 1 ? "the threshold" : Invariant($"the threshold of class {c + 1}");
        bool isUnseen = simulator.LargestReward is { } largest
            ? plan.LastRound.Counts[c + 1].ElementAtOrDefault(threshold).Asks == 0
                && SplittingPilot.Unsampled(driver, CoupledCandidate.Theta(Present), plan.LastRound, c + 1) * largest
                    > 10 * Tolerance * plan.Unit
            : plan.LastRound.Tail(c + 1, count => count.Asks)[0] == 0;
        int[] tied = [.. new[] { threshold - 1, threshold + 1, chosen }.Where(other =>
            Known(around.With(c, other))?.Most(2) < Math.Abs(other - threshold) * Tolerance / 4)];
        if (isUnseen)
        {
            yield return (
                RunStatus.Unseen,
                $"No job was ever seen that {name} decides on, so there was no signal for it, "
                    + "and it is not known to be the best. Such jobs may arrive too seldom.");
        }
        else if (threshold == state.Highest[c] && threshold != simulator.MostJobs(c) && around.Binds(c))
        {
            yield return (
                RunStatus.Unreliable,
                Invariant($"The cost still falls as {name} rises to {threshold}, the highest ")
                    + "that was tried, so that is not an optimum. It may fall without end, as it does on a queue whose "
                    + "rejection cost is constant or grows too slowly. To look further, raise the highest threshold.");
        }
        else if (tied.Length > 0)
        {
            bool mayFall = simulator.MostJobs(c) is null && tied.Max() > threshold
                && !Ranking.Any(other => other.Point[c] > threshold && other.Change.Low(1) > 0);
            (int low, int high) = (Math.Min(threshold, tied.Min()), Math.Max(threshold, tied.Max()));
            yield return (
                RunStatus.Ok,
                Invariant($"The cost is flat in {name}: between {low} and {high} it changes by less than ")
                    + Invariant($"{Tolerance * 25:G2}% a step, so other values do about as well.")
                    + (mayFall ? " It was not seen to rise, and may fall without end, ever more slowly." : ""));
        }
    }
}
