using System.Globalization;
using Tomlyn;
using Tomlyn.Parsing;

namespace Fvrl.Cli.Input;

/// <summary>
/// Builds nodes that know their place from Tomlyn's stream of events, which is many times quicker and smaller than its
/// syntax tree. A table or list that a header or a dotted key opens has no span, and may be opened again later.
/// </summary>
internal sealed class TomlTree
{
    private readonly string text;
    private readonly Func<int, int, Place> locate;
    private readonly TomlParser parser;

    // What was written inline is complete, and is not among these.
    private readonly HashSet<TomlNode> opened = [];

    private TomlTree(string text, Func<int, int, Place> locate)
    {
        (this.text, this.locate) = (text, locate);
        parser = TomlParser.Create(text, new TomlSerializerOptions { MaxDepth = SourceText.MostNesting + 1 });
    }

    private TomlParseEventKind Kind => parser.Current.Kind;

    private Place Here => locate(parser.Current.Line, parser.Current.Column);

    public static TomlMap Parse(SourceText source)
    {
        TomlMap root = Parse(source.Text, (line, column) => new Place(source.Path, line, column));
        TomlHeaders.Check(source);
        return root;
    }

    /// <summary>Parses one value, such as a list or an inline table, all of which is at one place.</summary>
    public static TomlNode ParseValue(string text, Place place) =>
        Parse($"value = {text}", (_, _) => place).Find("value")!;

    private static TomlMap Parse(string text, Func<int, int, Place> locate)
    {
        try
        {
            var tree = new TomlTree(text, locate);
            while (tree.Next() != TomlParseEventKind.StartTable)
            {
            }

            tree.Next();
            return tree.Fill(new TomlMap(locate(1, 1)), 0, null);
        }
        catch (TomlException exception)
        {
            string cause = exception.Diagnostics.Count > 0 ? exception.Diagnostics[0].Message : exception.Message;
            throw new InputException(
                locate(exception.Line ?? 1, exception.Column ?? 1),
                TomlAdvice.Explain(text, exception.Offset ?? 0, cause));
        }
    }

    private TomlParseEventKind Next() => parser.MoveNext() ? Kind : throw new TomlException("The file ends too soon.");

    // Reads from a table's first key to its end. `again` names a table that was opened before.
    private TomlMap Fill(TomlMap table, int depth, string? again)
    {
        for (; Kind == TomlParseEventKind.PropertyName; Next())
        {
            (string name, Place place) = (parser.GetPropertyName(), Here);
            Next();
            TomlNode? earlier = table.Find(name);
            bool isReopened = parser.Current.Span is null
                && earlier is not null && opened.Contains(earlier)
                && (earlier, Kind) is (TomlMap, TomlParseEventKind.StartTable)
                    or (TomlList, TomlParseEventKind.StartArray or TomlParseEventKind.StartTable);
            if (earlier is not null && !isReopened)
            {
                string remedy = again is null
                    ? "Remove one."
                    : $"Remove one, or write [[{again}]] before each of several.";
                throw new InputException(
                    place, $"{Plain.Quote(name)} is given twice; it is also on line {earlier.Place.Line}. {remedy}");
            }

            if (earlier is TomlList { Items: [.., var last] } && Kind == TomlParseEventKind.StartTable)
            {
                // A header such as [class.cost] leads into the list's last table.
                Read(last, name, place, depth + 1);
                continue;
            }

            bool isInline = parser.Current.Span is not null;
            TomlNode value = table.Set(name, place, Read(earlier, name, place, depth + 1));
            if (!isInline)
            {
                opened.Add(value);
            }
        }

        return table;
    }

    // Reads the value that starts at the current event, and stops on its last.
    private TomlNode Read(TomlNode? earlier, string name, Place? header, int depth)
    {
        Place? place = parser.Current.Span is null ? header : Here;
        if (depth > SourceText.MostNesting)
        {
            throw new InputException(place ?? Here, TomlAdvice.TooDeep);
        }

        switch (Kind)
        {
            case TomlParseEventKind.StartTable:
                Next();
                return Fill(earlier as TomlMap ?? new TomlMap(place ?? Here), depth, earlier is null ? null : name);
            case TomlParseEventKind.StartArray:
                TomlList list = earlier as TomlList ?? new TomlList(place ?? Here);
                while (Next() != TomlParseEventKind.EndArray)
                {
                    list.Items.Add(Read(null, name, null, depth + 1));
                }

                return list;
            default:
                return new TomlScalar(place ?? Here, Scalar(parser.Current));
        }
    }

    private string Scalar(TomlParseEvent value) => value.Kind switch
    {
        TomlParseEventKind.String => parser.GetString(),
        TomlParseEventKind.Integer => value.GetInt64().ToString(CultureInfo.InvariantCulture),
        TomlParseEventKind.Float when !double.IsFinite(value.GetDouble()) =>
            value.GetDouble().ToString(CultureInfo.InvariantCulture),
        _ => text.Substring(value.Span!.Value.Offset, value.Span.Value.Length),
    };
}
