using Fvrl.Decisions.Responses;
using Fvrl.Learning;

namespace Fvrl.Decisions.Optimising;

/// <summary>
/// The cost at the points of a lattice, as far as it has been read. A gain counts as a negative cost.
/// </summary>
internal sealed class Landscape(Response response, Lattice lattice, bool maximises)
{
    private readonly List<int[]> points = [];
    private readonly Dictionary<string, double[]> values = [];

    public Response Response => response;

    public Lattice Lattice => lattice;

    /// <summary>The points that have been read, in that order.</summary>
    public IReadOnlyList<int[]> Points => points;

    public Reading? this[int[] point] => response.Known(Values(point));

    public bool IsSound(int[] point) => this[point] is { IsSound: true };

    public string Label(int[] point) => response.Label(Values(point));

    public Reading Read(int[] point, double error = Response.Rough)
    {
        bool isNew = this[point] is null;
        Reading reading = response.Read(Values(point), error);
        points.AddRange(isNew ? [point] : []);
        return reading;
    }

    /// <summary>The share by which one point costs more than another. Both must have a number.</summary>
    public Measured Change(int[] point, int[] from) =>
        this[point]!.Over(this[from]!) is var change && maximises ? change with { Value = -change.Value } : change;

    /// <summary>The sound point whose cost has the lowest upper bound, or null if there is none.</summary>
    public int[]? Best(IEnumerable<int[]> among) => among.Where(IsSound).Aggregate(
        (int[]?)null,
        (best, point) => best is null
            || Change(point, best).Value + this[point]!.RelativeError - this[best]!.RelativeError < 0 ? point : best);

    /// <summary>
    /// The coordinates on one axis through a point at which the cost was measured to be about the same.
    /// </summary>
    public int[] Ties(int[] point, int axis, double tolerance) => [.. points
        .Where(other => lattice.Axes.All(each => each == axis || other[each] == point[each]) && IsSound(other)
            && Change(other, point) is var change && Math.Abs(change.Value) <= tolerance && change.Error <= tolerance)
        .Select(other => other[axis]).Order()];

    private double[] Values(int[] point)
    {
        string key = string.Join(' ', point);
        return values.GetValueOrDefault(key) ?? (values[key] = lattice.Values(point));
    }
}
