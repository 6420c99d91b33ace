namespace Fvrl.Learning.Search;

/// <summary>
/// The one search over whole coordinates, for thresholds and for a model's constants. Each step compares the present
/// point with its neighbours, and uses only the signs of the differences, so nothing depends on the cost's scale. It
/// ends at a point that no candidate beats by the tolerance.
/// </summary>
internal static class LocalSearch
{
    private const int MostVisits = 3;

    // A change smaller than this may be rounding.
    private const double Rounding = 1e-6;

    /// <summary>Takes one step.</summary>
    /// <param name="state">Where the search stands.</param>
    /// <param name="comparison">The neighbours of that point.</param>
    /// <param name="visits">How often the search has stood at a point before.</param>
    /// <param name="leastRounds">The rounds of sampling before anything is decided.</param>
    public static SearchState Step(SearchState state, Comparison comparison, Func<int[], int> visits, int leastRounds)
    {
        int[] present = state.Point;
        Candidate? winner = RankingAndSelection.Select(comparison, leastRounds);
        state = state with { Previous = present };
        if (winner is null || visits(winner.Point) >= MostVisits)
        {
            // Among candidates within the tolerance of the present point, the likeliest to be better is the answer.
            Candidate? best = comparison.Ranking.FirstOrDefault();
            bool isTaken = best?.Change.High(1) < 0 && best.Change.Value < -Rounding
                && best.Change.Value > -comparison.Tolerance;
            int[] answer = isTaken ? best!.Point : present;
            return state with { Point = answer, Termination = comparison.Conclude(answer, winner is not null) };
        }

        // Moving along several axes at once can cycle, so a point that was visited before makes only its best change.
        int[] axes = [.. Enumerable.Range(0, present.Length).Where(axis => winner.Point[axis] != present[axis])];
        bool isOneStep = axes is [var only] && Math.Abs(winner.Point[only] - present[only]) == comparison.Unit(only);
        state = isOneStep && visits(present) == 0 && comparison.Wins(winner.Change)
            ? Stride(state, comparison)
            : state with
            {
                Point = winner.Point,
                Brackets = Bracket.Unknown(present.Length),
                Origin = isOneStep ? state.Origin : present,
            };
        return state with { HasWon = isOneStep && state.Point.SequenceEqual(winner.Point) };
    }

    private static SearchState Stride(SearchState state, Comparison comparison)
    {
        (int[] point, Bracket[] brackets) = ([.. state.Point], [.. state.Brackets]);
        for (int axis = 0; axis < point.Length; axis++)
        {
            int unit = comparison.Unit(axis);
            Measured? up = comparison.Known(state.Moved(axis, unit)), down = comparison.Known(state.Moved(axis, -unit));
            if (comparison.Wins(up) || comparison.Wins(down))
            {
                int direction = !comparison.Wins(down) || (comparison.Wins(up) && up?.Value < down?.Value) ? 1 : -1;
                (int next, brackets[axis]) = brackets[axis].Move(point[axis] / unit, direction);
                point[axis] = (int)Math.Clamp(((long)next * unit) + (point[axis] % unit), 0, state.Highest[axis]);
            }
        }

        return state with { Point = point, Brackets = brackets };
    }
}
