using System.Globalization;

namespace Fvrl.Cli.Families;

/// <summary>The names of stations, links and classes, which are matched as keys are.</summary>
internal static class Names
{
    /// <summary>Each table's name, which must be there and be its own.</summary>
    public static string[] Read(IReadOnlyList<TomlSection> tables, string thing)
    {
        string[] names = [.. tables.Select(table => table.Text("name"))];
        int again = Enumerable.Range(0, names.Length).FirstOrDefault(
            i => names[..i].Any(earlier => Spelling.Fold(earlier) == Spelling.Fold(names[i])), -1);
        return again < 0 ? names : throw tables[again].Error(
            "name", $"Two {thing}s are named {Plain.Quote(names[again])}. Give each its own name.");
    }

    /// <summary>The place of the one with a name.</summary>
    public static int Find(IReadOnlyList<string?> names, string name, string thing, Func<string, InputException> error)
    {
        int[] found = [.. Enumerable.Range(0, names.Count)
            .Where(i => names[i] is { } own && Spelling.Fold(own) == Spelling.Fold(name))];
        return found is [var only] ? only : throw error(found.Length > 1
            ? $"More than one {thing} is named {Plain.Quote(name)}. Give its number, from 1."
            : $"There is no {thing} named {Plain.Quote(name)}."
                + (names.Any(own => own is not null) ? Spelling.Advise(name, names.OfType<string>()) : ""));
    }

    /// <summary>The same for an option, which may also give a number from 1.</summary>
    public static int Pick(IReadOnlyList<string?> names, string name, string thing) =>
        !names.Contains(name) && int.TryParse(name, CultureInfo.InvariantCulture, out int number)
        && number >= 1 && number <= names.Count
            ? number - 1
            : Find(names, name, thing, message => new InputException(
                $"--{thing}: {message} A number from 1 to {names.Count} also picks one."));
}
