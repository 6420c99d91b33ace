using System.Globalization;

namespace Fvrl.Cli.Families.Measurements;

/// <summary>What the model says of its file of measurements.</summary>
/// <param name="Column">A name, or a number from 1.</param>
/// <param name="Decimal">The mark before decimals, for a file that does not show it.</param>
internal sealed record SheetHints(string? Column, string? Decimal);

/// <summary>Where a sheet's measurements are, as its first rows show.</summary>
/// <param name="Separator">What parts the cells.</param>
/// <param name="Column">The column, from 0.</param>
/// <param name="Header">The row that names it, if there is one. All above it is a title.</param>
/// <param name="Width">The most cells that a row may fill.</param>
internal sealed record SheetLayout(char Separator, int Column, SheetRow? Header, int Width)
{
    private const int SampleRows = 500;

    // So many numbers running are the data, and not a date or a count in a title.
    private const int Run = 3;

    // A comma may also be inside a number or a title, so it is tried after the others.
    private static readonly char[] Separators = ['\t', ';', '|', ',', Sheet.NoSeparator];

    public static SheetLayout Find(Sheet sheet, SheetHints hints)
    {
        SheetRow[] lines = sheet.Sample(Sheet.NoSeparator, SampleRows);
        if (lines is [{ Cells: [['P', 'K', '\u0003', ..]] }, ..] || lines.Any(line => line[0].Contains('\0')))
        {
            throw sheet.Error(0, "This is not a text file. In the spreadsheet, save it as CSV.");
        }

        char[] separators = lines is [{ Cells: [['s', 'e', 'p', '=', < '\u007F' and not '"' and var declared]] }, ..]
            ? [declared, Sheet.NoSeparator]
            : Separators;
        InputException? refusal = null;
        foreach (char separator in separators.Where(each => each != ',' || !HasDecimalCommas(sheet, lines, hints)))
        {
            SheetRow[] rows = sheet.Sample(separator, SampleRows);
            bool parts = separator == Sheet.NoSeparator || 2 * rows.Count(row => row.Cells.Length > 1) > rows.Length;
            try
            {
                if (parts && Numeric(rows) is { Length: > 0 } numeric)
                {
                    return Choose(sheet, separator, rows, numeric, hints.Column);
                }
            }
            catch (InputException exception)
            {
                refusal ??= exception;
            }

            // Once a separator fits the rows, their cells must not be cut up another way.
            if (parts && separator != Sheet.NoSeparator && (refusal is not null || Numeric(rows).Length > 0))
            {
                break;
            }
        }

        throw refusal ?? sheet.Error(0, lines.Length == 0
            ? "The file is empty, so it has no usable column. It needs one measured time on each row."
            : $"There is no usable column: none holds numbers. Line {lines[^1].Line} is {Plain.Quote(lines[^1][0])}. "
                + "Write each time as a plain number, without a unit, a date or a colon.");
    }

    // The columns that hold more numbers than text, from their first number on.
    private static int[] Numeric(SheetRow[] rows)
    {
        bool IsNumeric(int column)
        {
            SheetRow[] data = [.. rows.SkipWhile(row => !row.HasNumber(column)).Where(row => !row.IsComment)];
            return data.Count(row => row.HasNumber(column)) > data.Count(row => row.HasText(column));
        }

        return [.. Enumerable.Range(0, rows.Max(row => (int?)row.Width) ?? 0).Where(IsNumeric)];
    }

    // Rows such as 12,5 are one column of decimals, or two of whole numbers.
    private static bool HasDecimalCommas(Sheet sheet, SheetRow[] lines, SheetHints hints)
    {
        SheetRow[] numbers = [.. lines.Where(line => line.HasNumber(0))];
        SheetRow[] commas = [.. numbers.Where(line => line[0].Contains(','))];
        int first = Array.FindIndex(lines, line => line.HasNumber(0));
        if (commas.Length == 0 || 2 * numbers.Length <= lines.Length - first)
        {
            return false;
        }

        if (sheet.Sample(',', SampleRows).Where(row => row.Line >= lines[first].Line).All(row => row.Cells.Length == 1))
        {
            return true;
        }

        if (hints.Decimal is not null
            || (int.TryParse(hints.Column, CultureInfo.InvariantCulture, out int number) && number > 1))
        {
            return hints.Decimal == ",";
        }

        // The first of two whole numbers is never alone, and the second has no leading zero and no exponent.
        SheetRow? header = sheet.Sample(',', SampleRows).LastOrDefault(row => row.Line < lines[first].Line);
        bool isOneColumn = commas.Length < numbers.Length
            || commas.Any(line =>
                line[0].Split(',')[^1] is ['0', _, ..] || line[0].Contains('E', StringComparison.OrdinalIgnoreCase));
        return header is { Width: > 1 } ? isOneColumn && !header.Cells.Any(cell => IsNamed(cell, hints.Column))
                && (hints.Column is not null || header.IsComment)
            : header is { IsComment: false } || isOneColumn ? true
            : throw sheet.Error(
                commas[0].Line,
                $"{Plain.Quote(commas[0][0])} is one number with a decimal comma, or two columns. Beside 'file', say "
                + "decimal = \",\", or else decimal = \".\" and a column.");
    }

    private static bool IsNamed(string cell, string? name)
    {
        static string Key(string text) => string.Concat(
            text.TrimStart('#').Normalize().Where(letter => !char.IsWhiteSpace(letter) && letter is not ('_' or '-')));
        return name is not null && Key(cell).Equals(Key(name), StringComparison.OrdinalIgnoreCase);
    }

    private static SheetLayout Choose(Sheet sheet, char separator, SheetRow[] rows, int[] numeric, string? wanted)
    {
        SheetRow? header = HeaderOf(rows, numeric[0]);
        string Label(int column) =>
            header?[column] is { Length: > 0 } name ? $"{column + 1} ({Plain.Quote(name)})" : $"{column + 1}";
        string choices = $"The columns of numbers are: {string.Join(", ", numeric.Take(20).Select(Label))}.";
        bool isNumber = int.TryParse(wanted, CultureInfo.InvariantCulture, out int number);
        int column = isNumber ? number - 1 : numeric[0];
        if (wanted is not null && !isNumber)
        {
            header = rows.TakeWhile(row => row.Line <= header?.Line)
                .LastOrDefault(row => row.Cells.Any(cell => IsNamed(cell, wanted)));
            int[] named = [.. Enumerable.Range(0, header?.Width ?? 0).Where(each => IsNamed(header![each], wanted))];
            column = named is [var only] ? only : throw sheet.Error(
                header?.Line ?? 0,
                $"{(named.Length == 0 ? "No column is" : "Several columns are")} named {Plain.Quote(wanted)}. "
                + choices);
        }
        else if (wanted is null
            && (numeric.Length > 1 || (rows.Count(row => row.Width > 1) > rows.Length / 2 && OnlyRises(rows, column))))
        {
            throw sheet.Error(0, $"The file has several columns. Beside 'file', give the 'column' to use. {choices}");
        }

        if (!numeric.Contains(column))
        {
            throw sheet.Error(0, $"The column {Plain.Quote(wanted!)} is not usable: it holds no numbers. {choices}");
        }

        header = HeaderOf(rows, column) is { } own && (isNumber || wanted is null) ? own : header;
        int usual =
            rows.Where(row => row.HasNumber(column)).CountBy(row => row.Cells.Length).MaxBy(width => width.Value).Key;
        bool namesAll = header is { IsComment: false } && (header.Width > 1 || wanted is not null && !isNumber);
        return new SheetLayout(separator, column, header, namesAll ? header!.Cells.Length : usual);
    }

    // The last row with text in the column before its numbers begin.
    private static SheetRow? HeaderOf(SheetRow[] rows, int column)
    {
        SheetRow[] filled = [.. rows.Where(row => !NumberCell.IsBlank(row[column]))];
        int first = Enumerable.Range(0, filled.Length).FirstOrDefault(
            start => filled.Length - start >= Run && filled.Skip(start).Take(Run).All(row => row.HasNumber(column)),
            Array.FindIndex(filled, row => row.HasNumber(column)));
        return filled[..first].LastOrDefault(row => !row.IsComment) ?? filled[..first].LastOrDefault();
    }

    // A counter or a time stamp, beside measurements that could not be read.
    private static bool OnlyRises(SheetRow[] rows, int column)
    {
        double[] values =
            [.. rows.Where(row => row.HasNumber(column)).Select(row => NumberCell.Read(row[column])!.Value.Value)];
        return values.Length >= Run && values.Zip(values.Skip(1)).All(pair => pair.First < pair.Second);
    }
}
