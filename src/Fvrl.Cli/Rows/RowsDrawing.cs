using System.Text.Json.Nodes;
using Fvrl.Cli.Reports;
using Fvrl.Running;

namespace Fvrl.Cli.Rows;

/// <summary>
/// Rows against the key that has the most values, with their intervals, and a curve for each setting of the other keys.
/// </summary>
internal static class RowsDrawing
{
    // A chart has eight colours, of which the marks for doubt and for exact values take two.
    private const int CurvesInPlot = 6, MostPlots = 12;

    /// <param name="table">The rows.</param>
    /// <param name="page">The report.</param>
    /// <param name="target">A value of the answer to draw a line at.</param>
    /// <param name="best">A value of the key to draw a line at.</param>
    public static void Draw(RowTable table, Page page, double? target = null, double? best = null)
    {
        if (table.Keys.Length > 0)
        {
            int across = Enumerable.Range(0, table.Keys.Length)
                .MaxBy(key => table.Rows.Select(row => row.Point[key].Value).Distinct().Count());
            IGrouping<string, ResultRow>[][] plots = [.. table.Rows.Where(row => row.Value is not null)
                .GroupBy(row => row.Property)
                .SelectMany(rows => rows.GroupBy(row => Others(row, across)).Chunk(CurvesInPlot))];
            foreach (IGrouping<string, ResultRow>[] curves in plots.Take(MostPlots))
            {
                page.Plot(Draw(curves, across, target, best));
            }

            if (plots.Length > MostPlots)
            {
                page.Text($"These are the first {MostPlots} of {plots.Length} plots.");
            }
        }

        page.Download("rows.csv", table.Whole());
    }

    private static string Others(ResultRow row, int across) =>
        string.Join(", ", row.Point.Where((_, key) => key != across).Select(each => $"{each.Key} = {each.Value}"));

    private static Plot Draw(IGrouping<string, ResultRow>[] curves, int across, double? target, double? best)
    {
        ResultRow[] all = [.. curves.SelectMany(curve => curve)];
        string key = all[0].Point[across].Key;
        (Scale x, Func<ResultRow, double> place) = Across(key, all, row => row.Point[across].Value);

        // A probability near 1 shows nothing on any axis, so its small side is drawn.
        bool isComplement = all.All(row => row.Complement is not null);
        bool isLog = all.All(row => !double.IsNegative(row.Value!.Value)) && target is null or > 0;
        string quantity = (isComplement ? "1 - " : "") + (all[0].Result.Quantity ?? "answer");
        JsonObject Fields(ResultRow row) => isComplement ? row.Complement! : row.Result.Fields;
        double Height(Figure? figure) => figure is null ? double.NaN
            : !isLog ? figure.Value
            : double.IsNegative(figure.Value) ? double.NegativeInfinity
            : figure.Log10;
        double Value(ResultRow row) => Height(ResultRow.ValueOf(Fields(row)));

        bool hasIntervals = all.Any(row => row.Result.Fields["interval"] is not null);
        var plot = new Plot(
            $"{all[0].Property ?? quantity} against {key}", x, isLog ? Scale.OfLog10(quantity) : Scale.Linear(quantity))
        {
            Note = hasIntervals ? "Each point has a bar for its interval, which may be shorter than its dot." : null,
        };
        foreach (IGrouping<string, ResultRow> curve in curves)
        {
            ResultRow[] rows = [.. curve.OrderBy(place)];
            IEnumerable<double> End(int end) => rows.Select(row => Height(ResultRow.EndOf(Fields(row), end)));
            string name = curve.Key != "" ? curve.Key : hasIntervals ? "estimate and its interval" : "exact";
            plot.Dotted(name, rows.Select(place), rows.Select(Value))
                .Intervals(name, rows.Select(place), End(0), End(1));
            if (hasIntervals && rows.All(row => Fields(row)["exact"] is not null))
            {
                plot.Dashes(
                    "exact", rows.Select(place), rows.Select(row => Height(JsonValues.ToFigure(Fields(row)["exact"]))));
            }
        }

        if (Array.FindAll(all, row => row.Result.Status != RunStatus.Ok) is { Length: > 0 } doubted)
        {
            plot.Points("status is not ok", doubted.Select(place), doubted.Select(Value));
        }

        plot = target is { } level ? plot.Level("target", Height(Figure.Of(isComplement ? 1 - level : level))) : plot;
        return best is { } found ? plot.Upright("best", found) : plot;
    }

    private static (Scale Scale, Func<ResultRow, double> Place) Across(
        string key, ResultRow[] rows, Func<ResultRow, string> text)
    {
        double Number(ResultRow row) => JsonValues.Number(SweptKey.ToJson(text(row))) ?? double.NaN;
        double[] values = Array.ConvertAll(rows, Number);
        if (!values.All(double.IsFinite))
        {
            string[] names = [.. rows.Select(text).Distinct()];
            return (Scale.Categories(key, names), row => Array.IndexOf(names, text(row)));
        }

        // Values such as 1, 10, 100 have most of themselves at the foot of a linear axis.
        bool isGeometric = values.Min() > 0 && values.Order().ElementAt((values.Length - 1) / 2) < values.Max() / 8;
        Scale even = values.All(double.IsInteger) ? Scale.Whole(key) : Scale.Linear(key);
        return (isGeometric ? Scale.Auto(key) : even, Number);
    }
}
