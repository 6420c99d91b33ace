using System.Globalization;

namespace Fvrl.Cli.Terminal;

/// <summary>Numbers and users' text, as they are shown to people.</summary>
internal static class Plain
{
    /// <summary>One line of text, with anything that could steer a terminal made visible.</summary>
    public static string Text(string text) =>
        text.Any(IsSteering) ? string.Concat(text.Select(c => IsSteering(c) ? $"\\u{(int)c:X4}" : c.ToString())) : text;

    /// <summary>The same, for text whose line breaks are meant.</summary>
    public static string Lines(string text) => string.Join('\n', text.Split('\n').Select(Text));

    /// <summary>Users' text for a message: quoted, on one line, and cut short if long.</summary>
    public static string Quote(string text) => $"'{Text(Shorten(text, 80))}'";

    public static string Shorten(string text, int most) =>
        text.Length <= most ? text : text[..(char.IsHighSurrogate(text[most - 4]) ? most - 4 : most - 3)] + "...";

    /// <summary>So many significant digits at most, as in 0.05 or 1.91e-7.</summary>
    public static string Number(double value, int digits = 6)
    {
        string format = Math.Abs(value) is >= 1e-3 and var size && size < Math.Pow(10, Math.Clamp(digits, 6, 9))
            ? $"0.{new string('#', Math.Max(0, digits - 1 - (int)Math.Floor(Math.Log10(size))))}"
            : value == 0 ? "0" : $"0.{new string('#', digits - 1)}e0";
        return value.ToString(format, CultureInfo.InvariantCulture);
    }

    /// <summary>A count, in full up to a million and rounded beyond.</summary>
    public static string Count(long count) =>
        count.ToString(count < 1_000_000 ? "N0" : "0.##e0", CultureInfo.InvariantCulture);

    public static string Percent(double share, int digits = 2) => Number(100 * share, digits) + "%";

    /// <summary>Control characters, line separators, and the marks that reorder text.</summary>
    public static bool IsSteering(char c) =>
        char.IsControl(c) || c is (>= '\u2028' and <= '\u202E') or (>= '\u2066' and <= '\u2069');
}
