using Fvrl.Learning.Control;
using Fvrl.Learning.Gradients;
using Fvrl.Running;

namespace Fvrl.Learning.Search;

/// <summary>
/// The default learner of thresholds. A local search goes from the start. With several classes it may end where small
/// jobs keep out large ones that are worth more, or the reverse, which no small change mends. So a second, rougher
/// search goes from admitting nobody; and if it ends at a surely lower cost, a last search carries on from there.
/// </summary>
internal sealed class ThresholdSearch<TState>(
    IAdmissionSimulator<TState> simulator, int[] start, LearnerOptions options)
    : LearningLoop<SearchState>
{
    private const double RoughTolerance = 0.03, ErrorsToWin = 3, ErrorsToDismiss = 2;

    // The second search may take as many events as the first did, or these if that is more.
    private const long LeastEvents = 20_000_000;
    private readonly Driver<TState> driver = new(simulator, new ThresholdPolicy<TState>(simulator));
    private readonly double rough = Math.Max(RoughTolerance, options.Tolerance);

    protected override string SavedName => "ThresholdSearch`1";

    public override SearchState First => new(
        start,
        [.. start.Select((threshold, c) => Math.Min(
            simulator.MostJobs(c) ?? Models.Limits.Capacity,
            options.HighestThreshold
            ?? simulator.MostJobs(c) ?? Math.Max(threshold, simulator.Horizon(c, threshold))))],
        Bracket.Unknown(start.Length));

    public override (SearchState, LearningStep) Step(SearchState state, IReadOnlyList<LearningStep> path, Pilot pilot)
    {
        if (state.IsChallenging)
        {
            return Challenge(state, state.Holder!, path.Count, pilot);
        }

        (SearchState next, LearningStep step) = Compare(state, path, pilot);
        if (state.Holder is not null)
        {
            long allowed = Math.Max(LeastEvents, path[state.FirstStep - 1].Events);
            bool isOver = next.Termination is not null || path[^1].Events - path[state.FirstStep - 1].Events > allowed;
            int[] found = next.Termination is null ? Cheapest([.. path.Skip(state.FirstStep), step]) : next.Point;
            return (isOver ? next with { Point = found, Termination = null, IsChallenging = true } : next, step);
        }

        return next.Termination?.Status == RunStatus.Ok && state.FirstStep == 0 && SecondStart(next) is { } elsewhere
            ? (First with { Point = elsewhere, FirstStep = path.Count + 1, Holder = next }, step)
            : (next, step);
    }

    // A search that was cut short may stand at an overshoot. A state of the first release has no incumbent.
    public override Answer AnswerOf(SearchState state, IReadOnlyList<LearningStep> path)
    {
        int[] thresholds = state.Termination is not null
            ? state.Point
            : state.Holder?.Point ?? state.Incumbent?.Point ?? Cheapest(path);
        return new Answer(CoupledCandidate.Theta(thresholds), thresholds, () => simulator.Under(thresholds));
    }

    private (SearchState, LearningStep) Compare(SearchState state, IReadOnlyList<LearningStep> path, Pilot pilot)
    {
        int[] present = state.Point;
        var step = new LearningStep(path.Count, CoupledCandidate.Theta(present), 0);
        SplittingPlan<TState> plan = SplittingPilot.Run(driver, CoupledCandidate.Theta(present), pilot);
        if (!plan.HasSignal)
        {
            return (Retreat(state, plan), step);
        }

        int Visits(int[] thresholds) => path.Skip(state.FirstStep)
            .Count(earlier => earlier.Theta.SequenceEqual(CoupledCandidate.Theta(thresholds)));

        // A long leap upward is judged on tiers that do not reach it, so it is not made again once it has been undone.
        bool IsAllowed(int[] thresholds) =>
            thresholds.Zip(state.Highest).All(pair => pair.First <= pair.Second)
            && (thresholds.Zip(present).All(pair => pair.First <= pair.Second + 1) || Visits(thresholds) == 0);

        double tolerance = state.Holder is null ? options.Tolerance : rough;
        var comparison =
            new ThresholdComparison<TState>(driver, state, plan, pilot, tolerance) { IsAllowed = IsAllowed };
        SearchState next = LocalSearch.Step(state, comparison, Visits, leastRounds: 1 + (2 * Visits(present)));
        Measured cost = comparison.Rounds.Cost with { Value = driver.Sign * comparison.Rounds.Cost.Value };
        return (
            state.Incumbent?.Cost.High(ErrorsToDismiss) < cost.Low(ErrorsToDismiss)
                ? next
                : next with { Incumbent = new Incumbent(present, cost) },
            step with { Cost = comparison.Rounds.Cost.Value });
    }

    // Where nothing can be measured, lower thresholds are tried: from the start, until a cost is seen; later, by going
    // back.
    private SearchState Retreat(SearchState state, SplittingPlan<TState> plan)
    {
        int[] present = state.Point;
        if (state.Previous is { } previous && present.Zip(previous).Any(pair => pair.First > pair.Second))
        {
            int[] highest =
            [
                .. state.Highest.Select((most, c) => present[c] > previous[c] ? (previous[c] + present[c]) / 2 : most)
            ];
            return state with { Point = previous, Highest = highest, Brackets = First.Brackets, HasWon = false };
        }

        if (state.Previous is null && present.Any(threshold => threshold > 0) && simulator.LargestReward != 0)
        {
            return state with
            {
                Point =
                    [.. present.Select((threshold, c) => Math.Min(threshold, plan.LastRound.Highest(c + 1)) / 2)],
            };
        }

        (RunStatus status, string warning) = Notes.NoSignal(plan.Doubt);
        return state.Previous is null
            ? state with { Point = First.Point, Termination = new Termination(status, [warning]) }
            : state with
            {
                Termination = new Termination(
                    status,
                    [plan.Doubt
                        ?? "The cost fell until none was seen any more. It may be 0 here, or too rare to find."]),
            };
    }

    private int[]? SecondStart(SearchState ended) =>
        start.Length > 1 ? (start.Max() == 0 ? First.Highest : new int[start.Length])
        : Math.Min(options.RegularFrom, ended.Highest[0]) is var regular && regular > ended.Point[0] ? [regular]
        : null;

    private int[] Cheapest(IEnumerable<LearningStep> steps) => steps
        .Where(step => step.Cost is not null)
        .MinBy(step => driver.Sign * step.Cost)?.Theta.Select(theta => (int)theta + 1).ToArray() ?? start;

    // The two may be far apart, so each is measured by a run of its own.
    private (SearchState, LearningStep) Challenge(SearchState state, SearchState holder, int index, Pilot pilot)
    {
        var step = new LearningStep(index, CoupledCandidate.Theta(holder.Point), 0);
        if (state.Point.SequenceEqual(holder.Point))
        {
            return (holder, step with { Cost = holder.Termination!.Cost?.Value });
        }

        IndependentRun<TState> held = new(driver, holder.Point, pilot);
        IndependentRun<TState> rival = new(driver, state.Point, pilot);
        Measured? cost;
        Measured change;
        do
        {
            cost = held.Measure();
            change = rival.Compare(cost ?? default);
            change = change with { Value = driver.Sign * change.Value };
        }
        while (double.IsFinite(change.Error) && change.High(ErrorsToWin) >= -rough / 10
            && change.Low(ErrorsToDismiss) < -rough);

        return (
            change.High(ErrorsToWin) < -rough / 10
                ? First with { Point = state.Point, FirstStep = index + 1, Origin = holder.Point }
                : holder,
            step with { Cost = cost?.Value });
    }
}
