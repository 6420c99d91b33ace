using System.Globalization;
using System.Text.Json.Nodes;
using Fvrl.Decisions;

namespace Fvrl.Cli.Input;

/// <summary>A key that is swept, and its values as --set would give each.</summary>
internal sealed record SweptKey(Override Source, string[] Values)
{
    // The last value of a range is kept though rounding has put it a hair beyond the end.
    private const double Rounding = 1e-9;

    public string Key => Source.Key;

    /// <summary>Whether the value is FROM:TO or FROM:STEP:TO, though perhaps a faulty one.</summary>
    public static bool IsRange(Override given) =>
        given.Value.Split(':') is { Length: > 1 } parts
            && parts.All(part => part.Trim() is "" || Number(part) is not null);

    /// <summary>
    /// The values of a range or of a list; null for any other value, and for a list of tables or lists.
    /// </summary>
    public static SweptKey? Of(Override given)
    {
        if (given.Value is not ['[', .. var inner, ']'])
        {
            return IsRange(given) ? new SweptKey(given, Expand(given)) : null;
        }

        string[] items =
            [.. Override.SplitOutsideBrackets(inner).Select(item => item.Trim()).Where(item => item != "")];
        return items.Length == 0 ? throw new InputException(given.Place, "The list is empty. Give it a value.")
            : items.Any(item => item[0] is '{' or '[') ? null
            : new SweptKey(given, items);
    }

    /// <summary>A value as a result's <c>point</c> has it: a number or a truth value where it is one.</summary>
    public static JsonNode ToJson(string value) => Number(value) switch
    {
        { } number when double.IsInteger(number) && Math.Abs(number) < 1e15 => (long)number,
        { } number when double.IsFinite(number) => number,
        _ => bool.TryParse(value, out bool truth) ? truth : value.Trim('"', '\''),
    };

    /// <summary>
    /// A number as a model's reader takes it, with the rounding of a sum such as 0.1 + 0.2 taken off.
    /// </summary>
    public static string Spell(double value) => value.ToString("G15", CultureInfo.InvariantCulture);

    /// <summary>The numbers between the colons.</summary>
    public static double[] Ends(Override given, string forms) =>
        [.. given.Value.Split(':').Select(part => Number(part) is { } number && double.IsFinite(number)
            ? number
            : throw new InputException(given.Place, $"A range needs a finite number in each place: {forms}."))];

    public Override At(int index) => Source with { Value = Values[index] };

    private static double? Number(string text)
    {
        try
        {
            return Numerals.Number(text);
        }
        catch (FormatException)
        {
            return null;
        }
    }

    private static string[] Expand(Override given)
    {
        const string Forms = "FROM:TO or FROM:STEP:TO";
        (double from, double step, double to) = Ends(given, Forms) switch
        {
            [var first, var last] => (first, 1, last),
            [var first, var by, var last] => (first, by, last),
            _ => throw new InputException(given.Place, $"A range is {Forms}."),
        };
        double count = Math.Floor(((to - from) / step) + Rounding) + 1;
        string? fault = to < from
            ? $"The range runs backward, from {Plain.Number(from)} down to {Plain.Number(to)}, so it is empty. Put the "
                + $"lower end first: {Forms}."
            : step <= 0 ? "The step must be positive, as in FROM:STEP:TO."
            : count > Sweep.MostPoints
                ? $"The range has {Plain.Number(count, 9)} points; the limit is {Sweep.MostPoints:N0}. Take a "
                + "longer step, as in FROM:STEP:TO."
            : null;

        // A range that passes through 0 meets it exactly.
        double Value(int index) =>
            index > 0 && Math.Abs(from + (index * step)) <= Rounding * step ? 0 : from + (index * step);
        return fault is null
            ? [.. Enumerable.Range(0, (int)count).Select(index => Spell(Value(index)))]
            : throw new InputException(given.Place, fault);
    }
}
