using Fvrl.Decisions.Responses;
using Fvrl.Learning;
using Fvrl.Running;
using static System.FormattableString;

namespace Fvrl.Decisions.Optimising;

/// <summary>What speaks against the best point that a search found, and what else is worth knowing of it.</summary>
internal sealed class OptimumNotes(Landscape landscape, int[] best, double tolerance)
{
    // An estimate that fails its diagnostics is still taken to show a worse point if it is worse by this much.
    private const double FarWorse = 0.5;

    private Lattice Lattice => landscape.Lattice;

    /// <summary>The points that may be better than the best, for all that is known of them.</summary>
    public IEnumerable<int[]> Doubted => landscape.Points.Where(point =>
        landscape[point] is { IsSound: false, Error: null } reading
        && !(reading.HasNumber && landscape.IsSound(best) && landscape.Change(point, best).Low(1) > FarWorse));

    /// <summary>The point whose ties are reported: the one that was measured most closely.</summary>
    public int[]? Leader { get; init; }

    public Termination After(Termination search)
    {
        (RunStatus Status, string Warning)[] notes =
            [.. Doubts(), .. Refusals(), .. landscape.IsSound(best) ? Lattice.Axes.SelectMany(Shape) : []];
        return new Termination(
            notes.Select(note => note.Status).Append(search.Status).Max(),
            [.. search.Warnings, .. notes.Select(note => note.Warning)]);
    }

    private static string Others(int count) => count > 1 ? Invariant($" and {count - 1} more") : "";

    private IEnumerable<(RunStatus, string)> Doubts()
    {
        int[][] doubted = [.. Doubted.OrderBy(point => Lattice.Distance(point, best))];
        if (doubted is [var nearest, ..] && landscape[nearest] is { } reading)
        {
            yield return (
                reading.Estimate!.Status == RunStatus.Unseen ? RunStatus.Unseen : RunStatus.Unreliable,
                $"This is not known to be the best, since the answer at {landscape.Label(nearest)}"
                + $"{Others(doubted.Length)} is in doubt: {reading.Fault}");
        }
    }

    private IEnumerable<(RunStatus, string)> Refusals()
    {
        Reading[] refused = [.. landscape.Response.Readings.Where(reading => reading.Error is not null)];
        if (refused is [var first, ..])
        {
            yield return (
                RunStatus.Ok,
                $"The model is not valid at {landscape.Response.Label(first.Values)}{Others(refused.Length)}, "
                + $"which the search passed over: {first.Error}");
        }
    }

    private IEnumerable<(RunStatus, string)> Shape(int axis)
    {
        ConstantRange range = Lattice.Ranges[axis];
        double[] tied =
            [.. landscape.Ties(Leader ?? best, axis, tolerance).Select(coordinate => range.Low + coordinate)];
        if (range.IsWhole && tied.Length > 1)
        {
            yield return (
                RunStatus.Ok,
                Invariant($"The cost is flat in {range.Name}: at {tied.Min():G12} and at {tied.Max():G12} ")
                + Invariant($"it is within about {100 * tolerance:G2}% of the best."));
        }
        else if (best[axis] == 0 || best[axis] == Lattice.Highest[axis])
        {
            yield return (
                RunStatus.Ok, $"The best {range.Name} is an end of its range, so a better one may lie beyond.");
        }
    }
}
