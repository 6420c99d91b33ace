using System.Text.Json.Nodes;
using Fvrl.Cli.Reports;

namespace Fvrl.Cli.Commands.Learning;

/// <summary>A learner's path: its thresholds or constants, and its cost, step by step.</summary>
internal sealed class LearnDrawing : IDrawing
{
    // Beyond this many steps, dots would hide the line.
    private const int MostDots = 60;

    public string Command => "learn";

    public void Draw(JsonObject record, Page page)
    {
        JsonNode?[] path = record.Items("path"), classes = record["model"].Items("class");
        if (path.Length < 2)
        {
            return;
        }

        double[] steps = path.Column("step");
        Plot Trace(Plot plot, string name, IEnumerable<double> values) =>
            path.Length <= MostDots ? plot.Dotted(name, steps, values) : plot.Line(name, steps, values);

        double[][] theta = Array.ConvertAll(path, step => Array.ConvertAll(step.Items("theta"), Report.Number));
        bool hasRewards = classes.Any(job => job?["reward"] is not null);
        if (record["best"] is JsonObject best)
        {
            // Constants have units of their own, so each gets a plot.
            foreach ((int index, string key) in best.Select(pair => pair.Key).Index())
            {
                double[] values = Array.ConvertAll(theta, row => row[index]);
                Scale up = values.All(double.IsInteger) ? Scale.Whole(key) : Scale.Auto(key);
                page.Plot(Trace(new Plot($"Path of {key}", Scale.Whole("step"), up), "", values));
            }
        }
        else
        {
            Plot thresholds = ThresholdPlot(hasRewards, isWhole: theta.All(row => row.All(double.IsInteger)));
            for (int index = 0; index < theta[0].Length; index++)
            {
                string name = classes.ElementAtOrDefault(index)?["name"] is { } given ? $": {given}" : "";
                Trace(
                    thresholds,
                    classes.Length == 0 ? "" : $"class {index + 1}{name}",
                    theta.Select(row => row[index] + (hasRewards ? 0 : 1)));
            }

            page.Plot(thresholds);
        }

        if (path.Column("cost").Any(double.IsFinite))
        {
            (string quantity, string unit) = JsonValues.Text(record["quantity"]) is { } asked ? (asked, "")
                : hasRewards ? ("revenue", " for each unit of time")
                : ("cost", " for each arrival");
            Plot cost = Trace(
                new Plot($"Path of the {quantity}", Scale.Whole("step"), Scale.Auto(quantity + unit)),
                "estimated at each step",
                path.Column("cost"));
            page.Plot(
                record["cost"].Number("exact") is > 0 and var exact
                    ? cost.Level("exact, at the end of the path", exact)
                    : cost);
        }
    }

    // A threshold is theta + 1. The soft policy of a link with rewards has only its theta.
    private static Plot ThresholdPlot(bool hasRewards, bool isWhole)
    {
        string name = hasRewards ? "theta" : "threshold";
        return new Plot(
            hasRewards ? "Path of theta" : "Path of the thresholds",
            Scale.Whole("step"),
            isWhole ? Scale.Whole(name) : Scale.Linear(name))
        {
            Note = hasRewards
                ? "A job is accepted with chance one half when theta units are busy."
                : "A job is accepted if it finds fewer of its class than the threshold."
                    + (isWhole ? "" : " A fraction is the chance that one more is."),
        };
    }
}
