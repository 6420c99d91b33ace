using Fvrl.Learning;
using Fvrl.Learning.Search;

namespace Fvrl.Decisions.Optimising;

/// <summary>What one descent seeks.</summary>
/// <param name="Mesh">The length of a step along each axis; 0 holds it still.</param>
/// <param name="Tolerance">The share of the cost that is not worth seeking.</param>
/// <param name="IsThorough">Whether it tries leaps and diagonals before it ends, as well as steps.</param>
/// <param name="FirstRival">The landscape's points from this one on are candidates too.</param>
internal sealed record DescentRule(int[] Mesh, double Tolerance, bool IsThorough, int FirstRival)
{
    /// <summary>More points that count as neighbours.</summary>
    public IReadOnlyList<int[]> Contenders { get; init; } = [];
}

/// <summary>
/// The points that a pattern search compares the present one with, in waves, from the cheapest and likeliest to win. A
/// wave is made only once the last has been read, and has not won.
/// </summary>
internal sealed class Poll(Landscape landscape, SearchState state, DescentRule rule, Func<int[], Measured?> known)
{
    // Leaps grow by this factor for as long as the cost has not surely risen by so many tolerances.
    private const int LeapGrowth = 3;
    private const double Wall = 10;

    private static readonly int[] Directions = [1, -1];

    private Lattice Lattice => landscape.Lattice;

    /// <summary>The waves that are read roughly before anything is read closely.</summary>
    public IEnumerable<IEnumerable<int[]>> Waves()
    {
        // After a move along several axes, the same again, twice as long, follows a valley at the price of one point.
        yield return state.Origin is { } origin && origin.SequenceEqual(state.Previous!)
            ? [Lattice.Moved(state.Point, axis => 2.0 * (state.Point[axis] - origin[axis]))]
            : [];
        yield return Lines().Select(line => Along(line, 1));
        if (!rule.IsThorough)
        {
            yield break;
        }

        // Each step on a plateau may gain less than the tolerance, and all of them together far more.
        (int Axis, int Direction)[] open = [.. Lines()];
        for (long steps = 1; open.Length > 0; steps *= LeapGrowth)
        {
            long last = steps;
            open = Array.FindAll(open, line => known(Along(line, last))?.Low(2) < Wall * rule.Tolerance
                && !Along(line, last).SequenceEqual(Along(line, LeapGrowth * last)));
            yield return open.Select(line => Along(line, LeapGrowth * last));
        }

        yield return Diagonals().Concat(rule.Contenders);
    }

    /// <summary>
    /// The points that the close readings suggest: all the likely steps at once, and the fitted optimum.
    /// </summary>
    public IEnumerable<int[]> Proposals()
    {
        int Likeliest(int axis) => Directions.Where(direction => known(Along((axis, direction), 1))?.High(1) < 0)
            .OrderBy(direction => known(Along((axis, direction), 1))?.Value).FirstOrDefault();
        int[] together = Lattice.Moved(state.Point, axis => Likeliest(axis) * rule.Mesh[axis]);
        return ResponseSurface.Propose(landscape, state.Point, rule.Mesh, rule.Tolerance / 4) is { } fitted
            ? [together, fitted]
            : [together];
    }

    /// <summary>Whether a step along an axis surely changes the cost by the tolerance.</summary>
    public bool Matters(int axis) => Directions.Any(direction =>
        known(Along((axis, direction), 1)) is { } change
            && Math.Abs(change.Value) - (2 * change.Error) > rule.Tolerance);

    private IEnumerable<(int Axis, int Direction)> Lines() =>
        Lattice.Axes.SelectMany(_ => Directions, (axis, direction) => (axis, direction));

    private int[] Along((int Axis, int Direction) line, long steps) =>
        state.Moved(line.Axis, line.Direction * steps * rule.Mesh[line.Axis]);

    private IEnumerable<int[]> Diagonals() =>
        from first in Lines()
        from second in Lines()
        where first.Axis < second.Axis
        select Lattice.Moved(Along(first, 1), axis => axis == second.Axis ? second.Direction * rule.Mesh[axis] : 0);
}
