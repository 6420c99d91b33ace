using System.CommandLine;
using Fvrl.Cli.Saving;

namespace Fvrl.Cli.Shell;

/// <summary>Where a result is to go. Each place is checked before the work begins.</summary>
/// <param name="PrintsJson">Whether standard output gets JSON in place of the summary.</param>
/// <param name="File">From --out.</param>
/// <param name="Report">From --report.</param>
internal sealed record Destinations(bool PrintsJson, OutputFile? File, OutputFile? Report)
{
    private static readonly Option<bool> Json =
        Options.Flag("--json", "Print the result as JSON, and nothing else, on standard output.");

    private static readonly Option<string?> Out =
        Options.Text("--out", "FILE", "Write the result as JSON, or its table where FILE ends in .csv.");

    private static readonly Option<string?> Html =
        Options.Text("--report", "FILE.html", "Write a self-contained page with the result and its plots.");

    public static IEnumerable<Symbol> Symbols => [Json, Out, Html];

    public static bool WantsReport(Invocation call) => call.IsGiven(Html);

    public static Destinations Reserve(Invocation call, string? defaultReport)
    {
        Persistence persistence = call.Persistence;
        (string? path, string? page) = (call.Peek(Out), call.Peek(Html) ?? defaultReport);
        RefuseOtherFormats(path, page);
        bool isPiped = path is "-" or "/dev/stdout", printsJson = call.Peek(Json) || isPiped;
        OutputFile? file = path is not null && !isPiped
            ? call.Reserve(persistence.OwnName(path, Out.Name), Out.Name)
            : null;
        OutputFile? report = page is null ? null : call.Reserve(page, Html.Name);
        if (persistence.Shard is not null && (report is not null || (file?.HasExtension(".csv") ?? !printsJson)))
        {
            throw new InputException(
                "A share must be kept as JSON: give --out share-{shard}.json. Ask 'fvrl merge' for a table "
                + "or a report.");
        }

        return call.Host.IsOutputClosed && file is null && report is null
            ? throw new InputException("Standard output is closed, so the result would be lost. Give --out FILE.")
            : new Destinations(printsJson, file, report);
    }

    // A name that promises another format would get a file that its own program cannot open.
    private static void RefuseOtherFormats(string? path, string? page)
    {
        string result = Ending(path), report = Ending(page);
        if (IsPicture(result) || result is ".html" or ".htm" || IsOtherData(result))
        {
            throw new InputException(
                $"{Out.Name} writes JSON, or CSV where the name ends in .csv, and cannot write {result}. "
                + $"For plots, give {Html.Name} FILE.html.");
        }

        if (IsPicture(report) || report is ".json" or ".csv" || IsOtherData(report))
        {
            throw new InputException(
                $"{Html.Name} writes an HTML page with the plots in it, and cannot write {report}. "
                + $"End its name in .html. For the numbers, give {Out.Name} FILE.json or FILE.csv.");
        }
    }

    private static string Ending(string? path) => Path.GetExtension(path ?? "").ToLowerInvariant();

    private static bool IsPicture(string ending) => ending
        is ".png" or ".jpg" or ".jpeg" or ".gif" or ".bmp" or ".tif" or ".tiff" or ".webp"
        or ".svg" or ".pdf" or ".eps";

    private static bool IsOtherData(string ending) => ending
        is ".xlsx" or ".xls" or ".ods" or ".docx" or ".tsv" or ".xml" or ".md" or ".tex" or ".parquet" or ".h5"
        or ".npy" or ".npz" or ".pkl" or ".mat" or ".rds" or ".zip" or ".gz";
}
