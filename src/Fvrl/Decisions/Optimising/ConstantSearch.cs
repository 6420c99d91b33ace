using Fvrl.Decisions.Responses;
using Fvrl.Learning;
using Fvrl.Learning.Search;

namespace Fvrl.Decisions.Optimising;

/// <summary>
/// The search over a model's constants: <see cref="LocalSearch"/> on a mesh that is made finer while the cost still
/// changes much in one step of it. Precision is dear, so it finds the best basin roughly before it looks closely.
/// </summary>
internal sealed class ConstantSearch(Landscape landscape, double tolerance, IProgress<LearningStep>? progress)
{
    // A whole constant with at most so many steps is searched value by value; any other begins with so many steps.
    private const int MostSingleSteps = 64, FirstSteps = 16;

    // To find other basins, LeastScatter + ScatterOfAxis × constants points are scattered over the ranges. Where an
    // estimate takes long, a quarter as many are, or they alone would outlast the usual budget.
    private const int LeastScatter = 32, ScatterOfAxis = 6;

    private const int MostOtherBasins = 2;

    // The mesh is fine enough when a step raises the cost by at most this many tolerances. Between such steps, a
    // parabola lies at most an eighth of that lower.
    private const double MostRise = 6;

    // Once a whole constant's step is this short, it may as well be 1.
    private const int ShortStep = 4;

    // The steps from end to end of a plateau.
    private const int LeastPlateau = 6;

    private readonly Lattice lattice = landscape.Lattice;
    private readonly double rough = Math.Max(tolerance, ConstantComparison.RoughTolerance);
    private int[] mesh =
        [.. landscape.Lattice.Highest.Select(steps => steps <= MostSingleSteps ? 1 : steps / FirstSteps)];
    private int firstRival;

    public List<LearningStep> Path { get; } = [];

    /// <summary>The best point, and whether the last descent ended well.</summary>
    public SearchState Run()
    {
        // 1. From the start, and from any scattered point that is better or that lies in another basin.
        int[] best = Descend(lattice.Start, new DescentRule(mesh, rough, IsThorough: false, 0)).Point;
        int scatter = (LeastScatter + (ScatterOfAxis * lattice.Highest.Length)) / (landscape.Response.IsDear ? 4 : 1);
        int[][] scattered = [.. lattice.Scatter(scatter)];
        Array.ForEach(scattered, point => landscape.Read(point));
        foreach (int[] other in lattice.Count > scatter ? OtherBasins(scattered, best) : [])
        {
            Descend(other, new DescentRule(mesh, rough, IsThorough: false, landscape.Points.Count));
        }

        return Polish(best);
    }

    /// <summary>
    /// Goes on from the best point of a grid, on its mesh, and leaves the grid's other points behind.
    /// </summary>
    public SearchState Refine(int[] point, int[] gridMesh)
    {
        (mesh, firstRival) = (gridMesh, landscape.Points.Count);
        return Polish(point);
    }

    /// <summary>Goes on from a point that is in the best basin already, or where a known point is.</summary>
    public SearchState Polish(int[] point)
    {
        while (true)
        {
            // 2. Make the mesh finer, for as long as a step of it changes the cost much.
            for (int[]? finer = mesh; finer is not null; finer = Finer(point))
            {
                mesh = finer;
                double sought = mesh.Max() > 1 ? 2 * tolerance : rough;
                point = Descend(point, new DescentRule(mesh, sought, IsThorough: false, firstRival)).Point;
            }

            // 3. Look closely. If that moves the point, the mesh and the valleys are judged again from there.
            var rule = new DescentRule(mesh, tolerance, IsThorough: true, firstRival)
            {
                Contenders = [.. Valleys(point)],
            };
            SearchState end = Descend(point, rule);
            if (!landscape.IsSound(point) || !landscape.IsSound(end.Previous!)
                || landscape.Change(end.Previous!, point).Value > -tolerance)
            {
                return end;
            }

            point = end.Previous!;
        }
    }

    /// <summary>
    /// The middle of a plateau through a point, or else the point. The luckiest of many near ties may stand on
    /// the plateau's edge, while a convex cost is no higher in the middle than at the ends.
    /// </summary>
    public int[] Centre(int[] point)
    {
        foreach (int axis in landscape.IsSound(point) ? lattice.Axes : [])
        {
            int[] ties = landscape.Ties(point, axis, tolerance);
            if (ties.Length > 1 && ties[^1] - ties[0] >= LeastPlateau * (long)mesh[axis])
            {
                int[] middle =
                    lattice.Moved(point, each => each == axis ? ((ties[0] + ties[^1]) / 2) - point[axis] : 0);
                return landscape.Read(middle, tolerance).IsSound
                    && landscape.Change(middle, point).Low(2) < tolerance / 2
                    ? middle
                    : point;
            }
        }

        return point;
    }

    // One more server may pay only if a threshold moves too, by any amount. So each whole constant takes a step, and is
    // held there while the others find their best.
    private IEnumerable<int[]> Valleys(int[] point)
    {
        bool hasOthers = point.Length > 1 && landscape.IsSound(point);
        foreach (int held in lattice.Axes.Where(axis => hasOthers && mesh[axis] == 1))
        {
            foreach (int[] start in ((int[])[1, -1]).Select(by => lattice.Moved(point, axis => axis == held ? by : 0)))
            {
                int[] others = [.. mesh.Select((step, axis) => axis == held ? 0 : step)];
                var rule = new DescentRule(others, Math.Min(rough, 3 * tolerance), false, landscape.Points.Count);
                yield return start.SequenceEqual(point) ? point : Descend(start, rule, isOnPath: false).Point;
            }
        }
    }

    private SearchState Descend(int[] start, DescentRule rule, bool isOnPath = true)
    {
        var state = new SearchState(start, lattice.Highest, Bracket.Unknown(start.Length));
        List<int[]> visited = [];
        while (state.Termination is null)
        {
            int[] present = state.Point;
            var comparison = new ConstantComparison(landscape, state, rule);
            try
            {
                state =
                    LocalSearch.Step(state, comparison, point => visited.Count(point.SequenceEqual), leastRounds: 1);
            }
            finally
            {
                if (isOnPath)
                {
                    Note(present);
                }
            }

            visited.Add(present);
        }

        return state;
    }

    /// <summary>
    /// Puts a point on the path with its latest cost, in place of the last entry if that is the same.
    /// </summary>
    public void Note(int[] point)
    {
        Reading reading = landscape[point]!;
        bool hasStayed = Path.Count > 0 && Path[^1].Theta.SequenceEqual(reading.Values);
        Path.RemoveRange(Path.Count - (hasStayed ? 1 : 0), hasStayed ? 1 : 0);
        Path.Add(
            new LearningStep(Path.Count, reading.Values, landscape.Response.Events) { Cost = reading.Estimate?.Value });
        progress?.Report(Path[^1]);
    }

    // Topographical minima: scattered points that are better than the known points nearest to them.
    private int[][] OtherBasins(int[][] scattered, int[] best)
    {
        int[][] sound = [.. landscape.Points.Where(landscape.IsSound)];
        bool IsLowest(int[] point) => sound.OrderBy(other => lattice.Distance(point, other))
            .Skip(1).Take(2 * point.Length).All(other => landscape.Change(point, other).Value < 0);
        return !landscape.IsSound(best) ? [] : [.. scattered.Where(landscape.IsSound).Where(IsLowest)
            .OrderBy(point => landscape.Change(point, best).Value).Take(MostOtherBasins)];
    }

    // The mesh with shorter steps along the axes that need them, or null if none does.
    private int[]? Finer(int[] point)
    {
        int Step(int axis)
        {
            double rise = mesh[axis] > 1 ? Math.Max(Rise(point, axis, mesh[axis]), Rise(point, axis, -mesh[axis])) : 0;
            int step = mesh[axis] / (rise > 16 * MostRise * tolerance ? 4 : rise > MostRise * tolerance ? 2 : 1);
            return step <= (lattice.Ranges[axis].IsWhole ? ShortStep : 1) ? 1 : step;
        }

        int[] finer = [.. lattice.Axes.Select(Step)];
        return finer.SequenceEqual(mesh) ? null : finer;
    }

    // A mesh that is too fine makes near ties, which are dear, so a rise near the limit is read closely.
    private double Rise(int[] point, int along, int by)
    {
        int[] next = lattice.Moved(point, axis => axis == along ? by : 0);
        double limit = MostRise * tolerance;
        while (!next.SequenceEqual(point) && landscape.Read(next).IsSound && landscape.IsSound(point))
        {
            Measured rise = landscape.Change(next, point);
            if (Math.Abs(rise.Value - limit) > 2 * rise.Error || rise.Error <= limit / 3)
            {
                return rise.Value;
            }

            double error = Math.Max(landscape[next]!.RelativeError, landscape[point]!.RelativeError) / 1.5;
            landscape.Read(next, error);
            landscape.Read(point, error);
        }

        return 0;
    }
}
