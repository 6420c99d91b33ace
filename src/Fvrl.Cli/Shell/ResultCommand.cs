using System.CommandLine;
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
    public override IEnumerable<Symbol> CommonSymbols => Destinations.Symbols;

    /// <summary>The report's file where --report is not given. Most commands then write none.</summary>
    protected virtual string? DefaultReport => null;

    /// <summary>The fields of the answer, which are null in the result of work that was stopped without one.</summary>
    protected virtual string[] AnswerFields =>
        ["estimate", "log10", "std_error", "relative_error", "interval", "exact"];

    /// <summary>Does the work. Throws <see cref="InputException"/> on bad input, before anything long.</summary>
    public abstract Result Compute(Invocation call);

    public sealed override int Run(Invocation call)
    {
        (bool asJson, OutputFile? file, OutputFile? report) = Destinations.Reserve(call, DefaultReport);
        call.Deadline.Seconds = call.Peek(RunOptions.MaxTime) ?? double.PositiveInfinity;
        Result? finished = ComputeOrExplain(call);
        call.Progress.Dispose();
        Result result = call.Persistence.Conclude(finished ?? Stopped(call), isAbandoned: finished is null);
        if (finished is not null)
        {
            result.Warnings.AddRange(call.Subject.Warnings.Except(result.Warnings).ToList());
            result.Warnings.AddRange(
                call.UnreadOptions.Select(name => $"{name} does not apply here, and was ignored."));
        }

        double seconds = call.Deadline.SecondsSpent;
        string? record = null;
        string Record() => record ??= ToRecord(result, call.Subject, seconds);

        // A file that cannot be written must not keep the result from the terminal, nor the other way round.
        var failures = new List<string>();
        Attempt(failures, () => file?.Write(file.HasExtension(".csv") ? result.ToCsv() : Record()));
        Attempt(failures, () => call.Host.Output.Write(asJson ? Record() : result.ToSummary(seconds)));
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

    private static string ToRecord(Result result, Invocation call, double seconds)
    {
        var record = new OrderedDictionary<string, JsonNode?>
        {
            ["format"] = ResultJson.Format,
            ["version"] = Release.Version,
            ["command"] = call.Command.Name,
            ["model"] = call.Model,
            ["settings"] = CopyOfSettings(call),
            ["status"] = ResultJson.Name(result.Status),
            ["events"] = result.Events,
            ["seconds"] = Math.Round(seconds, 3),
            ["warnings"] = ResultJson.From(result.Warnings),
        };
        foreach ((string name, JsonNode? value) in result.Fields)
        {
            record[name] = value;
        }

        return ResultJson.Text(record);
    }

    // Abandoned work may still be adding to them.
    private static JsonNode? CopyOfSettings(Invocation call)
    {
        while (true)
        {
            int count = call.Settings.Count;
            try
            {
                return ResultJson.From(call.Settings);
            }
            catch (InvalidOperationException) when (call.Settings.Count != count)
            {
            }
        }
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

    // Null if it was stopped in a phase that has no result of its own.
    private Result? ComputeOrExplain(Invocation call)
    {
        try
        {
            return Watchdog.Run(call, () => Compute(call));
        }
        catch (Exception exception) when (exception.GetBaseException() is OperationCanceledException)
        {
            return null;
        }
        catch (CheckpointException exception)
        {
            throw call.Persistence.File is { } file
                ? new InputException(new Place(file.Name), $"{exception.Message} Use another file to start afresh.")
                : new InputException(exception.Message);
        }
    }

    private Result Stopped(Invocation call)
    {
        Result result = call.ResultSoFar?.Invoke() ?? new NoAnswer($"fvrl {Name}").Say("answer", "not known");
        foreach (string name in result is NoAnswer ? AnswerFields : [])
        {
            result.Set(name, null);
        }

        if (result is NoAnswer && AnswerFields.Contains("estimate"))
        {
            result.Set("replications", 0);
        }

        bool isInterrupted = call.Cancellation.IsCancellationRequested;
        result.Status = isInterrupted ? RunStatus.Interrupted : RunStatus.Budget;
        result.Warnings.Add(isInterrupted
            ? $"It was interrupted ({call.Progress.Text})."
            : $"The time ran out ({call.Progress.Text}). Raise --max-time, or give --max-time none.");
        return result;
    }

    private static int Exit(Result result) => result switch
    {
        { Status: RunStatus.Interrupted } => ExitCode.Interrupted,
        { FoundDifference: true } => ExitCode.Difference,
        { Status: RunStatus.Ok } => ExitCode.Success,
        _ => ExitCode.NotOk,
    };
}
