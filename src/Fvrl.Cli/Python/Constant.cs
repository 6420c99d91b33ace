using System.Globalization;
using System.Text.Json.Nodes;

namespace Fvrl.Cli.Python;

internal enum ConstantType
{
    Real,
    Whole,

    /// <summary>Whole or real, as its value is: it has no default to tell by.</summary>
    Number,
    Flag,
    Text,
}

/// <summary>One of a model's constants, with its default as text if it has one.</summary>
internal sealed record Constant(ConstantType Type, string? Default)
{
    /// <summary>Checks a value, and gives it in the one spelling that workers are sent.</summary>
    public string Read(string name, string text, Place place)
    {
        try
        {
            return Type switch
            {
                ConstantType.Text => text is ['"', .. var inner, '"'] ? inner : text.Trim('\''),
                ConstantType.Flag => Spelling.Choose(text, ["true", "false"]),
                ConstantType.Whole when !double.IsInteger(Real(text)) => throw new FormatException(
                    $"is {Plain.Quote(text)}; it must be a whole number, as the model declares it. To make it real, "
                    + "write its default with a point, as in 1.0."),
                ConstantType.Whole =>
                    Numerals.Integer(text, long.MinValue, long.MaxValue).ToString(CultureInfo.InvariantCulture),
                _ => Real(text).ToString("R", CultureInfo.InvariantCulture),
            };
        }
        catch (FormatException exception)
        {
            throw new InputException(place, $"{name} {exception.Message}");
        }
    }

    /// <summary>A value that <see cref="Read"/> gave, for a result. JSON has no infinity, so that stays text.</summary>
    public JsonNode? ToJson(string value) =>
        Type == ConstantType.Text || (Type != ConstantType.Flag && !double.IsFinite(Real(value)))
            ? value
            : JsonNode.Parse(value);

    private static double Real(string text) => text.Trim().ToLowerInvariant() switch
    {
        "inf" or "+inf" => double.PositiveInfinity,
        "-inf" => double.NegativeInfinity,
        _ => Numerals.Number(text),
    };
}
