using System.CommandLine;
using System.Diagnostics;
using System.Text.Json.Nodes;
using Fvrl.Cli.Reports;
using Fvrl.Cli.Saving;
using Fvrl.Running;

namespace Fvrl.Cli.Shell;

/// <summary>
/// A command that ends in a <see cref="Result"/>. It checks where the result is to go before the work begins, and
/// afterwards writes it there, prints it and picks the exit code.
/// </summary>
internal abstract class ResultCommand : ToolCommand
{
    private static readonly Option<bool> Json =
        Options.Flag("--json", "Print the result as JSON, and nothing else, on standard output.");

    private static readonly Option<string?> Out =
        Options.Text("--out", "FILE", "Write the result as JSON, or its table where FILE ends in .csv.");

    private static readonly Option<string?> Html =
        Options.Text("--report", "FILE.html", "Write a self-contained page with the result and its plots.");

    public override IEnumerable<Symbol> CommonSymbols => [Json, Out, Html];

    /// <summary>The report's file where --report is not given. Most commands then write none.</summary>
    protected virtual string? DefaultReport => null;

    /// <summary>Does the work. Throws <see cref="InputException"/> on bad input, before anything long.</summary>
    public abstract Result Compute(Invocation call);

    public sealed override int Run(Invocation call)
    {
        long start = Stopwatch.GetTimestamp();
        Persistence persistence = call.Persistence;
        string? path = call.Peek(Out);
        bool isPiped = path is "-" or "/dev/stdout", asJson = call.Peek(Json) || isPiped;
        OutputFile? file = path is not null && !isPiped
            ? call.Reserve(persistence.OwnName(path, Out.Name), Out.Name)
            : null;
        OutputFile? report = (call.Peek(Html) ?? DefaultReport) is { } page ? call.Reserve(page, Html.Name) : null;
        if (persistence.Shard is not null && (report is not null || (file?.HasExtension(".csv") ?? !asJson)))
        {
            throw new InputException(
                "A share must be kept as JSON: give --out share-{shard}.json. Ask 'fvrl merge' for a table "
                + "or a report.");
        }

        Result result = ComputeOrExplain(call);
        call.EndProgress();
        result = persistence.Conclude(result);
        result.Warnings.AddRange(call.UnreadOptions.Select(name => $"{name} does not apply here, and was ignored."));
        double seconds = Stopwatch.GetElapsedTime(start).TotalSeconds;
        JsonObject Record() => ToRecord(result, call.Subject, seconds);

        // A file that cannot be written must not keep the result from the terminal, nor the other way round.
        var failures = new List<string>();
        Attempt(failures, () => file?.Write(file.HasExtension(".csv") ? result.ToCsv() : ResultJson.Text(Record())));
        Attempt(failures, () => call.Host.Output.Write(asJson ? ResultJson.Text(Record()) : result.ToSummary(seconds)));
        result.Warnings.ForEach(warning => call.Tell($"warning: {warning}"));
        if (report is not null)
        {
            Attempt(failures, () =>
            {
                report.Write(Report.Html(result, Record(), call.Subject));
                call.Tell($"The report is in {report.Name}.");
            });
        }

        failures.ForEach(failure => call.Tell($"error: {failure}"));
        return failures.Count > 0 ? ExitCode.BadInput : Exit(result);
    }

    private static JsonObject ToRecord(Result result, Invocation call, double seconds)
    {
        var record = new JsonObject
        {
            ["format"] = ResultJson.Format,
            ["version"] = Release.Version,
            ["command"] = call.Command.Name,
            ["model"] = ResultJson.From(call.Model),
            ["settings"] = ResultJson.From(call.Settings),
            ["status"] = ResultJson.Name(result.Status),
            ["events"] = result.Events,
            ["seconds"] = Math.Round(seconds, 3),
            ["warnings"] = ResultJson.From(result.Warnings),
        };
        foreach ((string name, JsonNode? value) in result.Fields)
        {
            record[name] = ResultJson.From(value);
        }

        return record;
    }

    private static void Attempt(List<string> failures, Action write)
    {
        try
        {
            write();
        }
        catch (Exception exception) when (exception is InputException or IOException)
        {
            failures.Add(exception.Message);
        }
    }

    private Result ComputeOrExplain(Invocation call)
    {
        try
        {
            return Compute(call);
        }
        catch (CheckpointException exception)
        {
            throw call.Persistence.File is { } file
                ? new InputException(new Place(file.Name), $"{exception.Message} Use another file to start afresh.")
                : new InputException(exception.Message);
        }
    }

    private static int Exit(Result result) => result switch
    {
        { Status: RunStatus.Interrupted } => ExitCode.Interrupted,
        { FoundDifference: true } => ExitCode.Difference,
        { Status: RunStatus.Ok } => ExitCode.Success,
        _ => ExitCode.NotOk,
    };
}
