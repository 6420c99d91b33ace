using System.Text;
using System.Text.Json.Nodes;

namespace Fvrl.Cli.Reports;

/// <summary>
/// Draws one command's plots from its JSON record. Implementing it is enough to add them to --report.
/// </summary>
internal interface IDrawing
{
    string Command { get; }

    void Draw(JsonObject record, Page page);
}

/// <summary>The page that --report writes: the summary, the command's plots, and how to repeat it.</summary>
internal static class Report
{
    private const int MostModelLines = 200, LongestLine = 1000;

    public static string Html(Result result, string json, Invocation call)
    {
        // Drawn from the record's text, the plots show just what a reader of the JSON would find.
        JsonObject record = JsonNode.Parse(json)!.AsObject();
        Page page =
            new Page(result.Title).Facts(result.Lines(record.Number("seconds")).Select(line => (line[0], line[1])));
        result.Warnings.ForEach(warning => page.Warning(warning));
        if (result is not NoAnswer)
        {
            Array.Find(Parts<IDrawing>.All, drawing => drawing.Command == call.Command.Name)?.Draw(record, page);
        }

        (result as DrawnResult)?.Draw(page);
        foreach (Table table in result.Shown)
        {
            page.Table(table);
        }

        page.Heading("To repeat it").Code($"fvrl {string.Join(' ', call.RepeatingArguments.Select(ForShell))}");
        (string, string)[] settings = [.. Listing(record["settings"], "")];
        page.Text($"Made by fvrl {Release.Version}{(settings.Length > 0 ? ", with these settings:" : ".")}")
            .Facts(settings);
        if (record["model"] is { } model)
        {
            ListModel(model, record["settings"], page);
        }

        return page.ToHtml();
    }

    /// <summary>A field as a number, or NaN if it is not one.</summary>
    public static double Number(this JsonNode? node, string name) => Number((node as JsonObject)?[name]);

    public static double Number(this JsonNode? node) =>
        node is JsonValue value && value.TryGetValue(out double number) ? number : double.NaN;

    /// <summary>The items of a field that is a list, and otherwise none.</summary>
    public static JsonNode?[] Items(this JsonNode? node, string name) =>
        [.. (node as JsonObject)?[name] as JsonArray ?? []];

    /// <summary>One numeric field of each item.</summary>
    public static double[] Column(this JsonNode?[] items, string name) =>
        Array.ConvertAll(items, item => item.Number(name));

    private static void ListModel(JsonNode model, JsonNode? settings, Page page)
    {
        page.Heading("The model");
        if ((settings?["sweep"] ?? settings?["vary"]) is JsonObject { Count: > 0 } varied)
        {
            page.Text($"The run varies {string.Join(", ", varied.Select(pair => pair.Key))}. "
                + "This is the model at one point, which need not be the answer.");
        }

        (string, string)[] lines = [.. Listing(model, "").Take(MostModelLines + 1)];
        page.Facts(lines.Take(MostModelLines));
        if (lines.Length > MostModelLines)
        {
            page.Text($"These are its first {MostModelLines} entries.");
        }
    }

    private static string ForShell(string word) =>
        word.Length > 0 && word.All(c => char.IsLetterOrDigit(c) || "-_./=,:%+".Contains(c, StringComparison.Ordinal))
            ? word
            : $"'{string.Concat(word.Select(WithinQuotes))}'";

    // A character that may not stand in the page is left for the shell to make.
    private static string WithinQuotes(char c) => c switch
    {
        '\'' => @"'\''",
        not ('\t' or '\n') when Plain.IsSteering(c) =>
            $"'\"$(printf '{string.Concat(Encoding.UTF8.GetBytes([c]).Select(Octal))}')\"'",
        _ => c.ToString(),
    };

    private static string Octal(byte value) => "\\" + Convert.ToString(value, 8).PadLeft(3, '0');

    // A line for each key, and for each table in a list.
    private static IEnumerable<(string Label, string Text)> Listing(JsonNode? node, string label) => node switch
    {
        JsonObject { Count: 0 } => [],
        JsonObject keys when label.Length == 0 => keys.SelectMany(pair => Listing(pair.Value, pair.Key)),
        JsonArray and [JsonObject, ..] =>
            node.AsArray().Select((item, index) => ($"{label} {index + 1}", Inline(item))),
        _ => [(label, Inline(node))],
    };

    private static string Inline(JsonNode? node) => Plain.Shorten(
        node switch
        {
            null => "none",
            JsonObject keys => string.Join(", ", keys.Select(pair => $"{pair.Key} = {Inline(pair.Value)}")),
            JsonArray items => $"[{string.Join(", ", items.Select(Inline))}]",
            _ => node.ToString(),
        },
        LongestLine);
}
