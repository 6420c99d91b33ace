using System.Text.Json.Nodes;
using Fvrl.Statistics;

namespace Fvrl.Cli.Commands.Comparison;

/// <summary>One number in a result, and how well it is known.</summary>
/// <param name="Value">The number, if the run found one.</param>
/// <param name="Error">Its standard error, which is 0 for an exact value; null if there is none to be trusted.</param>
/// <param name="Degrees">That error's degrees of freedom.</param>
internal sealed record StatedValue(Figure? Value, Figure? Error, double Degrees)
{
    private const double Tiny = 1e-300;

    /// <summary>The result's main answer, or null if it has none.</summary>
    public static StatedValue? Answer(ResultFile file) =>
        file.Command == "exact" || file.Fields.ContainsKey("estimate") ? Of(file.Fields, file)
        : file.Command == "learn" ? Of((file.Fields["cost"] ?? file.Fields["revenue"]) as JsonObject ?? [], file)
        : null;

    /// <summary>The other estimates in it, such as the points of a sweep, by name.</summary>
    public static Dictionary<string, StatedValue> Others(ResultFile file)
    {
        var found = new Dictionary<string, StatedValue>();
        void Visit(JsonNode? node, string name)
        {
            if (node is JsonObject fields && fields.ContainsKey(file.Command == "exact" ? "exact" : "estimate"))
            {
                found[name] = Of(fields, file);
                return;
            }

            // A point of a sweep is known by its copies, and any other row by its place.
            IEnumerable<(string Key, JsonNode? Value)> parts = node switch
            {
                JsonObject map => map.Select(pair => (pair.Key, pair.Value)),
                JsonArray rows => rows.Select((row, index) =>
                    ($"{((row as JsonObject)?["copies"] is { } copies ? $"{copies} copies" : index + 1)}", row)),
                _ => [],
            };
            foreach ((string key, JsonNode? value) in parts.Where(part => part.Value is JsonObject or JsonArray))
            {
                Visit(value, $"{name}.{key}");
            }
        }

        foreach ((string key, JsonNode? value) in file.Command == "learn" ? [] : file.Findings)
        {
            Visit(value, key);
        }

        return found;
    }

    /// <summary>Whether a result's number and its logarithm disagree, as after an edit.</summary>
    public static bool IsInconsistent(JsonObject fields) =>
        JsonValues.ToFigure(fields.ContainsKey("estimate") ? fields["estimate"] : fields["exact"]) is { } value
        && double.IsNormal(value.Value)
            && Math.Abs(value.Log10 - (JsonValues.Number(fields["log10"]) ?? value.Log10)) > 1e-6;

    private static StatedValue Of(JsonObject fields, ResultFile file)
    {
        if (file.Command == "exact")
        {
            return new StatedValue(
                Magnitude(fields, "exact"), file.Status == "ok" ? Figure.Of(0) : null, double.PositiveInfinity);
        }

        Figure? value = Magnitude(fields, "estimate");
        double degrees = (JsonValues.Number(fields["replications"] ?? file.Fields["replications"]) ?? 32) - 1;
        if (value is null || degrees < 1
            || (JsonValues.Text(fields["status"]) ?? file.Status) is "unreliable" or "unseen")
        {
            return new StatedValue(value, null, 0);
        }

        // An interval may be wider than its standard error says, by an allowance for bias.
        JsonArray? interval = fields["interval"] is JsonArray { Count: 2 } ends ? ends : null;
        Figure? low = JsonValues.ToFigure(interval?[0] ?? fields["low"]);
        Figure? high = JsonValues.ToFigure(interval?[1] ?? fields["high"]);
        double confidence = JsonValues.Number(file.Settings["confidence"]) is > 0 and < 1 and var given ? given : 0.95;
        Figure unit = double.IsFinite(value.Log10) ? value : Figure.Of(1);
        Figure?[] errors =
        [
            JsonValues.ToFigure(fields["std_error"]),
            JsonValues.Number(fields["relative_error"]) is { } share && Math.Abs(value.Value) < Tiny
                ? value.Times(share)
                : null,
            low is null || high is null
                ? null
                : unit.Times((high.Over(unit) - low.Over(unit)) / 2 / Student.Quantile(1 - confidence, degrees)),
        ];
        Figure? error = errors.Where(each => each?.Log10 < double.PositiveInfinity).MaxBy(each => each!.Log10);

        // A copy whose tiny error has become 0 is not exact.
        bool isLost = error?.Log10 == double.NegativeInfinity
            && double.IsFinite(value.Log10) && Math.Abs(value.Value) < Tiny;
        return new StatedValue(value, isLost ? null : error, degrees);
    }

    // Programs that hold numbers as doubles round what is below 1e-308, at last to 0. The logarithm survives them.
    private static Figure? Magnitude(JsonObject fields, string name)
    {
        Figure? written = JsonValues.ToFigure(fields[name]);
        if (written is null || double.IsNormal(written.Value) || JsonValues.Number(fields["log10"]) is not { } log10)
        {
            return written;
        }

        bool isRounded = written.Value == 0
            ? !double.IsFinite(written.Log10)
            : Math.Abs(Math.Abs(written.Value) - Math.Pow(10, log10)) <= 2 * double.Epsilon;
        return isRounded ? written with { Log10 = log10 } : written;
    }
}
