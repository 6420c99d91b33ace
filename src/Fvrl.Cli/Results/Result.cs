using System.Text;
using System.Text.Json.Nodes;
using Fvrl.Running;

namespace Fvrl.Cli.Results;

/// <summary>What a command found. The terminal, the JSON, the CSV and the report are all made from it.</summary>
/// <param name="title">The summary's first line.</param>
internal class Result(string title)
{
    private readonly List<string[]> lines = [];
    private readonly List<Table> shown = [];

    public string Title => title;

    public RunStatus Status { get; set; }

    /// <summary>The name of the main answer, such as "blocking", where there is one.</summary>
    public string? Quantity { get; set; }

    public long Events { get; set; }

    public List<string> Warnings { get; } = [];

    /// <summary>Makes the exit code 1.</summary>
    public bool FoundDifference { get; set; }

    /// <summary>The command's own part of the JSON.</summary>
    public JsonObject Fields { get; } = [];

    /// <summary>What a .csv file gets. If null, it gets one row of the fields that are single values.</summary>
    public Table? Table { get; set; }

    /// <summary>The tables below the summary's lines.</summary>
    public IReadOnlyList<Table> Shown => shown;

    /// <summary>Sets a field to anything that <see cref="ResultJson.From"/> takes.</summary>
    public Result Set(string name, object? value)
    {
        Fields[name] = ResultJson.From(value);
        return this;
    }

    /// <summary>Adds a line to the summary. The text is shown as it is, never as markup.</summary>
    public Result Say(string label, string text)
    {
        lines.Add([Plain.Text(label), Plain.Text(text.Replace('\t', ' '))]);
        return this;
    }

    /// <summary>Adds a table below the summary's lines.</summary>
    public Result Show(Table table)
    {
        shown.Add(table);
        return this;
    }

    /// <summary>The summary's labels and texts, with the status last.</summary>
    public List<string[]> Lines(double seconds)
    {
        string work = Events == 0 ? "" : $", after {Plain.Count(Events)} events in {seconds:0.0#} s";
        return [.. lines, ["status", ResultJson.Name(Status) + work]];
    }

    public string ToSummary(double seconds)
    {
        List<string[]> all = Lines(seconds);
        int width = 0;
        all.ForEach(line => width = Math.Max(width, line[0].Length));
        var text = new StringBuilder(Plain.Text(title)).Append('\n');
        all.ForEach(line => text.Append("  ").Append(line[0].PadRight(width + 2)).Append(line[1]).Append('\n'));
        shown.ForEach(table => text.Append('\n').Append(table.ToText()));
        return text.ToString();
    }

    public string ToCsv() => (Table ?? SingleRow()).ToCsv();

    /// <summary>The status, the fields that are single values, and the events, as a table's row has them.</summary>
    public List<(string Name, object? Value)> Cells()
    {
        List<(string Name, object? Value)> cells = [("status", Status)];
        foreach ((string name, JsonNode? value) in Fields)
        {
            cells.AddRange(
                name == "interval" ? [("low", value?[0]), ("high", value?[1])]
                : value is null or JsonValue ? [(name, value)]
                : []);
        }

        cells.Add(("events", Events));
        return cells;
    }

    private Table SingleRow()
    {
        List<(string Name, object? Value)> cells = Cells();
        return new Table([.. cells.Select(cell => cell.Name)]).Add([.. cells.Select(cell => cell.Value)]);
    }
}
