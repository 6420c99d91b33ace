using Tomlyn;
using Tomlyn.Parsing;
using Tomlyn.Syntax;

namespace Fvrl.Cli.Input;

/// <summary>
/// TOML lets a table be defined only once, by a [header] or by dotted keys. Tomlyn's events do not show a breach of
/// that, and its syntax tree does. The tree is slow, so it is built only for a text that has such a header.
/// </summary>
internal static class TomlHeaders
{
    public static void Check(SourceText source)
    {
        if (!HasHeader(source.Text))
        {
            return;
        }

        var options = new TomlSerializerOptions { MaxDepth = SourceText.MostNesting + 1 };
        DocumentSyntax document = SyntaxParser.Parse(source.Text, options, source.Path, validate: true);
        if (document.Diagnostics.FirstOrDefault(found => found.Kind == DiagnosticMessageKind.Error) is { } error)
        {
            TextPosition at = error.Span.Start;
            throw source.Error(
                at.Line + 1,
                at.Column + 1,
                $"{Plain.Quote(source.Text.Split('\n').ElementAtOrDefault(at.Line)?.Trim() ?? "")} is not valid TOML: "
                + "its table is given twice. Put all of a table's keys in one place, or write [[name]] before each of "
                + "several.");
        }
    }

    private static bool HasHeader(string text)
    {
        foreach (ReadOnlySpan<char> line in text.AsSpan().EnumerateLines())
        {
            if (line.TrimStart() is ['[', not '[', ..])
            {
                return true;
            }
        }

        return false;
    }
}
