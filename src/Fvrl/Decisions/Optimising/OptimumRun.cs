using Fvrl.Decisions.Responses;
using Fvrl.Learning;
using Fvrl.Learning.Search;
using Fvrl.Models;
using Fvrl.Running;

namespace Fvrl.Decisions.Optimising;

/// <summary>
/// A search's result, without its last estimate; its own reading of the best point; and whether it ended.
/// </summary>
internal sealed record SearchOutcome(LearningResult Result, Reading? Best, bool IsFinished);

/// <summary>Runs a search of a landscape to its end, or until it is stopped, and makes its result.</summary>
internal sealed class OptimumRun(
    Landscape landscape, double tolerance, IProgress<LearningStep>? progress, RunClock clock)
{
    private readonly ConstantSearch search = new(landscape, tolerance, progress);
    private int[]? leader;

    public SearchOutcome Learn() => Finish(() =>
    {
        (int[] point, Termination end) = Ended(search.Run());

        // A point that may have failed for want of events is tried again. The first that fails anyway settles the
        // status.
        while (new OptimumNotes(landscape, point, tolerance).Doubted.ToList() is [var doubted, ..] all
            && all.TrueForAll(each => landscape[each]!.IsCapped)
            && landscape.Response.Insist(landscape[doubted]!.Values).IsSound)
        {
            (point, end) = Ended(search.Polish(point));
        }

        leader = point;
        return (search.Centre(point), end);
    });

    /// <summary>
    /// Reads every point of a grid, and refines the best on a mesh of real constants if there is one.
    /// </summary>
    public SearchOutcome Exhaust(IEnumerable<int[]> grid, int[]? mesh) => Finish(() =>
    {
        foreach (int[] point in grid)
        {
            landscape.Read(point);
        }

        int[] best = landscape.Best(landscape.Points) ?? landscape.Points[0];
        return mesh is null ? (best, new Termination(RunStatus.Ok, [])) : Ended(search.Refine(best, mesh));
    });

    private static (int[] Point, Termination End) Ended(SearchState state) => (state.Point, state.Termination!);

    private SearchOutcome Finish(Func<(int[] Point, Termination End)> run)
    {
        try
        {
            (int[] point, Termination end) = run();
            if (landscape.Response.Readings.All(reading => reading.Error is not null))
            {
                throw new ModelException(landscape.Response.Readings[0].Error!);
            }

            point = landscape[point]!.Error is null
                ? point
                : landscape.Points.First(each => landscape[each]!.Error is null);
            search.Note(point);
            var notes = new OptimumNotes(landscape, point, tolerance) { Leader = leader };
            return new(Result(point, notes.After(end)), landscape[point], IsFinished: true);
        }
        catch (RunStoppedException)
        {
            int[]? best = landscape.Best(landscape.Points);
            LearningResult result = Result(best ?? landscape.Lattice.Start, Termination.CutShort(clock));
            return new(result, best is null ? null : landscape[best], IsFinished: false);
        }
    }

    private LearningResult Result(int[] point, Termination end) => new()
    {
        Status = end.Status,
        Theta = landscape.Lattice.Values(point),
        Best = landscape.Response.Named(landscape.Lattice.Values(point)),
        Path = search.Path,
        Events = landscape.Response.Events,
        Warnings = end.Warnings,
    };
}
