using System.Text.Json.Nodes;

namespace Fvrl.Cli.Input;

/// <summary>
/// Reads the keys of one table. Each read checks the value and copies it, or its default, to <see cref="Resolved"/>. A
/// key that nothing asks for is refused afterwards, so ask for every key that the table may have. Ask in lower case.
/// </summary>
/// <param name="table">The table.</param>
/// <param name="title">Such as "class 2"; empty for the file itself.</param>
internal sealed class TomlSection(TomlMap table, string title)
{
    private readonly List<string> asked = [];
    private readonly List<TomlSection> inner = [];

    /// <summary>What has been read, with the defaults filled in.</summary>
    public JsonObject Resolved { get; } = [];

    /// <summary>The paths of the keys that were filled in, as --set spells them.</summary>
    public IEnumerable<string> DefaultKeys => Resolved.Select(pair => pair.Key).Where(key => table.Find(key) is null)
        .Select(key => $"{Path}.{key}".TrimStart('.'))
        .Concat(inner.SelectMany(section => section.DefaultKeys));

    /// <summary>The keys as they were written, for a table whose keys are the user's own names.</summary>
    public IEnumerable<string> Keys => table.Entries.Values.Select(entry => entry.Key);

    private string Where => title.Length == 0 ? "" : $" in {title}";

    public bool Has(string key) => Find(key) is not null;

    public bool IsTable(string key) => Find(key) is TomlMap;

    /// <summary>A number, which is required unless there is a fallback.</summary>
    public double Number(string key, Bounds bounds, double? fallback = null) =>
        OptionalNumber(key, bounds) ?? Keep(key, fallback ?? throw Missing(key));

    public double? OptionalNumber(string key, Bounds bounds) =>
        Has(key) ? Keep(key, Read(key, text => bounds.Check(Numerals.Number(text)))) : null;

    /// <summary>A whole number, which is required unless there is a fallback.</summary>
    public int Integer(string key, int least, int most, int? fallback = null) =>
        OptionalInteger(key, least, most) ?? Keep(key, fallback ?? throw Missing(key));

    public int? OptionalInteger(string key, int least, int most) =>
        Has(key) ? Keep(key, (int)Read(key, text => Numerals.Integer(text, least, most))) : null;

    /// <summary>Text, which is required unless there is a fallback. A number is taken as its digits.</summary>
    public string Text(string key, string? fallback = null) =>
        OptionalText(key) ?? Keep(key, fallback ?? throw Missing(key));

    public string? OptionalText(string key) => Has(key) ? Keep(key, Read(key, text => text)) : null;

    /// <summary>One of some words, returned as it is spelt there.</summary>
    public string Choice(string key, string[] choices, string? fallback = null) => Keep(
        key,
        Has(key) ? Read(key, text => Spelling.Choose(text, choices))
        : fallback ?? throw Missing(key, $" Choose from: {string.Join(", ", choices)}."));

    public bool Flag(string key, bool fallback = false) =>
        Keep(key, Has(key) ? Read(key, text => Spelling.Choose(text, ["true", "false"])) == "true" : fallback);

    /// <summary>A list of numbers, or null if the key is absent.</summary>
    public double[]? Numbers(string key, Bounds bounds) => List(key, text => bounds.Check(Numerals.Number(text)));

    /// <summary>A list of words, or null if the key is absent.</summary>
    public string[]? Texts(string key) => List(key, text => text);

    /// <summary>An inner table, or null if the key is absent. Ask for it once.</summary>
    public TomlSection? Section(string key)
    {
        TomlSection? section = Find(key) is { } node ? Open(node, key) : null;
        if (section is not null)
        {
            Resolved[key] = section.Resolved;
        }

        return section;
    }

    /// <summary>A list of tables, written as [[key]] or inline. Ask for it once.</summary>
    public IReadOnlyList<TomlSection> Sections(string key, int least = 1, int most = int.MaxValue)
    {
        List<TomlNode> items = Items(key);
        if (items.Count < least || items.Count > most)
        {
            throw !Has(key) ? Missing(key, $" Write [[{key}]] before the keys of each.") : Error(
                key,
                $"'{key}' has {items.Count} entries; "
                + $"{(items.Count < least ? $"it needs {least}" : $"the limit is {most}")}.");
        }

        List<TomlSection> sections = [.. items.Select((item, index) => Open(item, $"{key} {index + 1}"))];
        Resolved[key] = new JsonArray([.. sections.Select(section => section.Resolved)]);
        return sections;
    }

    /// <summary>An error at a key's value, or at the table if the key is absent.</summary>
    public InputException Error(string key, string message) => new(Find(key)?.Place ?? table.Place, message);

    /// <summary>The error for a key that is needed.</summary>
    public InputException Missing(string key, string advice = " Add it.") =>
        Error($"The key '{key}' is missing{Where}.{advice}");

    /// <summary>An error at the table.</summary>
    public InputException Error(string message) => new(table.Place, message);

    /// <summary>
    /// The error for the first key that nothing asked for. After a reading that stopped early, only a key that looks
    /// like a mistyping of an absent one is known to be wrong.
    /// </summary>
    public InputException? FindUnknownKey(bool slipsOnly)
    {
        foreach ((string key, TomlEntry entry) in table.Entries)
        {
            if (!asked.Contains(key)
                && (!slipsOnly
                    || asked.Exists(known => !table.Entries.ContainsKey(known) && IsMeant(key, known))))
            {
                string advice = inner.Find(section => section.asked.Contains(key)) is { } owner
                    ? $" It belongs{owner.Where}; --set reaches it as {owner.Path}.{key}."
                    : RateAdvice.For(entry, asked) ?? Spelling.Advise(key, asked);
                return new InputException(
                    entry.Place, $"The key {Plain.Quote(entry.Key)} is not known{Where}.{advice}");
            }
        }

        return inner.Select(section => section.FindUnknownKey(slipsOnly)).FirstOrDefault(error => error is not null);
    }

    private static bool IsMeant(string key, string known) =>
        Spelling.IsSlip(key, known) || RateAdvice.IsTimeFor(key, known);

    private string Path => title.Replace(' ', '.');

    private TomlNode? Find(string key)
    {
        string folded = Spelling.Fold(key);
        if (!asked.Contains(folded))
        {
            asked.Add(folded);
        }

        return table.Find(key);
    }

    private T Keep<T>(string key, T value)
    {
        Resolved[key] = ResultJson.From(value);
        return value;
    }

    private T Read<T>(string key, Func<string, T> parse) => Read(key, Find(key)!, parse);

    private T Read<T>(string key, TomlNode node, Func<string, T> parse)
    {
        try
        {
            return parse(
                (node as TomlScalar)?.Text ?? throw new FormatException("must be one value, not a list or a table."));
        }
        catch (FormatException exception)
        {
            throw new InputException(node.Place, $"{key}{Where} {exception.Message}");
        }
    }

    // One item may stand for a list of one.
    private List<TomlNode> Items(string key) => Find(key) is { } node ? (node as TomlList)?.Items ?? [node] : [];

    private T[]? List<T>(string key, Func<string, T> parse) =>
        Has(key) ? Keep(key, Items(key).Select(item => Read(key, item, parse)).ToArray()) : null;

    private TomlSection Open(TomlNode node, string name)
    {
        inner.Add(node is TomlMap map
            ? new TomlSection(map, $"{title} {name}".TrimStart())
            : throw new InputException(node.Place, $"{name}{Where} must be a table, as in {{ key = value }}."));
        return inner[^1];
    }
}
