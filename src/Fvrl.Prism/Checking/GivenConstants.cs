using System.Globalization;
using Fvrl.Prism.Syntax;

namespace Fvrl.Prism.Checking;

/// <summary>Puts the values that the caller gives in place of those in the text.</summary>
internal static class GivenConstants
{
    public static Declaration[] Apply(
        IEnumerable<Declaration> declarations, IReadOnlyDictionary<string, string> given) =>
            [.. declarations.Select(
                each => each is ConstantSyntax constant && given.TryGetValue(constant.Name.Text, out string? text)
                    ? constant with { Value = Literal(constant, text) }
                    : each)];

    /// <summary>
    /// Throws if a value is given for no constant, or if a constant of the model is left without one.
    /// </summary>
    public static void Check(
        Declaration[] model, Declaration[] properties, IReadOnlyDictionary<string, string> given, Place start)
    {
        string[] known = [.. model.Concat(properties).OfType<ConstantSyntax>().Select(constant => constant.Name.Text)];
        if (given.Keys.Except(known).FirstOrDefault() is { } unknown)
        {
            throw start.Error(
                $"A value is given for '{unknown}', but there is no such constant.{Spelling.Suggest(unknown, known)}");
        }

        Token[] open = [.. model.OfType<ConstantSyntax>().Where(
            constant => constant.Value is null).Select(constant => constant.Name).Take(20)];
        if (open.Length > 0)
        {
            string names = string.Join(", ", open.AsEnumerable()), example = string.Join(
                ",", open.Select(name => name.Text + "=VALUE"));
            throw open.Length == 1
                ? open[0].Place.Error($"The constant {names} has no value. Give it one, as in --const {example}.")
                : open[0].Place.Error($"The constants {names} have no values. Give them, as in --const {example}.");
        }
    }

    private static Expression Literal(ConstantSyntax constant, string text)
    {
        Token name = constant.Name;
        string plain = text.Trim().Trim('"', '\'').ToLowerInvariant();
        if (constant.Type == DataType.Bool)
        {
            return plain is "true" or "false"
                ? new Expression(name with { Text = plain })
                : throw name.Place.Error(
                    $"The constant {name} is given the value '{text}', but must be true or false.");
        }

        double? Number(string part) =>
            double.TryParse(part, NumberStyles.Float, CultureInfo.InvariantCulture, out double read) ? read : null;
        double value =
            (plain.Split('/') is [var above, var below] ? Number(above) / Number(below) : Number(plain)) ?? double.NaN;
        bool isInteger = constant.Type == DataType.Int;
        if (!double.IsFinite(value) || (isInteger && (value != Math.Floor(value) || Math.Abs(value) > int.MaxValue)))
        {
            string hint = plain.Contains(':') ? " Ranges are not read here: give one value."
                : plain.Contains(',') ? " A decimal is written with a point, as in 0.7." : "";
            throw name.Place.Error(
                $"The constant {name} is given the value '{text}', but must be ",
                $"{(isInteger ? "a 32-bit integer" : "a number")}.{hint}");
        }

        return new Expression(isInteger
            ? name with { Kind = TokenKind.Integer, Text = ((int)value).ToString(CultureInfo.InvariantCulture) }
            : name with { Kind = TokenKind.Real, Text = value.ToString("R", CultureInfo.InvariantCulture) });
    }
}
