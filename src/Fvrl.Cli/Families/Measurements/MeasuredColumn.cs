using CsvHelper;

namespace Fvrl.Cli.Families.Measurements;

/// <summary>
/// Reads one column's times. Whatever is left out is told of, and whatever could be read two ways is refused.
/// </summary>
internal sealed class MeasuredColumn(Sheet sheet, SheetLayout layout, SheetHints hints)
{
    public const int MostTimes = 10_000_000;

    private static readonly HashSet<string> Summaries = new(
        ["total", "totals", "grand total", "subtotal", "sum", "average", "avg", "mean", "median", "min", "max", "count",
            "summe", "gesamt", "somme", "totale", "totaal", "suma"],
        StringComparer.OrdinalIgnoreCase);

    private readonly List<double> times = [];
    private readonly List<DecimalMark> marks = [];
    private readonly Dictionary<DecimalMark, (int Line, string Text)> examples = [];
    private (int Count, int Line) leftOut;
    private (int Line, string Text)? firstText;
    private int line, lastLine;

    /// <summary>What was left out, if anything.</summary>
    public string? Warning => leftOut.Count == 0 ? null
        : $"{leftOut.Count:N0} {(leftOut.Count == 1 ? "row was" : "rows were")} left out, from line {leftOut.Line} on: "
            + "without a number in the column, or a total, or above the header.";

    public List<double> Read()
    {
        foreach (CsvReader row in sheet.Rows(layout.Separator))
        {
            line = (int)row.LineNumber;
            if (row.RawRecord.ContainsAny("\r\n"u8) && row.RawRecord.Count((byte)'"') % 2 == 1)
            {
                throw sheet.Error(line, "A quotation mark is never closed, so the rows after it cannot be told apart.");
            }

            Take(row, layout.Column < row.FieldCount ? NumberCell.Tidy(row.GetString(layout.Column)) : "");
        }

        SettleMarks();
        double rest = times.Sum() - times[^1];
        if (times.Count > 3 && rest > 0 && Math.Abs((times[^1] / rest) - 1) < 1e-6)
        {
            throw sheet.Error(lastLine, "The last number is the sum of all the others. Remove this row of totals.");
        }

        return times.Exists(time => time > 0)
            ? times
            : throw sheet.Error(0, "There is no usable column: every time is 0.");
    }

    private void Take(CsvReader row, string cell)
    {
        NumberCell? number = NumberCell.Read(cell);
        string label = layout.Column == 0 || row.FieldCount == 0 ? cell : NumberCell.Tidy(row.GetString(0));
        bool isAbove = line <= layout.Header?.Line;
        if ((label.StartsWith('#') && (label.Length == 1 || label[1] == ' ' || (number is null && layout.Column > 0)))
            || (isAbove && number is null) || cell == layout.Header?[layout.Column])
        {
            return;
        }

        if (number is not { } value || isAbove || Summaries.Contains(label.TrimEnd(':')))
        {
            // Text is a note if no number follows it. Before the first, it may be a unit, but not a spoiled time.
            bool isSpoiled = cell.Any(char.IsDigit) || cell.Contains("inf", StringComparison.OrdinalIgnoreCase);
            bool isAmongData = times.Count > 0 || (isSpoiled && !isAbove);
            firstText ??= number is null && isAmongData && !NumberCell.IsBlank(cell) ? (line, cell) : null;
            bool isEmpty = cell.Length == 0 && row.Current.ToArray().All(each => NumberCell.Tidy(each).Length == 0);
            leftOut = isEmpty ? leftOut : (leftOut.Count + 1, leftOut.Count == 0 ? line : leftOut.Line);
            return;
        }

        Check(row, cell, value.Value);
        times.Add(value.Value);
        marks.Add(value.Mark);
        examples.TryAdd(value.Mark, (lastLine = line, cell));
    }

    private void Check(CsvReader row, string cell, double time)
    {
        if (firstText is var (at, text))
        {
            throw sheet.Error(at, $"{Plain.Quote(text)} is not a number. Give that time as one, or remove its row.");
        }

        if (time < 0)
        {
            throw sheet.Error(line, $"The time {Plain.Quote(cell)} is negative. Mend it, or remove its row.");
        }

        if (row.FieldCount > layout.Width
            && row.Current.ToArray()[layout.Width..].Any(each => NumberCell.Tidy(each).Length > 0))
        {
            throw sheet.Error(line,
                $"This row has {row.FieldCount} cells, where {layout.Width} are expected. Put quotes "
                + "around a cell that holds the separator, as a number with a decimal comma may.");
        }

        if (times.Count == MostTimes)
        {
            throw sheet.Error(line, $"There are more than {MostTimes:N0} measurements, which is the limit.");
        }
    }

    // The numbers that show their decimal mark decide how those like 1.234 are read.
    private void SettleMarks()
    {
        bool Has(DecimalMark mark) => examples.ContainsKey(mark);
        bool isPoint =
            hints.Decimal == "." || Has(DecimalMark.Point), isComma = hints.Decimal == "," || Has(DecimalMark.Comma);
        if (times.Count == 0)
        {
            throw sheet.Error(0, "There is no usable column: no row is a measurement.");
        }

        if (isPoint && isComma)
        {
            (int at, string text) =
                examples[Has(DecimalMark.Comma) && hints.Decimal != "," ? DecimalMark.Comma : DecimalMark.Point];
            throw sheet.Error(at, $"{Plain.Quote(text)} has another decimal mark than the rest. Use one throughout.");
        }

        if (!isPoint && !isComma && (Has(DecimalMark.MaybePoint) || Has(DecimalMark.MaybeComma)))
        {
            // A semicolon goes with decimal commas. Hundreds without a mark are what thousands would come with.
            DecimalMark likely = layout.Separator == ';' ? DecimalMark.MaybeComma : DecimalMark.MaybePoint;
            DecimalMark other = layout.Separator == ';' ? DecimalMark.MaybePoint : DecimalMark.MaybeComma;
            if (Has(other) || times.Where((time, i) => marks[i] == DecimalMark.None && time is >= 100 and < 1000).Any())
            {
                (int at, string text) = examples[Has(other) ? other : likely];
                throw sheet.Error(at, $"{Plain.Quote(text)} is ambiguous: its mark may come before decimals, or "
                    + "between thousands. Beside 'file', say decimal = \".\" or decimal = \",\".");
            }
        }

        for (int i = 0; i < times.Count; i++)
        {
            bool isGrouped =
                marks[i] == DecimalMark.MaybeComma ? isPoint : marks[i] == DecimalMark.MaybePoint && isComma;
            times[i] = isGrouped ? Math.Round(1000 * times[i]) : times[i];
        }
    }
}
