using System.Text.Json.Nodes;
using Fvrl.Decisions;
using Fvrl.Running;

namespace Fvrl.Cli.Rows;

/// <summary>The result at one point, or of one property, among several.</summary>
internal sealed record ResultRow(IReadOnlyList<Override> Point, string? Property, Result Result)
{
    /// <summary>Such as "capacity=20, servers=2".</summary>
    public string Label => string.Join(
        ", ", Point.Select(each => $"{each.Key}={each.Value}").Append(Property).OfType<string>());

    /// <summary>The estimate, or else the exact value.</summary>
    public Figure? Value => ValueOf(Result.Fields);

    /// <summary>The fields of one minus the answer, for a probability that is near 1.</summary>
    public JsonObject? Complement => Result.Fields["complement"] as JsonObject;

    public static Figure? ValueOf(JsonObject fields) =>
        JsonValues.ToFigure(fields.ContainsKey("estimate") ? fields["estimate"] : fields["exact"]);

    public static Figure? EndOf(JsonObject fields, int end) => JsonValues.ToFigure(fields["interval"]?[end]);

    /// <summary>A row's result as its point ended. One that failed, or was never begun, has a null answer.</summary>
    public static Result Conclude(Result? computed, PointOutcome outcome, string answer)
    {
        Result result = computed is not null && outcome.Error is null ? computed : new Result("").Set(answer, null);
        (result.Status, result.Events) = (outcome.Status, outcome.Events);
        if (outcome.Error is { } error)
        {
            result.Set("error", error).Warnings.Add(error);
        }
        else if (computed is null && outcome.Status == RunStatus.Budget)
        {
            result.Warnings.Add("The time ran out before this was done. Give the run more time.");
        }

        return result;
    }

    public JsonObject ToJson()
    {
        var row = new JsonObject
        {
            ["point"] = new JsonObject(Point.Select(
                each => KeyValuePair.Create<string, JsonNode?>(each.Key, SweptKey.ToJson(each.Value)))),
        };
        if (Property is not null)
        {
            row["property"] = Property;
        }

        (row["status"], row["events"]) = (ResultJson.Name(Result.Status), Result.Events);
        row["warnings"] = ResultJson.From(Result.Warnings);
        foreach ((string name, JsonNode? value) in Result.Fields)
        {
            row[name] = ResultJson.From(value);
        }

        return row;
    }
}
