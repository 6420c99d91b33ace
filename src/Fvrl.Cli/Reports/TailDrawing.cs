using System.Text.Json.Nodes;

namespace Fvrl.Cli.Reports;

/// <summary>The tail of a wait or a response, on a logarithmic axis.</summary>
internal static class TailDrawing
{
    public static void Draw(JsonObject record, Page page)
    {
        JsonNode?[] exact = record.Items("exact_tail"), points = [.. record.Items("tail")
            .Where(point =>
                JsonValues.Text(point?["status"]) is "ok" or "budget" && point?["interval"]?[0].Number() > 0)];
        if (points.Length + exact.Length == 0)
        {
            return;
        }

        string measure = JsonValues.Text(record["settings"]?["measure"]) ?? "time";
        var plot = new Plot(
            $"The tail of the {measure}", Scale.Linear("time"), Scale.OfLog10("share of jobs that take longer"))
        {
            Note = points.Length == 0 ? null : "Each point is a rough run of its own, with its interval. A point that "
                + "was not reached within its budget is left out.",
        };
        IEnumerable<double> Ends(int side) => points.Select(point => Math.Log10(point!["interval"]![side].Number()));
        if (points.Length > 0)
        {
            plot.Intervals("estimate", points.Column("time"), Ends(0), Ends(1))
                .Dotted("estimate", points.Column("time"), points.Column("log10"));
        }

        page.Plot(exact.Length > 0 ? plot.Dashes("exact", exact.Column("time"), exact.Column("log10")) : plot);
    }
}
