using System.Globalization;
using System.Text.RegularExpressions;

namespace Fvrl.Cli.Families.Measurements;

/// <summary>What a number shows of the mark that its writer puts before decimals.</summary>
internal enum DecimalMark : byte
{
    None,
    Point,
    Comma,

    /// <summary>As in 1.234, where the point may group thousands.</summary>
    MaybePoint,

    /// <summary>As in 1,234.</summary>
    MaybeComma,
}

/// <summary>A cell's number, in any locale's spelling. One that could be read two ways is read with decimals.</summary>
internal readonly partial record struct NumberCell(double Value, DecimalMark Mark)
{
    private const NumberStyles Bare = NumberStyles.AllowLeadingSign | NumberStyles.AllowDecimalPoint
        | NumberStyles.AllowExponent;

    private static readonly string[] Blanks =
        ["", "-", "--", "\u2013", "\u2014", "?", "na", "n/a", "#n/a", "nan", "null", "none"];

    /// <summary>A cell without the padding, and the marks that keep a spreadsheet from changing it.</summary>
    public static string Tidy(string cell) => cell.Trim().Trim('\uFEFF', '\u200B', '\u001A', '\0').Trim() switch
    {
        ['=', '"', .. var inner, '"'] => inner.Trim(),
        ['"', .. var inner, '"'] => inner.Trim(),
        ['\'', .. var inner] => inner.TrimEnd('\''),
        var plain => plain,
    };

    /// <summary>Whether a tidy cell is empty, or says that there is no value.</summary>
    public static bool IsBlank(string cell) => Blanks.Contains(cell, StringComparer.OrdinalIgnoreCase);

    /// <summary>The number in a tidy cell, or null if it holds anything else.</summary>
    public static NumberCell? Read(string cell)
    {
        if (Parse(cell) is { } plain)
        {
            int point = cell.IndexOf('.', StringComparison.Ordinal);
            return new(plain,
                point < 0 ? DecimalMark.None : MayGroup(cell, point) ? DecimalMark.MaybePoint : DecimalMark.Point);
        }

        cell = cell.Replace('\u2212', '-');
        if (cell.IndexOf(',', StringComparison.Ordinal) is >= 0 and var comma
            && Parse(cell.Replace(',', '.')) is { } value)
        {
            return new(value, MayGroup(cell, comma) ? DecimalMark.MaybeComma : DecimalMark.Comma);
        }

        if (Grouped().Match(cell) is not { Success: true, Groups: var parts })
        {
            return Parse(cell) is { } negative ? new(negative, DecimalMark.None) : null;
        }

        string group = parts["group"].Value, mark = parts["mark"].Value;
        return group == mark ? null : new(
            Parse(cell.Replace(group, "", StringComparison.Ordinal).Replace(',', '.'))!.Value,
            mark == "." || group == "," ? DecimalMark.Point
            : mark == "," || group == "." ? DecimalMark.Comma
            : DecimalMark.None);
    }

    private static double? Parse(string text) =>
        double.TryParse(text, Bare, CultureInfo.InvariantCulture, out double value) && double.IsFinite(value)
            ? value
            : null;

    private static bool MayGroup(string cell, int mark) => cell.Length == mark + 4
        && !cell.AsSpan(mark + 1).ContainsAnyExceptInRange('0', '9')
        && cell.AsSpan(0, mark).TrimStart('+') is { Length: >= 1 and <= 3 } and not ['0', ..];

    [GeneratedRegex(@"^[+-]?[1-9][0-9]{0,2}(?<group>[.,' \u00A0\u2009\u202F\u2019])[0-9]{3}"
        + @"(\k<group>[0-9]{3})*((?<mark>[.,])[0-9]+)?$")]
    private static partial Regex Grouped();
}
