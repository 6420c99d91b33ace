using System.Text.Json.Nodes;
using Fvrl.Cli.Reports;

namespace Fvrl.Cli.Commands.Solving;

/// <summary>A quasi-stationary law beside the stationary one.</summary>
internal sealed class ExactDrawing : IDrawing
{
    private const int MostPoints = 2000;

    public string Command => "exact";

    public void Draw(JsonObject record, Page page)
    {
        TailDrawing.Draw(record, page);
        if (record.Items("law") is not { Length: > 1 } law)
        {
            return;
        }

        // A network's states have no order of their own.
        bool isQueue = double.IsFinite(law[0].Number("state"));
        law = isQueue ? law : [.. law.OrderByDescending(state => state.Number("stationary_log10"))];
        int stride = 1 + ((law.Length - 1) / MostPoints);
        JsonNode?[] shown = [.. law.Where((_, place) => place % stride == 0)];
        double[] places = isQueue ? shown.Column("state") : [.. shown.Select((_, place) => 1.0 + (place * stride))];
        Scale across = Scale.Whole(isQueue ? "jobs" : "living state, from the likeliest");
        page.Plot(new Plot("The law of each living state", across, Scale.OfLog10("chance"))
            .Points("quasi-stationary", places, shown.Column("log10"))
            .Line("stationary", places, shown.Column("stationary_log10")));
    }
}
