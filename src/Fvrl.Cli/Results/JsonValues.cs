using System.Globalization;
using System.Text.Json;
using System.Text.Json.Nodes;

namespace Fvrl.Cli.Results;

/// <summary>Where two JSON values first differ.</summary>
internal sealed record Mismatch(string Name, JsonNode? Old, JsonNode? New)
{
    public override string ToString() =>
        $"{Plain.Shorten(Name, 60)} is {Show(Old)} in the old and {Show(New)} in the new";

    private static string Show(JsonNode? value) =>
        value is null
            ? "not set"
            : Plain.Shorten(JsonValues.Text(value) is { } text ? $"'{text}'" : value.ToJsonString(), 70);
}

/// <summary>Reads and compares JSON by its meaning, since other programs reorder keys and respell numbers.</summary>
internal static class JsonValues
{
    public static string? Text(JsonNode? node) =>
        node?.GetValueKind() == JsonValueKind.String ? node.GetValue<string>() : null;

    public static double? Number(JsonNode? node) => ToFigure(node)?.Value;

    /// <summary>A number, quoted or not, whose exponent may lie beyond a double's range.</summary>
    public static Figure? ToFigure(JsonNode? node)
    {
        static double? Parse(string text) =>
            double.TryParse(text, NumberStyles.Float, CultureInfo.InvariantCulture, out double value) ? value : null;

        string? text = node?.GetValueKind() == JsonValueKind.Number ? node.ToJsonString() : Text(node);
        if (text is null || !text.Any(char.IsAsciiDigit) || Parse(text) is not { } value)
        {
            return null;
        }

        return !double.IsNormal(value) && text.Split('e', 'E') is [var mantissa, var exponent]
            ? new Figure(value, Math.Log10(Math.Abs(Parse(mantissa) ?? 0)) + (Parse(exponent) ?? 0))
            : Figure.Of(value);
    }

    /// <summary>The first difference, or null.</summary>
    /// <param name="old">One value.</param>
    /// <param name="now">The other.</param>
    /// <param name="tolerance">By what share two numbers may differ.</param>
    /// <param name="sharedOnly">
    /// Whether to pass over keys that only one side has, as a later version's new fields.
    /// </param>
    /// <param name="name">The values' path so far.</param>
    public static Mismatch? Difference(
        JsonNode? old, JsonNode? now, double tolerance, bool sharedOnly, string name = "")
    {
        Mismatch? Inner(JsonNode? a, JsonNode? b, object key) =>
            Difference(a, b, tolerance, sharedOnly, $"{name}.{key}".TrimStart('.'));
        IEnumerable<Mismatch?> found = (old, now) switch
        {
            (JsonObject a, JsonObject b) => a.Concat(b).Select(pair => pair.Key).Distinct()
                .Where(key => !sharedOnly || (a.ContainsKey(key) && b.ContainsKey(key)))
                .Select(key => Inner(a[key], b[key], key)),
            (JsonArray a, JsonArray b) when a.Count == b.Count =>
                a.Select((item, index) => Inner(item, b[index], index + 1)),
            _ when ToFigure(old) is { } a && ToFigure(now) is { } b =>
                AreNear(a, b, tolerance, name) ? [] : [new(name, old, now)],
            _ => JsonNode.DeepEquals(old, now) ? [] : [new(name, old, now)],
        };
        return found.FirstOrDefault(mismatch => mismatch is not null);
    }

    private static bool AreNear(Figure a, Figure b, double tolerance, string name)
    {
        // Beyond a double's range, a copy may have become 0. Where neither has, the logarithms tell them apart.
        if (a.Value == b.Value)
        {
            return (a.Value != 0 && double.IsFinite(a.Value))
                || !double.IsFinite(a.Log10 - b.Log10) || Math.Abs(a.Log10 - b.Log10) < 1e-6;
        }

        double size = Math.Max(Math.Abs(a.Value), name.Contains("log10", StringComparison.Ordinal) ? 1 : 1e-307);
        return Math.Abs(a.Value - b.Value) <= tolerance * Math.Min(size, double.MaxValue);
    }
}
