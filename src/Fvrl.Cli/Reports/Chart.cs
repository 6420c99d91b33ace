using MathNet.Numerics.Statistics;
using OxyPlot;
using OxyPlot.Series;

namespace Fvrl.Cli.Reports;

/// <summary>
/// Draws a <see cref="Plot"/>'s layers. The title and the legend are the page's, so they wrap and are never cut.
/// </summary>
internal sealed class Chart
{
    // Okabe and Ito's colours, which readers with any common colour blindness can tell apart.
    private static readonly string[] Palette =
        ["#0072b2", "#d55e00", "#009e73", "#cc79a7", "#e69f00", "#56b4e9", "#333333", "#999933"];
    private static readonly string[] OverHeat = ["#ff3b1f", "#ff9ee0", "#000000", "#bbbbbb"];

    private readonly Layer[] layers;
    private readonly string[] names;
    private readonly Ticks across, up;
    private readonly Ticks? heat;
    private readonly double columnWidth, rowHeight;

    public Chart(Plot plot)
    {
        Scale x = plot.X.Settle(plot.Layers.SelectMany(layer => layer.X));
        Scale y = plot.Y.Settle(
            plot.Layers.SelectMany(layer => layer.Mark is Mark.Band or Mark.Intervals ? layer.Z : layer.Heights));
        Scale? colour =
            plot.Heat?.Settle(plot.Layers.Where(layer => layer.Mark == Mark.Cells).SelectMany(layer => layer.Z));
        layers = [.. plot.Layers.Select(layer => layer with
        {
            X = Array.ConvertAll(layer.X, x.Place),
            Y = Array.ConvertAll(layer.Y, y.Place),
            Z = Array.ConvertAll(layer.Z, (layer.Mark == Mark.Cells ? colour! : y).Place),
        })];
        names = [.. layers.Where(layer => layer.Mark != Mark.Cells).Select(layer => layer.Name).Distinct()];

        double[] columns =
            [.. layers.Where(layer => layer.Mark is Mark.Bars or Mark.Box or Mark.Cells).SelectMany(layer => layer.X)];
        Layer[] cells = [.. layers.Where(layer => layer.Mark == Mark.Cells)];
        double[] rows = [.. cells.SelectMany(layer => layer.Y)];
        (columnWidth, rowHeight) = (Gap(columns), Gap(rows));
        double margin = colour is null ? 0.04 : 0;
        double[] foot = layers.Any(layer => layer.Mark == Mark.Bars) && y.Kind != ScaleKind.OfLog10 ? [y.Place(0)] : [];
        across = new Ticks(x, layers.SelectMany(layer => layer.X).Concat(Edges(columns, columnWidth)), margin);
        up =
            new Ticks(y, layers.SelectMany(layer => layer.Heights).Concat(Edges(rows, rowHeight)).Concat(foot), margin);
        heat = colour is null ? null : new Ticks(colour, cells.SelectMany(layer => layer.Z), 0);
    }

    /// <summary>The colour of each name that has anything drawn, and the kind of mark that stands for it.</summary>
    public IEnumerable<(string Name, string Colour, Mark Mark)> Legend => names
        .Where(name => name.Length > 0 && layers.Any(layer => layer.Name == name && !layer.IsEmpty))
        .Select(name => (name, Colour(name), layers.Where(layer => layer.Name == name).Min(layer => layer.Mark)));

    /// <param name="id">Tells this drawing from the others on its page.</param>
    public string ToSvg(string id) => Canvas.ToSvg(across, up, heat, layers.SelectMany(Draw), id);

    private static double Gap(double[] places)
    {
        double[] sorted = [.. places.Where(double.IsFinite).Distinct().Order()];
        return sorted.Zip(sorted.Skip(1), (a, b) => b - a).DefaultIfEmpty(1).Min();
    }

    private static IEnumerable<double> Edges(double[] places, double size) =>
        places.SelectMany(place => new[] { place - (size / 2), place + (size / 2) });

    private static LineSeries Stroke(
        OxyColor colour, IEnumerable<(double X, double Y)> points, LineStyle style = LineStyle.Solid)
    {
        var line = new LineSeries { Color = colour, StrokeThickness = 1.6, LineStyle = style };
        line.Dashes = style == LineStyle.Dash ? [7, 4] : null;
        line.Points.AddRange(
            points.Select(at => double.IsFinite(at.X + at.Y) ? new DataPoint(at.X, at.Y) : DataPoint.Undefined));
        return line;
    }

    // A scatter series would take its colour from a heat map's scale.
    private static LineSeries Dots(OxyColor colour, IEnumerable<(double X, double Y)> points)
    {
        LineSeries dots = Stroke(colour, points, LineStyle.None);
        (dots.MarkerType, dots.MarkerSize, dots.MarkerFill) = (MarkerType.Circle, 3, colour);
        return dots;
    }

    private static (double X, double Y)[] ErrorBar((double X, double Low, double High) at) =>
        [(at.X, at.Low), (at.X, at.High), (at.X, double.NaN)];

    private string Colour(string name)
    {
        string[] colours = heat is null ? Palette : OverHeat;
        return colours[Array.IndexOf(names, name) % colours.Length];
    }

    private IEnumerable<Series> Draw(Layer layer)
    {
        OxyColor colour = layer.Mark == Mark.Cells ? default : OxyColor.Parse(Colour(layer.Name));
        IEnumerable<(double X, double Y)> points = layer.X.Zip(layer.Y);
        return layer.Mark switch
        {
            Mark.Line => [Stroke(colour, points)],
            Mark.Dashes => [Stroke(colour, points, LineStyle.Dash)],
            Mark.Points => [Dots(colour, points)],
            Mark.Level => [Stroke(colour, [(across.From, layer.Y[0]), (across.To, layer.Y[0])], LineStyle.Dash)],
            Mark.Upright => [Stroke(colour, [(layer.X[0], up.From), (layer.X[0], up.To)], LineStyle.Dash)],
            Mark.Intervals => [Stroke(colour, Spans(layer).SelectMany(ErrorBar))],
            Mark.Band => [Band(colour, layer)],
            Mark.Bars => [Bars(colour, layer)],
            Mark.Box => Box(colour, layer),
            _ => [Cells(layer)],
        };
    }

    private IEnumerable<(double X, double Low, double High)> Spans(Layer layer) => layer.X.Zip(layer.Y, layer.Z)
        .Select(at => (X: at.First, Low: Math.Max(at.Second, up.From), High: at.Third))
        .Where(at => double.IsFinite(at.X + at.Low + at.High));

    private AreaSeries Band(OxyColor colour, Layer layer)
    {
        var band = new AreaSeries
        {
            Fill = OxyColor.FromAColor(50, colour),
            Color = OxyColors.Transparent,
            Color2 = OxyColors.Transparent,
        };
        band.Points.AddRange(Spans(layer).Select(at => new DataPoint(at.X, at.Low)));
        band.Points2.AddRange(Spans(layer).Select(at => new DataPoint(at.X, at.High)));
        return band;
    }

    // Bars and boxes of several names at one x stand side by side.
    private (double Centre, double Width) Slot(Layer layer, double x)
    {
        string[] rivals = [.. layers.Where(other => other.Mark == layer.Mark && other.X.Contains(x))
            .Select(other => other.Name).Distinct()];
        double width = 0.9 * columnWidth / rivals.Length;
        return (x + ((Array.IndexOf(rivals, layer.Name) - ((rivals.Length - 1) / 2.0)) * width), width);
    }

    private RectangleBarSeries Bars(OxyColor colour, Layer layer)
    {
        var bars = new RectangleBarSeries
        {
            FillColor = OxyColor.FromAColor(170, colour),
            StrokeThickness = 0,
            LabelFormatString = null,
        };
        double foot = up.IsLogarithmic ? up.From : 0;
        foreach ((double x, double y) in layer.X.Zip(layer.Y).Where(at => double.IsFinite(at.First + at.Second)))
        {
            (double centre, double width) = Slot(layer, x);
            bars.Items.Add(new RectangleBarItem(centre - (width / 2), foot, centre + (width / 2), y));
        }

        return bars;
    }

    private IEnumerable<Series> Box(OxyColor colour, Layer layer)
    {
        // On a logarithmic axis a zero still counts, at the foot.
        double[] sample = [.. layer.Y.Select(value => Math.Max(value, up.From)).Where(double.IsFinite).Order()];
        if (sample.Length == 0 || !double.IsFinite(layer.X[0]))
        {
            yield break;
        }

        double lower = SortedArrayStatistics.LowerQuartile(sample), upper = SortedArrayStatistics.UpperQuartile(sample);
        double median = SortedArrayStatistics.Median(sample);
        bool IsNear(double value) =>
            value >= lower - (1.5 * (upper - lower)) && value <= upper + (1.5 * (upper - lower));
        (double centre, double width) = Slot(layer, layer.X[0]);
        yield return new BoxPlotSeries
        {
            Fill = OxyColor.FromAColor(70, colour),
            Stroke = colour,
            BoxWidth = 0.7 * width,
            Items = [new BoxPlotItem(centre, sample.First(IsNear), lower, median, upper, sample.Last(IsNear))],
        };
        yield return Dots(colour, sample.Where(value => !IsNear(value)).Select(value => (centre, value)));
    }

    private RectangleSeries Cells(Layer layer)
    {
        var cells = new RectangleSeries();
        (double half, double halfHeight) = (columnWidth / 2, rowHeight / 2);
        foreach ((double x, double y, double value) in layer.X.Zip(layer.Y, layer.Z))
        {
            if (double.IsFinite(x + y + value))
            {
                cells.Items.Add(new RectangleItem(x - half, x + half, y - halfHeight, y + halfHeight, value));
            }
        }

        return cells;
    }
}
