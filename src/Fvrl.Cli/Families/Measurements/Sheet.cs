using System.Text;
using CsvHelper;

namespace Fvrl.Cli.Families.Measurements;

/// <summary>A CSV file's bytes, read row by row so that its text is never held whole.</summary>
internal sealed class Sheet(string path, byte[] bytes)
{
    /// <summary>The separator for a file of one column: a control character that no sheet holds.</summary>
    public const char NoSeparator = '\u001F';

    private readonly Encoding encoding = SourceText.EncodingOf(bytes);

    public InputException Error(int line, string message) => new(new Place(path, line, line > 0 ? 1 : 0), message);

    /// <summary>The one reader, at each row in turn.</summary>
    public IEnumerable<CsvReader> Rows(char separator)
    {
        using var reader = CsvReader.Create(
            new StreamReader(new MemoryStream(bytes, writable: false), encoding),
            new CsvReaderOptions
            {
                Separator = separator,
                HasHeader = false,
                TrackLineNumbers = true,
                TrimWhitespace = true,
            });
        while (reader.Read())
        {
            yield return reader;
        }
    }

    /// <summary>The first rows that hold anything, with their tidy cells.</summary>
    public SheetRow[] Sample(char separator, int count) => [.. Rows(separator)
        .Select(row => new SheetRow((int)row.LineNumber, Array.ConvertAll(row.Current.ToArray(), NumberCell.Tidy)))
        .Where(row => row.Cells.Any(cell => cell.Length > 0))
        .Take(count)];
}

/// <summary>A row's cells, and the line on which it begins.</summary>
internal sealed record SheetRow(int Line, string[] Cells)
{
    /// <summary>The cells up to the last that holds anything.</summary>
    public int Width => Array.FindLastIndex(Cells, cell => cell.Length > 0) + 1;

    public bool IsComment => Cells[0].StartsWith('#') && !NumberCell.IsBlank(Cells[0]);

    public string this[int column] => column < Cells.Length ? Cells[column] : "";

    public bool HasNumber(int column) => !IsComment && NumberCell.Read(this[column]) is not null;

    public bool HasText(int column) => !HasNumber(column) && !NumberCell.IsBlank(this[column]);
}
