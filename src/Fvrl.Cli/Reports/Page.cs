using System.Net;
using System.Text;
using System.Text.RegularExpressions;

namespace Fvrl.Cli.Reports;

/// <summary>
/// A self-contained HTML page, built from the top down. Everything given to it is text, never markup; it has no script,
/// and its policy forbids any request.
/// </summary>
internal sealed partial class Page(string title)
{
    private const int MostRows = 300;
    private const string Policy = "default-src 'none'; style-src 'unsafe-inline'; img-src data:";

    private const string Style = """
        body { font: 16px/1.5 Helvetica, Arial, sans-serif; color: #222; background: #fff;
            max-width: 800px; margin: 2em auto; padding: 0 1em; overflow-wrap: anywhere; }
        h1 { font-size: 1.6em; }
        h2 { font-size: 1.25em; margin-top: 2em; border-bottom: 1px solid #ddd; }
        figure { margin: 2em 0; break-inside: avoid; }
        figcaption { font-weight: bold; }
        svg { width: 100%; height: auto; }
        .scroll { overflow-x: auto; margin: 1em 0; }
        table { border-collapse: collapse; font-variant-numeric: tabular-nums; }
        th, td { text-align: left; vertical-align: top; padding: .2em 1em .2em 0; }
        th { overflow-wrap: normal; }
        table:not(.data) th { min-width: 7.5em; }
        .whole { white-space: nowrap; }
        .data { font-size: .88em; }
        .data td { border-top: 1px solid #e4e4e4; overflow-wrap: normal; }
        pre { background: #f4f4f4; padding: .8em; white-space: pre-wrap; font-size: .88em; }
        .warning { background: #fff4e0; border-left: 4px solid #d55e00; padding: .5em .8em; }
        .note, .legend { font-size: .88em; color: #444; margin: .3em 0; }
        .legend { text-align: center; }
        .legend span { display: inline-block; margin: 0 .7em; }
        .legend i { display: inline-block; width: 22px; margin-right: .4em; vertical-align: middle; }
        i.line { border-top: 2px solid; }
        i.dashes { border-top: 2px dashed; }
        i.area { height: 11px; background: currentColor; opacity: .5; }
        .legend i.points { width: 7px; height: 7px; border-radius: 50%; background: currentColor; }
        """;

    private readonly StringBuilder body = new();
    private int figures;

    public Page Heading(string text) => Add($"<h2>{Escape(text)}</h2>");

    public Page Text(string text) => Add($"<p>{Escape(text)}</p>");

    public Page Warning(string text) => Add($"<p class=\"warning\">{Escape(text)}</p>");

    /// <summary>Text in a fixed-width box, with its line breaks.</summary>
    public Page Code(string text) => Add($"<pre>{string.Join('\t', text.Split('\t').Select(Escape))}</pre>");

    /// <summary>Labels, each with its text.</summary>
    public Page Facts(IEnumerable<(string Label, string Text)> facts) => Add("<table>"
        + string.Concat(facts.Select(fact => $"<tr><th>{Cell(fact.Label)}</th><td>{Cell(fact.Text)}</td></tr>"))
        + "</table>");

    /// <summary>A table. A long one is cut short, and offered whole as CSV.</summary>
    public Page Table(Table table)
    {
        static string Row(string tag, IEnumerable<object?> cells) =>
            $"<tr>{string.Concat(cells.Select(cell => $"<{tag}>{Cell(Results.Table.Show(cell))}</{tag}>"))}</tr>\n";
        string rows = string.Concat(table.Rows.Take(MostRows).Select(row => Row("td", row)));
        Add($"<div class=\"scroll\"><table class=\"data\">{Row("th", table.Columns)}{rows}</table></div>");
        return table.Rows.Count > MostRows
            ? Text($"These are the first {MostRows} of {table.Rows.Count} rows.").Download("table.csv", table)
            : this;
    }

    /// <summary>A link that saves a table as CSV. The data are in the page.</summary>
    public Page Download(string fileName, Table table) => Add(
        $"<p class=\"note\">Data: <a download=\"{Escape(fileName)}\" href=\"data:text/csv;charset=utf-8;base64,"
        + $"{Convert.ToBase64String(Encoding.UTF8.GetBytes(table.ToCsv()))}\">{Escape(fileName)}</a></p>");

    public Page Plot(Plot plot)
    {
        var chart = new Chart(plot);
        string id = $"figure-{++figures}";
        IEnumerable<string> legend = chart.Legend.Select(entry =>
            $"<span><i class=\"{Swatch(entry.Mark)}\" style=\"color:{entry.Colour}\"></i>{Escape(entry.Name)}</span>");
        Add($"<figure><figcaption id=\"{id}\">{Escape(plot.Title)}</figcaption>\n{chart.ToSvg(id)}");
        Add($"<p class=\"legend\">{string.Concat(legend)}</p>");
        return Add((plot.Note is null ? "" : $"<p class=\"note\">{Escape(plot.Note)}</p>") + "</figure>");
    }

    public string ToHtml() => $"""
        <!DOCTYPE html>
        <html lang="en">
        <head>
        <meta charset="utf-8">
        <meta http-equiv="Content-Security-Policy" content="{Policy}">
        <meta name="viewport" content="width=device-width, initial-scale=1">
        <link rel="icon" href="data:,">
        <title>{Escape(title)}</title>
        <style>
        {Style}
        </style>
        </head>
        <body>
        <h1>{Escape(title)}</h1>
        {body}</body>
        </html>

        """;

    private static string Escape(string text) => WebUtility.HtmlEncode(Plain.Lines(text));

    // A browser may break a line after any hyphen, which would part 1.4e-7 from its exponent.
    private static string Cell(string text) => Hyphenated().Replace(Escape(text), "<span class=\"whole\">$0</span>");

    [GeneratedRegex(@"\b[\w.]{1,16}(-\w{1,16}){1,2}\b")]
    private static partial Regex Hyphenated();

    private static string Swatch(Mark mark) => mark switch
    {
        Mark.Line or Mark.Intervals => "line",
        Mark.Dashes or Mark.Level or Mark.Upright => "dashes",
        Mark.Points => "points",
        _ => "area",
    };

    private Page Add(string html)
    {
        body.Append(html).Append('\n');
        return this;
    }
}
