using System.Globalization;

namespace Fvrl.Cli.Input;

/// <summary>
/// Reads numbers from text, the same way in every locale. A failure is a <see cref="FormatException"/> whose message
/// follows the name of what was read.
/// </summary>
internal static class Numerals
{
    public const string CommaAdvice =
        "A comma in a number is ambiguous: write decimals with a point (0.7), and thousands without a "
        + "separator (1000).";

    /// <summary>A decimal, or a fraction such as 1/3.</summary>
    public static double Number(string text) =>
        (text.Split('/') is [var above, var below] ? Decimal(above) / Decimal(below) : Decimal(text))
        ?? throw new FormatException($"is {Plain.Quote(text)}, which is not a number.{Advise(text)}");

    /// <summary>A number, or a percentage.</summary>
    public static double Share(string text) =>
        text.TrimEnd() is [.. var percent, '%'] ? Number(percent) / 100 : Number(text);

    /// <summary>A whole number, which may be written as 40.0 or 1e9.</summary>
    public static long Integer(string text, long least, long most)
    {
        if (!long.TryParse(Tidy(text), NumberStyles.Integer, CultureInfo.InvariantCulture, out long value))
        {
            double number = Number(text);
            if (!double.IsInteger(number))
            {
                throw new FormatException($"is {Plain.Quote(text)}; it must be a whole number.");
            }

            // 1.000 is one, or a thousand, depending on who wrote it.
            if (text.Trim().Split('.') is [{ Length: >= 1 and <= 3 } whole, "000"] && whole != "0")
            {
                throw new FormatException($"is {Plain.Quote(text)}, which is ambiguous. Write {whole} or {whole}000.");
            }

            value = Math.Abs(number) < long.MaxValue ? (long)number : throw OutOfRange(text, least, most);
        }

        return value >= least && value <= most ? value : throw OutOfRange(text, least, most);
    }

    private static double? Decimal(string text) =>
        double.TryParse(Tidy(text), NumberStyles.Float, CultureInfo.InvariantCulture, out double value) ? value : null;

    private static FormatException OutOfRange(string text, long least, long most) =>
        new($"is {Plain.Quote(text)}; it must be from {least:N0} to {most:N0}.");

    // Word processors put a true minus sign for a hyphen.
    private static string Tidy(string text) =>
        text.Trim().Replace("_", "", StringComparison.Ordinal).Replace('\u2212', '-');

    private static string Advise(string text) => text.Contains(',', StringComparison.Ordinal) ? " " + CommaAdvice : "";
}
