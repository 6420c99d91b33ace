using Fvrl.Learning.Control;
using Fvrl.Learning.Gradients;
using Fvrl.Running;
using static System.FormattableString;

namespace Fvrl.Learning.Search;

/// <summary>
/// Each step compares the present thresholds with their neighbours, and uses only the signs of the differences, so
/// nothing depends on the cost's scale. It ends at thresholds that no candidate beats by the tolerance.
/// </summary>
internal sealed class LocalSearch<TState>(Driver<TState> driver, SearchState first, double tolerance)
{
    private const int MostVisits = 3;
    private readonly IAdmissionSimulator<TState> simulator = driver.Admission!;

    public (SearchState, LearningStep) Step(SearchState state, IReadOnlyList<LearningStep> path, Pilot pilot)
    {
        int[] present = state.Thresholds;
        var step = new LearningStep(path.Count, Candidate.Theta(present), 0);
        SplittingPlan<TState> plan = SplittingPilot.Run(driver, Candidate.Theta(present), pilot);
        if (!plan.HasSignal)
        {
            return (Retreat(state, plan), step);
        }

        int Visits(int[] thresholds) =>
            path.Skip(state.FirstStep).Count(earlier => earlier.Theta.SequenceEqual(Candidate.Theta(thresholds)));

        // A long leap upward is judged on tiers that do not reach it, so it is not made again once it has been undone.
        bool IsAllowed(int[] thresholds) =>
            thresholds.Zip(state.Highest).All(pair => pair.First <= pair.Second)
            && (thresholds.Zip(present).All(pair => pair.First <= pair.Second + 1) || Visits(thresholds) == 0);

        var around = new Neighbourhood<TState>(present, state.Highest, plan);
        var selection = new RankingAndSelection<TState>(driver, present, plan, pilot, tolerance)
        {
            Beaten = state.HasWon ? state.Previous : null,
        };
        selection.Run(
            around, state.Origin is { } origin ? [origin] : [], IsAllowed, leastRounds: 1 + (2 * Visits(present)));
        step = step with { Cost = selection.Rounds.Cost.Value };
        state = state with { Previous = present };
        Candidate? winner = selection.Ranking.FirstOrDefault(candidate => selection.Wins(candidate.Change));
        if (winner is null || Visits(winner.Thresholds) >= MostVisits)
        {
            return (Conclude(state, plan, around, selection), step);
        }

        // Moving several classes at once can cycle, so thresholds that were visited before make only their best change.
        int distance = winner.Thresholds.Zip(present, (to, from) => Math.Abs(to - from)).Sum();
        state = distance == 1 && Visits(present) == 0
            ? Stride(state, around, selection)
            : state with
            {
                Thresholds = winner.Thresholds,
                Brackets = first.Brackets,
                Origin = distance > 1 ? present : state.Origin,
            };
        return (state with { HasWon = distance == 1 && state.Thresholds.SequenceEqual(winner.Thresholds) }, step);
    }

    private static SearchState Stride(
        SearchState state, Neighbourhood<TState> around, RankingAndSelection<TState> selection)
    {
        (int[] thresholds, Bracket[] brackets) = ([.. state.Thresholds], [.. state.Brackets]);
        for (int c = 0; c < thresholds.Length; c++)
        {
            Measured? up = selection.Known(around.With(c, thresholds[c] + 1)),
                down = selection.Known(around.With(c, thresholds[c] - 1));
            if (selection.Wins(up) || selection.Wins(down))
            {
                int direction = !selection.Wins(down) || (selection.Wins(up) && up?.Value < down?.Value) ? 1 : -1;
                (int next, brackets[c]) = brackets[c].Move(thresholds[c], direction);
                thresholds[c] = Math.Clamp(next, 0, state.Highest[c]);
            }
        }

        return state with { Thresholds = thresholds, Brackets = brackets };
    }

    // Where nothing can be measured, lower thresholds are tried: from the start, until a cost is seen; later, by going
    // back.
    private SearchState Retreat(SearchState state, SplittingPlan<TState> plan)
    {
        int[] present = state.Thresholds;
        if (state.Previous is { } previous && present.Zip(previous).Any(pair => pair.First > pair.Second))
        {
            int[] highest =
            [
                .. state.Highest.Select((most, c) => present[c] > previous[c] ? (previous[c] + present[c]) / 2 : most)
            ];
            return state with { Thresholds = previous, Highest = highest, Brackets = first.Brackets, HasWon = false };
        }

        if (state.Previous is null && present.Any(threshold => threshold > 0) && simulator.LargestReward != 0)
        {
            return state with
            {
                Thresholds =
                    [.. present.Select((threshold, c) => Math.Min(threshold, plan.LastRound.Highest(c + 1)) / 2)],
            };
        }

        (RunStatus status, string warning) = Notes.NoSignal(plan.Doubt);
        return state.Previous is null
            ? state with { Thresholds = first.Thresholds, Termination = new Termination(status, [warning]) }
            : state with
            {
                Termination = new Termination(
                    status,
                    [plan.Doubt
                        ?? "The cost fell until none was seen any more. It may be 0 here, or too rare to find."]),
            };
    }

    private SearchState Conclude(
        SearchState state,
        SplittingPlan<TState> plan,
        Neighbourhood<TState> around,
        RankingAndSelection<TState> selection)
    {
        // Among candidates within the tolerance of the present thresholds, the likeliest to be better is the answer.
        Candidate? best = selection.Ranking.FirstOrDefault();
        bool isTaken = best?.Change.High(1) < 0 && best.Change.Value is < -1e-6
            && best.Change.Value > -tolerance;
        int[] answer = isTaken ? best!.Thresholds : state.Thresholds;
        List<(RunStatus Status, string Warning)> notes =
            [.. answer.SelectMany((chosen, c) => Diagnose(c, chosen, state, plan, around, selection))];
        if (best is not null && selection.Wins(best.Change))
        {
            notes.Add((
                RunStatus.Unreliable,
                "The comparisons went round in a circle, so these thresholds are not known to be the "
                    + "best. A rare cost may be missed at times: give the simulator a level that rises toward it."));
        }

        return state with
        {
            Thresholds = answer,
            Termination = new Termination(
                notes.Select(note => note.Status).DefaultIfEmpty().Max(),
                [.. notes.Select(note => note.Warning), .. Notes.Truncation(selection.Rounds.TruncatedShare)])
            {
                Cost = selection.Rounds.Cost with
                {
                    Error = selection.Rounds.Cost.Error + (tolerance * Math.Abs(selection.Rounds.Cost.Value)),
                },
            },
        };
    }

    private IEnumerable<(RunStatus, string)> Diagnose(
        int c,
        int chosen,
        SearchState state,
        SplittingPlan<TState> plan,
        Neighbourhood<TState> around,
        RankingAndSelection<TState> selection)
    {
        int threshold = state.Thresholds[c];
        string name = first.Thresholds.Length == 1 ? "the threshold" : Invariant($"the threshold of class {c + 1}");
        bool isUnseen = simulator.LargestReward is { } largest
            ? plan.LastRound.Counts[c + 1].ElementAtOrDefault(threshold).Asks == 0
                && SplittingPilot.Unsampled(driver, Candidate.Theta(state.Thresholds), plan.LastRound, c + 1) * largest
                    > 10 * tolerance * plan.Unit
            : plan.LastRound.Tail(c + 1, count => count.Asks)[0] == 0;
        int[] tied = [.. new[] { threshold - 1, threshold + 1, chosen }.Where(other =>
            selection.Known(around.With(c, other))?.Most(2) < Math.Abs(other - threshold) * tolerance / 4)];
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
                && !selection.Ranking.Any(other => other.Thresholds[c] > threshold && other.Change.Low(1) > 0);
            (int low, int high) = (Math.Min(threshold, tied.Min()), Math.Max(threshold, tied.Max()));
            yield return (
                RunStatus.Ok,
                Invariant($"The cost is flat in {name}: between {low} and {high} it changes by less than ")
                    + Invariant($"{tolerance * 25:G2}% a step, so other values do about as well.")
                    + (mayFall ? " It was not seen to rise, and may fall without end, ever more slowly." : ""));
        }
    }
}
