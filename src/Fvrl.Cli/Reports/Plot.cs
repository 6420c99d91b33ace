namespace Fvrl.Cli.Reports;

/// <summary>
/// What a chart shows. Layers of one name share a colour and an entry in the legend; an empty name has no entry. A
/// value that is NaN leaves a gap. All names are shown as plain text.
/// </summary>
internal sealed class Plot(string title, Scale x, Scale y)
{
    private readonly List<Layer> layers = [];

    public string Title => title;

    public Scale X => x;

    public Scale Y => y;

    /// <summary>A sentence or two below the chart.</summary>
    public string? Note { get; init; }

    public IReadOnlyList<Layer> Layers => layers;

    /// <summary>The colour scale of a heat map.</summary>
    public Scale? Heat { get; private set; }

    public Plot Line(string name, IEnumerable<double> xs, IEnumerable<double> ys) => Add(Mark.Line, name, xs, ys);

    public Plot Dashes(string name, IEnumerable<double> xs, IEnumerable<double> ys) => Add(Mark.Dashes, name, xs, ys);

    public Plot Points(string name, IEnumerable<double> xs, IEnumerable<double> ys) => Add(Mark.Points, name, xs, ys);

    /// <summary>A line with a dot at each point.</summary>
    public Plot Dotted(string name, IEnumerable<double> xs, IEnumerable<double> ys) =>
        Line(name, xs, ys).Points(name, xs, ys);

    /// <summary>A shaded band between two curves.</summary>
    public Plot Band(string name, IEnumerable<double> xs, IEnumerable<double> lows, IEnumerable<double> highs) =>
        Add(Mark.Band, name, xs, lows, highs);

    /// <summary>An upright error bar at each x.</summary>
    public Plot Intervals(string name, IEnumerable<double> xs, IEnumerable<double> lows, IEnumerable<double> highs) =>
        Add(Mark.Intervals, name, xs, lows, highs);

    /// <summary>A bar at each x, from zero or from the foot of a logarithmic axis.</summary>
    public Plot Bars(string name, IEnumerable<double> xs, IEnumerable<double> ys) => Add(Mark.Bars, name, xs, ys);

    /// <summary>Counts of the values in equal bins.</summary>
    public Plot Histogram(string name, IEnumerable<double> sample)
    {
        double[] values = [.. sample.Where(double.IsFinite)];
        if (values.Length == 0)
        {
            return this;
        }

        int bins = Math.Clamp((int)(1.5 * Math.Sqrt(values.Length)), 3, 40);
        double least = values.Min(), width = (values.Max() - least) / bins;
        double[] counts = new double[width > 0 ? bins : 1];
        Array.ForEach(values, value => counts[width > 0 ? Math.Min(bins - 1, (int)((value - least) / width)) : 0]++);
        return Bars(name, counts.Select((_, bin) => least + ((bin + 0.5) * width)), counts);
    }

    /// <summary>
    /// A box at one x: the quartiles, whiskers to the last values within 1.5 boxes, and the rest as dots.
    /// </summary>
    public Plot Box(string name, double at, IEnumerable<double> sample) => Add(Mark.Box, name, [at], sample);

    /// <summary>A dashed line across the chart, at one y.</summary>
    public Plot Level(string name, double at) => Add(Mark.Level, name, [], [at]);

    /// <summary>A dashed upright line, at one x.</summary>
    public Plot Upright(string name, double at) => Add(Mark.Upright, name, [at], []);

    /// <summary>A coloured cell around each (x, y). Add it before what is drawn over it.</summary>
    public Plot HeatMap(Scale colour, IEnumerable<double> xs, IEnumerable<double> ys, IEnumerable<double> values)
    {
        Heat = colour;
        return Add(Mark.Cells, "", xs, ys, values);
    }

    private Plot Add(
        Mark mark, string name, IEnumerable<double> xs, IEnumerable<double> ys, IEnumerable<double>? zs = null)
    {
        layers.Add(new Layer(mark, name, [.. xs], [.. ys], [.. zs ?? []]));
        return this;
    }
}

internal enum Mark
{
    Line,
    Dashes,
    Points,
    Band,
    Intervals,
    Bars,
    Box,
    Level,
    Upright,
    Cells,
}

/// <summary>One set of marks. Z is the upper end of a band or an interval, or a cell's value.</summary>
internal sealed record Layer(Mark Mark, string Name, double[] X, double[] Y, double[] Z)
{
    public IEnumerable<double> Heights => Mark == Mark.Cells ? Y : Y.Concat(Z);

    public bool IsEmpty => (Mark == Mark.Upright ? X : Heights).All(double.IsNaN);
}
