using System.Text.Json.Nodes;
using Fvrl.Cli.Reports;

namespace Fvrl.Cli.Commands.Evaluation;

/// <summary>
/// A policy's learning curve and its states' values, and then the estimate that carries on from them.
/// </summary>
internal sealed class EvaluateDrawing : IDrawing
{
    private const int MostNamedStates = 20, MostStates = 2000;

    public string Command => "evaluate";

    public void Draw(JsonObject record, Page page)
    {
        if (record.Items("curve") is { Length: > 1 } curve)
        {
            Plot learning = new Plot("Learning along one path", Scale.Auto("steps"), Scale.Linear("value of the start"))
            {
                Note = "This path is the pilot. The replications carry on from where it ends.",
            }.Line("learned", curve.Column("steps"), curve.Column("value"));
            string last = double.IsFinite(record.Number("exact")) ? "exact" : "estimate";
            page.Plot(learning.Level(last, record.Number(last)));
            if (curve.Column("rate").Where(double.IsFinite).Distinct().Count() > 1)
            {
                page.Plot(new Plot(
                    "Sampling of rare events", Scale.Auto("steps"), Scale.Auto("chance to draw a rare event"))
                    .Line("", curve.Column("steps"), curve.Column("rate")));
            }
        }

        if (record.Items("states") is { Length: > 1 and <= MostStates } states)
        {
            bool isNamed = states.Length <= MostNamedStates;
            Scale across = isNamed
                ? Scale.Categories("state", states.Select(state => $"{state?["state"]}"))
                : Scale.Whole("state, in the file's order");
            double[] places = [.. states.Select((_, index) => index + (isNamed ? 0.0 : 1))];
            Plot values = new Plot("Value of each state", across, Scale.Linear("value"))
                .Bars("estimate", places, states.Column("value"));
            page.Plot(
                states.Column("exact").Any(double.IsFinite)
                    ? values.Points("exact", places, states.Column("exact"))
                    : values);
        }

        EstimateDrawing.DrawEstimate(record, page);
    }
}
