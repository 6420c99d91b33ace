using System.Collections;
using System.Text.Json;
using System.Text.Json.Nodes;

namespace Fvrl.Cli.Results;

/// <summary>The JSON form of a result.</summary>
internal static class ResultJson
{
    public const int Format = 1;

    /// <summary>
    /// Converts text, a number, a truth value, an enum, a <see cref="Figure"/>, a <see cref="Table"/>, a node, or a
    /// list or dictionary of those. A number that is not finite becomes null.
    /// </summary>
    public static JsonNode? From(object? value) => value switch
    {
        null => null,
        string text => text,
        double number => double.IsFinite(number) ? number : null,
        int whole => whole,
        long whole => whole,
        bool truth => truth,
        _ => Compound(value),
    };

    public static string Name(Enum value) => JsonNamingPolicy.SnakeCaseLower.ConvertName(value.ToString());

    public static string Text(JsonNode node) =>
        node.ToJsonString(new JsonSerializerOptions { WriteIndented = true }) + "\n";

    private static JsonNode? Compound(object value) => value switch
    {
        JsonValue node when node.TryGetValue(out double number) && !double.IsFinite(number) => null,
        JsonObject node => new JsonObject(node.Select(pair => KeyValuePair.Create(pair.Key, From(pair.Value)))),
        JsonValue node => node.DeepClone(),
        Enum member => Name(member),
        Figure figure => figure.ToJson(),
        Table table => table.ToJson(),
        IDictionary map =>
            new JsonObject(map.Keys.Cast<string>().Select(key => KeyValuePair.Create(key, From(map[key])))),
        IEnumerable items => new JsonArray([.. items.Cast<object?>().Select(From)]),
        _ => value.ToString(),
    };
}
