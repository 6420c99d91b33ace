using Tomlyn;
using Tomlyn.Parsing;
using Tomlyn.Syntax;

namespace Fvrl.Cli.Input;

/// <summary>
/// TOML lets a table be defined only once, by a header or by dotted keys. Tomlyn's events do not show a breach of that,
/// and its syntax tree does. The tree is slow, so it is not built where every header is a plain [[name]].
/// </summary>
internal static class TomlHeaders
{
    private enum Origin
    {
        /// <summary>It has only been passed through, on the way to a deeper header.</summary>
        Implied,
        Header,
        ListHeader,
        DottedKey,
    }

    /// <summary>Throws for a table that is defined twice. The text must be free of syntax errors.</summary>
    public static void Check(SourceText source)
    {
        if (HasOnlyPlainHeaders(source.Text))
        {
            return;
        }

        var options = new TomlSerializerOptions { MaxDepth = SourceText.MostNesting + 1 };
        DocumentSyntax document = SyntaxParser.Parse(source.Text, options, source.Path, validate: false);
        var root = new Definition();
        DefineByKeys(root, document.KeyValues, source);
        foreach (TableSyntaxBase section in document.Tables)
        {
            Definition table = Names(section.Name!).Aggregate(root, (outer, name) => outer.Inner(name));
            Origin origin = section is TableArraySyntax ? Origin.ListHeader : Origin.Header;
            bool isNew = table.Origin == Origin.Implied && (origin == Origin.Header || table.Tables.Count == 0);
            if (origin == Origin.ListHeader && table.Origin == Origin.ListHeader)
            {
                table.Tables.Clear();
            }
            else if (!isNew)
            {
                throw Twice(source, section.Name!);
            }

            table.Origin = origin;
            DefineByKeys(table, section.Items, source);
        }
    }

    private static void DefineByKeys(Definition section, IEnumerable<KeyValueSyntax> pairs, SourceText source)
    {
        foreach (KeySyntax key in pairs.Select(pair => pair.Key!))
        {
            Definition table = section;
            foreach (string name in Names(key).SkipLast(1))
            {
                table = table.Inner(name);
                table.Origin = table.Origin is Origin.Implied or Origin.DottedKey
                    ? Origin.DottedKey
                    : throw Twice(source, key);
            }
        }
    }

    private static IEnumerable<string> Names(KeySyntax key) => key.DotKeys.Select(part => part.Key).Prepend(key.Key)
        .Select(name => Spelling.Fold((name as StringValueSyntax)?.Value ?? (name as BareKeySyntax)?.Key?.Text ?? ""));

    private static InputException Twice(SourceText source, KeySyntax key) => source.Error(
        key.Span.Start.Line + 1,
        key.Span.Start.Column + 1,
        $"{Plain.Quote(string.Join('.', Names(key)))} defines a table twice. Put all of a table's keys in one place, "
        + "or write [[name]] before each of several.");

    private static bool HasOnlyPlainHeaders(string text)
    {
        foreach (ReadOnlySpan<char> line in text.AsSpan().EnumerateLines())
        {
            if (line.TrimStart() is ['[', var second, .. var rest] && (second != '[' || rest.Contains('.')))
            {
                return false;
            }
        }

        return true;
    }

    /// <summary>A table, or the last of a list of them.</summary>
    private sealed class Definition
    {
        public Origin Origin { get; set; }

        public Dictionary<string, Definition> Tables { get; } = [];

        public Definition Inner(string name) => Tables.GetValueOrDefault(name) ?? (Tables[name] = new Definition());
    }
}
