using System.Text.Json.Nodes;

namespace Fvrl.Cli.Rows;

/// <summary>Rows as the terminal, the JSON and the CSV show them.</summary>
/// <param name="Keys">The keys of each row's point.</param>
/// <param name="Rows">In the order that they are shown in.</param>
internal sealed record RowTable(string[] Keys, IReadOnlyList<ResultRow> Rows)
{
    // The rows keep every warning, and the summary only so many, each with so many of its points.
    private const int MostWarnings = 8, MostPointsNamed = 4;

    private bool HasProperties => Rows.Any(row => row.Property is not null);

    /// <summary>Gives a result its <c>rows</c>, its CSV, and a table below its summary.</summary>
    public Result AddTo(Result result)
    {
        result.Table = Whole();
        return result.Set("rows", Rows.Select(row => row.ToJson())).Show(Brief());
    }

    /// <summary>Such as "20: 19 ok, 1 budget".</summary>
    public string Tally() => $"{Rows.Count:N0}: " + string.Join(", ", Rows.CountBy(row => row.Result.Status)
        .OrderBy(count => count.Key).Select(count => $"{count.Value:N0} {ResultJson.Name(count.Key)}"));

    /// <summary>Each warning once, with the rows that it is about.</summary>
    public IEnumerable<string> Warnings()
    {
        IGrouping<string, string>[] all = [.. Rows
            .SelectMany(row => row.Result.Warnings, (row, warning) => (Warning: warning, row.Label))
            .GroupBy(each => each.Warning, each => each.Label)];
        foreach (IGrouping<string, string> labels in all.Take(MostWarnings))
        {
            int more = labels.Count() - MostPointsNamed;
            yield return labels.Count() == Rows.Count && Rows.Count > 1
                ? labels.Key
                : $"At {string.Join("; ", labels.Take(MostPointsNamed))}{(more > 0 ? $" and {more:N0} more" : "")}: "
                    + labels.Key;
        }

        if (all.Length > MostWarnings)
        {
            yield return $"The rows hold {all.Length - MostWarnings:N0} more warnings, which --json shows.";
        }
    }

    /// <summary>A column for each key, and for each field that is a single value in some row.</summary>
    public Table Whole()
    {
        List<(string Name, object? Value)>[] cells = [.. Rows.Select(row => row.Result.Cells())];
        string[] names = [.. cells.OrderByDescending(row => row.Count)
            .SelectMany(row => row, (_, cell) => cell.Name).Distinct()];
        return Tabulate(names, (_, index) => names.Select(name => cells[index].Find(cell => cell.Name == name).Value));
    }

    private static object? Show(JsonNode? field) => field switch
    {
        JsonArray items => string.Join(", ", items),
        JsonObject small => ResultRow.ValueOf(small),
        _ => JsonValues.ToFigure(field) ?? (object?)field,
    };

    private Table Brief()
    {
        (string Name, Func<JsonObject, object?> Cell)[] columns =
        [
            .. ((string[])["thresholds", "estimate"]).Select(Field),
            ("low", fields => ResultRow.EndOf(fields, 0)),
            ("high", fields => ResultRow.EndOf(fields, 1)),
            .. ((string[])["exact", "complement", "infinite", "holds"]).Select(Field),
        ];
        columns = Array.FindAll(columns, column => Rows.Any(row => column.Cell(row.Result.Fields) is not null));
        return Tabulate(
            [.. columns.Select(column => column.Name), "status"],
            (row, _) => [.. columns.Select(column => column.Cell(row.Result.Fields)), row.Result.Status]);

        static (string, Func<JsonObject, object?>) Field(string name) => (name, fields => Show(fields[name]));
    }

    // A constant may have the name of a field, such as "low".
    private Table Tabulate(string[] names, Func<ResultRow, int, IEnumerable<object?>> cells)
    {
        bool hasProperties = HasProperties;
        string[] rest = hasProperties ? ["property", .. names] : names;
        var table = new Table([.. Keys.Select(key => rest.Contains(key) ? $"point.{key}" : key), .. rest]);
        foreach ((int index, ResultRow row) in Rows.Index())
        {
            object?[] property = hasProperties ? [row.Property] : [];
            table.Add([.. row.Point.Select(each => SweptKey.ToJson(each.Value)), .. property, .. cells(row, index)]);
        }

        return table;
    }
}
