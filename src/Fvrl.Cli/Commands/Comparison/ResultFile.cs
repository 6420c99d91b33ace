using System.Text;
using System.Text.Json;
using System.Text.Json.Nodes;
using Fvrl.Running;

namespace Fvrl.Cli.Commands.Comparison;

/// <summary>A result that a command once wrote, read back and checked.</summary>
internal sealed class ResultFile
{
    private const int MostMegabytes = 256;
    private const string Remedy = "Write one with --out FILE.json.";
    private static readonly string[] Incidental =
        ["format", "version", "command", "model", "settings", "seconds", "warnings", "solver"];

    private ResultFile(string path, JsonObject fields) => (Path, Fields) = (path, fields);

    public string Path { get; }

    public JsonObject Fields { get; }

    public string Command => JsonValues.Text(Fields["command"])!;

    public string Status => JsonValues.Text(Fields["status"])!;

    public JsonObject Settings => Fields["settings"] as JsonObject ?? [];

    public double? Events => JsonValues.Number(Fields["events"]) is > 0 and var events ? events : null;

    public double? Seconds => JsonValues.Number(Fields["seconds"]) is > 0 and var seconds ? seconds : null;

    /// <summary>Whether its run was stopped before any work, and perhaps before it had read its question.</summary>
    public bool IsEmpty => Status is "budget" or "interrupted" && Events is null && Fields["rows"] is null;

    /// <summary>What was found, without how it was asked for or how long it took.</summary>
    public JsonObject Findings => field ??= new JsonObject(
        Fields.Where(pair => !Incidental.Contains(pair.Key))
            .Select(pair => KeyValuePair.Create(pair.Key, pair.Value?.DeepClone())));

    public static ResultFile Read(Invocation call, string path)
    {
        if (path != SourceText.StandardInput && !System.IO.Path.Exists(path))
        {
            throw new InputException(new Place(path), $"There is no such file. {Remedy}");
        }

        var file = new ResultFile(path, Parse(call.ReadWithoutCopy(path, MostMegabytes)));
        return file.FindFault() is { } fault ? throw file.Error(fault) : file;
    }

    public InputException Error(string cause) => new(new Place(Path), cause);

    private static JsonObject Parse(SourceText source)
    {
        var place = new Place(source.Path);
        if (!source.Text.TrimStart().StartsWith('{'))
        {
            throw new InputException(place, string.IsNullOrWhiteSpace(source.Text)
                ? "The file is empty: perhaps its run never ended. Run it again."
                : $"This is not a result in JSON: it begins "
                    + $"{Plain.Quote(source.Text.TrimStart().Split('\n')[0])}. {Remedy}");
        }

        try
        {
            var options = new JsonDocumentOptions
            {
                AllowTrailingCommas = true,
                CommentHandling = JsonCommentHandling.Skip,
                AllowDuplicateProperties = false,
                MaxDepth = 60,
            };
            JsonObject fields = JsonNode.Parse(source.Text, documentOptions: options)!.AsObject();

            // Text is decoded only when it is used, so a broken escape would otherwise fail later.
            _ = fields.ToJsonString();
            return fields;
        }
        catch (Exception exception) when (exception is JsonException or InvalidOperationException)
        {
            var at = exception as JsonException;
            throw new InputException(
                place with { Line = (int)(at?.LineNumber + 1 ?? 0), Column = (int)(at?.BytePositionInLine + 1 ?? 0) },
                IsCutShort(source.Text)
                    ? "The file is truncated: its JSON stops before the end. Copy it again, or repeat its run."
                    : $"The file is damaged: it is not valid JSON. {exception.Message.Split(" LineNumber")[0]}");
        }
    }

    private static bool IsCutShort(string text)
    {
        var reader = new Utf8JsonReader(Encoding.UTF8.GetBytes(text.TrimEnd()), isFinalBlock: false, default);
        try
        {
            return reader.Read() && !reader.TrySkip();
        }
        catch (JsonException)
        {
            return false;
        }
    }

    private string? FindFault()
    {
        if (Fields.ContainsKey("share") || Fields.ContainsKey("checkpoint"))
        {
            return Fields.ContainsKey("share")
                ? "This is one share of a run. Make a result of all the shares with 'fvrl merge'."
                : "This is a checkpoint, not a result. Finish its run with --out FILE.json.";
        }

        double? format = JsonValues.Number(Fields["format"]);
        if (format > ResultJson.Format)
        {
            return $"The result is in format {format}, which is newer than this fvrl reads. Update fvrl.";
        }

        if (format != ResultJson.Format || JsonValues.Text(Fields["command"]) is not { } command)
        {
            return $"This JSON is not a result of fvrl: it lacks \"format\": {ResultJson.Format} or a "
                + $"\"command\". {Remedy}";
        }

        if (!Array.Exists(Parts<ToolCommand>.All, known => known.Name == command))
        {
            return $"The result is of {Plain.Quote(command)}, which is not a command of this fvrl.";
        }

        string[] needed = command switch
        {
            "estimate" or "evaluate" or "explore" => ["model", "settings", "estimate"],
            "exact" => ["model", "settings", "exact"],
            "learn" => ["model", "settings"],
            _ => [],
        };
        if (Array.Find(needed, key => !Fields.ContainsKey(key)) is { } missing)
        {
            return $"The result is incomplete: it has no \"{missing}\". Repeat its run.";
        }

        string[] numbers = ["estimate", "exact", "log10", "std_error", "events"];
        return !Enum.GetValues<RunStatus>().Any(status => ResultJson.Name(status) == JsonValues.Text(Fields["status"]))
            ? "The result is damaged: it has no known \"status\"."
            : Array.Find(numbers, key => Fields[key] is { } value && JsonValues.ToFigure(value) is null) is { } broken
            ? $"The result is damaged: its \"{broken}\" is not a number."
            : null;
    }
}
