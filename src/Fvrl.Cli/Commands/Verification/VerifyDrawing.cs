using System.Text.Json.Nodes;
using Fvrl.Cli.Reports;

namespace Fvrl.Cli.Commands.Verification;

/// <summary>How often each check's intervals covered the exact value, and how far its mean lay from it.</summary>
internal sealed class VerifyDrawing : IDrawing
{
    private const int MostIntervals = 400;

    // What chance alone gives a sound check, so that the axes do not magnify it.
    private static readonly double[] UsualCoverage = [80, 100], UsualBias = [-3, 3];

    public string Command => "verify";

    public void Draw(JsonObject record, Page page)
    {
        JsonNode?[] checks = record.Items("checks");
        if (checks.Length == 0)
        {
            return;
        }

        Plot ByVerdict(Plot plot, string field, double factor)
        {
            var verdicts = checks.Index().GroupBy(check => $"{check.Item?["verdict"]}");
            foreach (var group in verdicts.OrderBy(group => group.Key != "pass"))
            {
                plot.Points(
                    group.Key,
                    group.Select(check => check.Index + 1.0),
                    group.Select(check => factor * check.Item.Number(field)));
            }

            return plot;
        }

        Scale across = Scale.Whole("check, as numbered below") with { From = 0.5, To = checks.Length + 0.5 };
        var coverage = new Plot(
            "Coverage", across, Scale.Linear("intervals that cover the exact value, %") with { Spans = UsualCoverage })
        {
            Note = "With few runs, the share wanders well away from the confidence by chance alone.",
        };
        var bias = new Plot("Bias", across, Scale.Linear("mean error, in standard errors") with { Spans = UsualBias });
        if (checks.Column("coverage").Any(double.IsFinite))
        {
            page.Plot(ByVerdict(coverage, "coverage", 100).Level("confidence", 100 * record.Number("confidence")));
        }

        if (checks.Column("z").Any(double.IsFinite))
        {
            page.Plot(ByVerdict(bias, "z", 1).Level("no bias", 0));
        }

        Intervals(checks, across, page);

        var key = new Table("check", "method", "case");
        foreach ((int index, JsonNode? check) in checks.Index())
        {
            key.Add(index + 1, $"{check?["method"]}", $"{check?["case"]}");
        }

        page.Table(key);
    }

    // Each interval is drawn in units of its own half-width, so that checks of any precision share one axis.
    private static void Intervals(JsonNode?[] checks, Scale across, Page page)
    {
        int each = Math.Max(1, MostIntervals / checks.Length);
        var trials = checks.SelectMany((check, index) =>
        {
            JsonNode?[] own =
                [.. check.Items("trials").Where(trial => trial.Number("high") > trial.Number("low")).Take(each)];
            return own.Select((trial, rank) =>
            {
                double half = (trial.Number("high") - trial.Number("low")) / 2;
                double place = index + 0.6 + (0.8 * (rank + 0.5) / own.Length);
                return (X: place, Low: trial.Number("low") / half, High: trial.Number("high") / half);
            });
        }).ToLookup(trial => trial is { Low: <= 0, High: >= 0 });
        if (trials.Count == 0)
        {
            return;
        }

        var plot = new Plot("Intervals around the exact value", across, Scale.Linear("error, in half-widths"))
        {
            Note = $"Each line is one run's interval, of the first {each} at most in each check.",
        };
        foreach ((bool covers, string name) in new[] { (true, "covers"), (false, "misses") })
        {
            plot.Intervals(
                name,
                trials[covers].Select(at => at.X),
                trials[covers].Select(at => at.Low),
                trials[covers].Select(at => at.High));
        }

        page.Plot(plot.Level("exact", 0));
    }
}
