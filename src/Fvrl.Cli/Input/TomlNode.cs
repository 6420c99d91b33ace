namespace Fvrl.Cli.Input;

/// <summary>A value in a TOML file or from --set, with where it was written.</summary>
internal abstract class TomlNode(Place place)
{
    public Place Place => place;

    /// <summary>A node that an override may change without changing this one.</summary>
    public abstract TomlNode Copy();
}

/// <summary>A number, a word or a truth value, as text: quoting a number makes no difference.</summary>
internal sealed class TomlScalar(Place place, string text) : TomlNode(place)
{
    public string Text => text;

    public override TomlScalar Copy() => this;
}

internal sealed class TomlList(Place place) : TomlNode(place)
{
    public List<TomlNode> Items { get; private init; } = [];

    public override TomlList Copy() => new(Place) { Items = Items.ConvertAll(item => item.Copy()) };
}

/// <summary>A key as it was written, and its value.</summary>
internal sealed record TomlEntry(string Key, Place Place, TomlNode Value);

internal sealed class TomlMap(Place place) : TomlNode(place)
{
    /// <summary>By folded key.</summary>
    public Dictionary<string, TomlEntry> Entries { get; private init; } = [];

    public override TomlMap Copy() => new(Place)
    {
        Entries = Entries.ToDictionary(pair => pair.Key, pair => pair.Value with { Value = pair.Value.Value.Copy() }),
    };

    public TomlNode? Find(string key) => Entries.GetValueOrDefault(Spelling.Fold(key))?.Value;

    public T Set<T>(string key, Place place, T value)
        where T : TomlNode
    {
        Entries[Spelling.Fold(key)] = new TomlEntry(key, place, value);
        return value;
    }
}
