using System.Text.Json.Nodes;
using Fvrl.Analytic;

namespace Fvrl.Cli.Commands.Comparison;

/// <summary>
/// The exact cost of a result's thresholds, which tells a real change of policy from a tie between two.
/// </summary>
internal static class ThresholdCost
{
    private const double MostWork = 1e8;

    /// <summary>Its natural logarithm, or null if the model has no cheap exact answer.</summary>
    public static double? Ln(ResultFile file)
    {
        if (file.Fields["model"] is not JsonObject model || file.Fields["thresholds"] is not JsonArray list
            || list.Any(each => JsonValues.Number(each) is not (>= 0 and <= 1e6)))
        {
            return null;
        }

        int[] thresholds = [.. list.Select(each => (int)JsonValues.Number(each)!)];
        try
        {
            return (JsonValues.Text(model["kind"]), model["class"]) switch
            {
                ("queue", _) when thresholds is [var capacity] && model["arrivals"] is null
                    && model["service"] is null =>
                    QueueThreshold.costLn(ToQueue(model), capacity - 1),
                ("loss-network", JsonArray classes) when classes.Count == thresholds.Length && model["link"] is null
                    && classes.All(job => Read(job, "reserve", 0) == 0) =>
                    NetworkLn(model, classes, thresholds),
                _ => null,
            };
        }
        catch (ArgumentException exception)
        {
            throw file.Error(
                $"The result is damaged: its model is not valid. {exception.Message.Split(" (Parameter")[0]}");
        }
    }

    private static double Read(JsonNode? table, string key, double fallback = 1) =>
        JsonValues.Number((table as JsonObject)?[key]) ?? fallback;

    private static PricedQueue ToQueue(JsonObject model)
    {
        JsonNode? cost = model["rejection_cost"];
        return new PricedQueue(
            Read(model, "arrival_rate"),
            Read(model, "service_rate"),
            (int)Read(model, "servers"),
            JsonValues.Number(cost) ?? Read(cost, "scale"),
            Read(cost, "base", 0),
            Read(cost, "reference", 0));
    }

    private static double? NetworkLn(JsonObject model, JsonArray classes, int[] thresholds)
    {
        int capacity = (int)Math.Min(1e6, Read(model, "capacity"));
        Traffic[] traffic = [.. classes.Zip(thresholds, (job, threshold) => new Traffic(
            Read(job, "arrival_rate"), Read(job, "service_rate"),
                (int)Read(job, "size"), threshold, Read(job, "rejection_cost")))];
        return ProductForm.work(capacity, traffic) <= MostWork ? ProductForm.costLn(capacity, traffic) : null;
    }
}
