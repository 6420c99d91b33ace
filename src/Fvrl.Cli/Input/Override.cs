using System.Globalization;

namespace Fvrl.Cli.Input;

/// <summary>One KEY=VALUE from --set or --const.</summary>
internal sealed record Override(string Key, string Value, Place Place)
{
    public static Override Parse(string option, string text) =>
        text.Split('=', 2, StringSplitOptions.TrimEntries) is [{ Length: > 0 } key, { Length: > 0 } value]
            ? new Override(key, value, new Place($"{option} {Plain.Shorten(text, 60)}"))
            : throw new InputException($"{option} is given {Plain.Quote(text)}; it needs KEY=VALUE, as in capacity=20."
                + (text.Length > 0 && char.IsAsciiDigit(text[0]) ? " " + Numerals.CommaAdvice : ""));

    /// <summary>
    /// Reads A=1,B=2. A comma inside brackets or quotes belongs to a value, and so does one that no KEY= follows.
    /// </summary>
    public static IEnumerable<Override> ParseAll(string option, string text)
    {
        List<string> pairs = [];
        foreach (string piece in SplitOutsideBrackets(text).Where(piece => !string.IsNullOrWhiteSpace(piece)))
        {
            if (pairs.Count == 0 || piece.Contains('=', StringComparison.Ordinal))
            {
                pairs.Add(piece);
            }
            else
            {
                pairs[^1] += $",{piece}";
            }
        }

        return [.. pairs.DefaultIfEmpty(text).Select(pair => Parse(option, pair))];
    }

    /// <summary>
    /// Sets the key. In a dotted one, a list's item goes by its number, counted from 1, or by its name.
    /// </summary>
    public void ApplyTo(TomlMap root)
    {
        string[] path =
            Key.Split(['.', '[', ']'], StringSplitOptions.RemoveEmptyEntries | StringSplitOptions.TrimEntries);
        TomlNode node = root;
        for (int i = 0; i < path.Length - 1; i++)
        {
            node = node switch
            {
                TomlList list => list.Items[Pick(list, path[i - 1], path[i])],
                TomlMap map when map.Find(path[i]) is { } inner and not TomlScalar => inner,
                TomlMap map => map.Set(path[i], Place, new TomlMap(Place)),
                _ => throw new InputException(Place, $"{Plain.Quote(path[i - 1])} has no parts."),
            };
        }

        TomlNode value = Value[0] is '{' or '[' or '"' or '\''
            ? TomlTree.ParseValue(Value, Place)
            : new TomlScalar(Place, Value);
        switch (node)
        {
            case TomlList list:
                list.Items[Pick(list, path[^2], path[^1])] = value;
                break;
            case TomlMap map when path.Length > 0:
                map.Set(path[^1], Place, value);
                break;
            default:
                throw new InputException(Place, $"There is no key {Plain.Quote(Key)}.");
        }
    }

    /// <summary>The pieces between the commas that are in no brackets or quotes.</summary>
    public static IEnumerable<string> SplitOutsideBrackets(string text)
    {
        int start = 0, depth = 0;
        char? quote = null;
        for (int i = 0; i < text.Length; i++)
        {
            char next = text[i];
            if (quote is not null)
            {
                i += next == '\\' && quote == '"' ? 1 : 0;
                quote = next == quote ? null : quote;
            }
            else if (next is '"' or '\'' && (i == 0 || !char.IsLetterOrDigit(text[i - 1])))
            {
                quote = next;
            }
            else if (next == ',' && depth == 0)
            {
                yield return text[start..i];
                start = i + 1;
            }
            else
            {
                depth += next is '[' or '{' or '(' ? 1 : next is ']' or '}' or ')' ? -1 : 0;
            }
        }

        yield return text[start..];
    }

    private int Pick(TomlList list, string listName, string item)
    {
        if (int.TryParse(item, CultureInfo.InvariantCulture, out int number) && number >= 1
            && number <= list.Items.Count)
        {
            return number - 1;
        }

        bool IsNamed(TomlNode node) =>
            (node as TomlMap)?.Find("name") is TomlScalar name && Spelling.Fold(name.Text) == Spelling.Fold(item);
        return list.Items.Count(IsNamed) == 1 ? list.Items.FindIndex(IsNamed) : throw new InputException(
            Place,
            $"{Plain.Quote(item)} does not pick one {listName}. Give its name, or its number from 1 to "
            + $"{list.Items.Count}, as in {listName}.1.KEY=VALUE.");
    }
}
