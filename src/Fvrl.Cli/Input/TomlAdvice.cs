using System.Text.RegularExpressions;

namespace Fvrl.Cli.Input;

/// <summary>Puts the usual causes of a TOML syntax error in the user's terms.</summary>
internal static class TomlAdvice
{
    public static string TooDeep => $"Tables and lists nest deeper than the limit of {SourceText.MostNesting}.";

    public static string Explain(string text, int offset, string parserMessage)
    {
        if (parserMessage.Contains("depth", StringComparison.OrdinalIgnoreCase))
        {
            return TooDeep;
        }

        offset = Math.Clamp(offset, 0, text.Length);
        int start = Math.Max(offset - 60, text.AsSpan(0, offset).LastIndexOf('\n') + 1);
        string line = text[start..Math.Min(text.Length, offset + 40)].Split('\n')[0].Split('#')[0];
        (string Pattern, string Advice)[] causes =
        [
            (@"=\s*[+-]?\d+,\d", Numerals.CommaAdvice),
            ("[\u201C\u201D\u201E\u2018\u2019]", "Use straight quotes (\") in place of curly ones."),
            (
                @"=\s*[+-]?\.\d|=\s*[+-]?\d+\.(?!\d)",
                "A number needs a digit on each side of its point, as in 0.7 or 1.0."),
            (@"=\s*[+-]?0\d", "A number cannot start with a zero that is followed by a digit."),
            (@"=\s*[\d.]+\s*[/*%]", "A value is one plain number: write a fraction or a percentage as a decimal."),
            (@"=\s*(?i:nan|inf)", "A number must be finite."),
            (@"=\s*(True|TRUE|False|FALSE)\b", "Write true and false in lower case."),
            (@"=\s*(?!true|false)\p{L}", "A word needs quotes around it, as in kind = \"queue\"."),
            (@"=\s*$", "The value is missing."),
            ("^```", "Remove the code fences around the model."),
            (@"^\s*(//|;)", "A comment starts with #. A PRISM file's name may not end in .toml."),
            (@"^\s*[\w-]+\s*:", "Write key = value, with an equals sign."),
            (@"^\s*(ctmc|dtmc|mdp|module|const)\b", "It looks like PRISM, so its name may not end in .toml."),
        ];
        string advice = Array.Find(causes, cause => Regex.IsMatch(line, cause.Pattern)).Advice
            ?? $"{Plain.Shorten(parserMessage.TrimEnd('.'), 160)}.";
        return $"{(line.Trim().Length > 0 ? Plain.Quote(line.Trim()) : "This")} is not valid TOML. {advice}";
    }
}
