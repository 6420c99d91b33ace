namespace Fvrl.Decisions.Optimising;

/// <summary>
/// Whole coordinates for the constants, from 0. A real constant gets so many that it might as well be real.
/// </summary>
internal sealed class Lattice
{
    private const int RealSteps = ConstantRange.MostWholeValues;

    private readonly double[] starts;

    public Lattice(IReadOnlyList<ConstantRange> ranges)
    {
        Ranges = ranges;
        Highest = [.. ranges.Select(range => range.IsWhole ? (int)(range.High - range.Low) : RealSteps)];
        starts = [.. ranges.Select(range => range.Start ?? range.Round(
            range.IsWhole ? Math.Floor((range.Low + range.High) / 2) : (range.Low / 2) + (range.High / 2),
            (range.High - range.Low) / RealSteps))];
        Start = [.. ranges.Select((range, axis) => (int)Math.Round(range.ShareOf(starts[axis]) * Highest[axis]))];
    }

    public IReadOnlyList<ConstantRange> Ranges { get; }

    public int[] Highest { get; }

    public int[] Start { get; }

    public IEnumerable<int> Axes => Enumerable.Range(0, Highest.Length);

    public double Count => Highest.Aggregate(1.0, (count, highest) => count * (highest + 1.0));

    public double[] Values(int[] point) => [.. Axes.Select(axis => Value(axis, point[axis]))];

    /// <summary>A point moved by so much along each axis, but kept within the ranges.</summary>
    public int[] Moved(int[] point, Func<int, double> by) =>
        [.. Axes.Select(axis => (int)Math.Clamp(point[axis] + Math.Round(by(axis)), 0, Highest[axis]))];

    /// <summary>The squared distance between two points, where each range has length 1.</summary>
    public double Distance(int[] first, int[] second) =>
        Axes.Sum(axis => Math.Pow((double)(first[axis] - second[axis]) / Highest[axis], 2));

    /// <summary>Every combination of at most so many even values on each axis, ends included.</summary>
    public IEnumerable<int[]> Grid(Func<int, int> values)
    {
        IEnumerable<int[]> points = [[]];
        foreach ((int axis, int highest) in Highest.Index())
        {
            int steps = Math.Min(values(axis) - 1, highest);
            points =
                from point in points
                from step in Enumerable.Range(0, steps + 1)
                select (int[])[.. point, (int)((long)step * highest / steps)];
        }

        return points;
    }

    /// <summary>So many points that fill the ranges evenly, or all if there are no more.</summary>
    /// <remarks>
    /// They are the additive sequence of the generalised golden ratio, which is even in any dimension.
    /// </remarks>
    public IEnumerable<int[]> Scatter(int count)
    {
        const int Iterations = 40;
        double ratio =
            Enumerable.Range(0, Iterations).Aggregate(2.0, (x, _) => Math.Pow(1 + x, 1.0 / (Highest.Length + 1)));
        int Place(int index, int axis) =>
            (int)((0.5 + (index / Math.Pow(ratio, axis + 1))) % 1 * (Highest[axis] + 1.0));
        return Count <= count
            ? Grid(_ => int.MaxValue)
            : Enumerable.Range(1, count).Select(index => Axes.Select(axis => Place(index, axis)).ToArray());
    }

    private double Value(int axis, int coordinate)
    {
        ConstantRange range = Ranges[axis];
        double At(double place) => range.At(place / RealSteps);
        return range.IsWhole ? range.Low + coordinate
            : coordinate == Start[axis] ? starts[axis]
            : coordinate is 0 or RealSteps ? At(coordinate)
            : range.Round(At(coordinate), At(coordinate) - At(coordinate - 0.4));
    }
}
