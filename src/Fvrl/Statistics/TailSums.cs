namespace Fvrl.Statistics;

/// <summary>The long-run share beyond one point of a grid, and its standard error.</summary>
internal readonly record struct TailPoint(double Share, double Error);

/// <summary>
/// One replication's rewards, sorted by the mark that each came with, such as the time that the rewarded job took. They
/// go at the end of its details: for each point the reward beyond it, its square and its product with the time, and
/// then the square of the time.
/// </summary>
internal sealed class TailSums(double[] grid)
{
    private const int SumsOfPoint = 3;
    private readonly double[] cells = new double[grid.Length];

    /// <summary>What each reward is multiplied by.</summary>
    public double Scale { get; set; } = 1;

    public int Details => (SumsOfPoint * grid.Length) + 1;

    /// <summary>The tail at each point of a grid of so many, pooled over a tally's replications.</summary>
    public static TailPoint[] Read(Tally tally, int points)
    {
        if (points == 0 || tally.Count < 2)
        {
            return [];
        }

        double[] sums = tally.Details[^((SumsOfPoint * points) + 1)..];
        double time = tally.MeanDenominator * tally.Count;
        return [.. sums[..^1].Chunk(SumsOfPoint).Select(point =>
        {
            double share = time > 0 ? point[0] / time : 0;
            double squares = point[1] - (2 * share * point[2]) + (share * share * sums[^1]);
            return new TailPoint(share, Math.Sqrt(Math.Max(0, squares) * tally.Count / (tally.Count - 1)) / time);
        })];
    }

    /// <summary>Adds a reward, whose mark is beyond the grid's first point.</summary>
    public void Add(double mark, double reward)
    {
        int found = Array.BinarySearch(grid, mark);
        cells[Math.Max(0, (found < 0 ? ~found : found) - 1)] += Scale * reward;
    }

    public void Write(Span<double> details, double time)
    {
        double beyond = 0;
        for (int point = grid.Length - 1; point >= 0; point--)
        {
            beyond += cells[point];
            Span<double> own = details[^Details..][(SumsOfPoint * point)..];
            (own[0], own[1], own[2]) = (beyond, beyond * beyond, beyond * time);
        }

        details[^1] = time * time;
    }
}
