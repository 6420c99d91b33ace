using Fvrl.Learning.Control;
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
        [.. start.Select(_ => new Bracket())]);

    public override (SearchState, LearningStep) Step(SearchState state, IReadOnlyList<LearningStep> path, Pilot pilot)
    {
        if (state.IsChallenging)
        {
            return Challenge(state, state.Holder!, path.Count, pilot);
        }

        (SearchState next, LearningStep step) =
            new LocalSearch<TState>(driver, First, state.Holder is null ? options.Tolerance : rough)
                .Step(state, path, pilot);
        if (state.Holder is not null)
        {
            long allowed = Math.Max(LeastEvents, path[state.FirstStep - 1].Events);
            bool isOver = next.Termination is not null || path[^1].Events - path[state.FirstStep - 1].Events > allowed;
            int[] found = next.Termination is null ? Cheapest([.. path.Skip(state.FirstStep), step]) : next.Thresholds;
            return (isOver ? next with { Thresholds = found, Termination = null, IsChallenging = true } : next, step);
        }

        return next.Termination?.Status == RunStatus.Ok && state.FirstStep == 0 && SecondStart(next) is { } elsewhere
            ? (First with { Thresholds = elsewhere, FirstStep = path.Count + 1, Holder = next }, step)
            : (next, step);
    }

    // A search that was cut short may stand at an overshoot, so it gives the cheapest thresholds that it saw.
    public override Answer AnswerOf(SearchState state, IReadOnlyList<LearningStep> path)
    {
        int[] thresholds =
            state.Termination is not null ? state.Thresholds : state.Holder?.Thresholds ?? Cheapest(path);
        return new Answer(Candidate.Theta(thresholds), thresholds, () => simulator.Under(thresholds));
    }

    private int[]? SecondStart(SearchState ended) =>
        start.Length > 1 ? (start.Max() == 0 ? First.Highest : new int[start.Length])
        : Math.Min(options.RegularFrom, ended.Highest[0]) is var regular && regular > ended.Thresholds[0] ? [regular]
        : null;

    private int[] Cheapest(IEnumerable<LearningStep> steps) => steps
        .Where(step => step.Cost is not null)
        .MinBy(step => driver.Sign * step.Cost)?.Theta.Select(theta => (int)theta + 1).ToArray() ?? start;

    // The two may be far apart, so each is measured by a run of its own.
    private (SearchState, LearningStep) Challenge(SearchState state, SearchState holder, int index, Pilot pilot)
    {
        var step = new LearningStep(index, Candidate.Theta(holder.Thresholds), 0);
        if (state.Thresholds.SequenceEqual(holder.Thresholds))
        {
            return (holder, step with { Cost = holder.Termination!.Cost?.Value });
        }

        IndependentRun<TState> held = new(driver, holder.Thresholds, pilot);
        IndependentRun<TState> rival = new(driver, state.Thresholds, pilot);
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
                ? First with { Thresholds = state.Thresholds, FirstStep = index + 1, Origin = holder.Thresholds }
                : holder,
            step with { Cost = cost?.Value });
    }
}
