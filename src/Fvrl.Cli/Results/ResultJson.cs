using System.Buffers;
using System.Collections;
using System.Text;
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

    /// <summary>An object's text. Nothing is copied on the way, since a result may have a million rows.</summary>
    public static string Text(IEnumerable<KeyValuePair<string, JsonNode?>> fields)
    {
        var bytes = new ArrayBufferWriter<byte>();
        using (var writer = new Utf8JsonWriter(bytes, new JsonWriterOptions { Indented = true }))
        {
            WriteObject(writer, fields);
        }

        bytes.Write("\n"u8);
        return Encoding.UTF8.GetString(bytes.WrittenSpan);
    }

    private static void WriteObject(Utf8JsonWriter writer, IEnumerable<KeyValuePair<string, JsonNode?>> fields)
    {
        writer.WriteStartObject();
        foreach ((string name, JsonNode? value) in fields)
        {
            writer.WritePropertyName(name);
            Write(writer, value);
        }

        writer.WriteEndObject();
    }

    private static void Write(Utf8JsonWriter writer, JsonNode? node)
    {
        switch (node)
        {
            case JsonObject fields:
                WriteObject(writer, fields);
                break;
            case JsonArray items:
                writer.WriteStartArray();
                foreach (JsonNode? item in items)
                {
                    Write(writer, item);
                }

                writer.WriteEndArray();
                break;
            case JsonValue value when !value.TryGetValue(out double number) || double.IsFinite(number):
                value.WriteTo(writer);
                break;
            default:
                writer.WriteNullValue();
                break;
        }
    }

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
