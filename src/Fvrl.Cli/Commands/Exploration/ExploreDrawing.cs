using System.Text.Json.Nodes;
using Fvrl.Cli.Reports;

namespace Fvrl.Cli.Commands.Exploration;

/// <summary>
/// A sweep, the gain from restarts, a population's law or a queue's three estimates; then the estimate's own plots.
/// </summary>
internal sealed class ExploreDrawing : IDrawing
{
    public string Command => "explore";

    public void Draw(JsonObject record, Page page)
    {
        if (record.Items("sweep") is var sweep && sweep.Column("ratio_log10").Any(double.IsFinite))
        {
            Sweep(record, sweep, page);
        }

        if (record["without_restart"] is { } unaided && double.IsFinite(record.Number("gain_log10")))
        {
            page.Plot(
                new Plot(
                    "The gain from restarts",
                    Scale.Categories("restart", "none", $"{record["settings"]?["restart"]}"),
                    Scale.OfLog10("chance"))
                .Points("", [0, 1], [unaided.Number("log10"), record.Number("log10")]));
        }

        if (record.Items("population") is { Length: > 0 } bins)
        {
            double[] tops = bins.Column("to"), exact = bins.Column("quasi_stationary");
            Plot plot = new Plot(
                "Where the particles stand",
                Scale.Linear("position, at the top of each bin"),
                Scale.Auto("share of the particles"))
                .Points("population", tops, bins.Column("share").Select(share => share > 0 ? share : double.NaN));
            page.Plot(exact.Any(double.IsFinite) ? plot.Line("quasi-stationary law", tops, exact) : plot);
        }

        if (record.Items("comparison") is { Length: > 0 } methods)
        {
            double[] places = [.. methods.Select((_, i) => (double)i)];
            page.Plot(new Plot(
                "Three methods at equal events",
                Scale.Categories("method", methods.Select(method => $"{method?["method"]}")),
                Scale.Linear("blocking probability"))
            {
                Note = "A method that never saw a full queue has no point.",
            }.Intervals("estimate", places, methods.Column("low"), methods.Column("high"))
                .Points("estimate", places, methods.Column("estimate")).Level("exact", record.Number("exact")));
        }

        EstimateDrawing.DrawEstimate(record, page);
    }

    private static void Sweep(JsonObject record, JsonNode?[] points, Page page)
    {
        double[] copies = points.Column("copies"), ratios = points.Column("ratio");
        double top = points.Column("ratio_high").Where(double.IsFinite).Max();
        page.Plot(
            new Plot(
                "How much better than one copy",
                Scale.Whole("copies, N"),
                Scale.Linear("chance / that of one copy") with { From = 0 })
            .Band("measured", copies, points.Column("ratio_low"), points.Column("ratio_high"))
            .Dotted("measured", copies, ratios)
            .Dashes("N times", [0, top], [0, top]).Upright("best in theory", record.Number("copies")));
        page.Plot(new Plot("The chance to reach the barrier", Scale.Whole("copies, N"), Scale.OfLog10("chance"))
        {
            Note = "With more copies than the best, each has less time than a path to the barrier usually takes.",
        }.Dotted("measured", copies, points.Column("log10")).Upright("best in theory", record.Number("copies")));
    }
}
