using System.CommandLine;
using System.Text.Json.Nodes;
using Fvrl.Cli.Input;
using Fvrl.Cli.Results;
using Fvrl.Cli.Shell;

namespace Fvrl.Cli.Saving;

/// <summary>The file that --checkpoint names: a run's state, sealed with the job that it belongs to.</summary>
internal sealed class CheckpointFile(OutputFile file, Invocation call)
{
    public static readonly Option<string?> Option = Options.Text(
        "--checkpoint", "FILE", "Save the work every few seconds. The same command then carries on from it.");

    private const string Kind = "checkpoint";

    // These only say when to stop, so a run may carry on under others.
    private static readonly string[] Stopping = ["precision", "confidence", "replications", "max_events", "max_time"];

    private JsonObject? job;

    public string Name => file.Name;

    /// <summary>Whether the command has asked for the saved state.</summary>
    public bool IsUsed => job is not null;

    /// <summary>Whether the file was found not to be this job's. Nothing may then be saved over it.</summary>
    public bool IsRefused { get; private set; }

    /// <summary>Why the latest save failed, if it did.</summary>
    public string? Failure { get; private set; }

    /// <summary>
    /// The JSON text that was last saved, or null to start afresh. A file from another job is refused.
    /// </summary>
    public string? Load()
    {
        job = SavedRun.Describe(call, Stopping);
        if (file.IsEmpty)
        {
            return null;
        }

        IsRefused = true;
        SavedRun saved = SavedRun.Read(SourceText.Read(file.Name, SavedRun.MostMegabytes), Kind);
        saved.CheckJob(job, "this run");
        IsRefused = false;
        call.Tell($"Carrying on from {file.Name}.");
        return saved["state"]?.ToJsonString();
    }

    /// <summary>A save that fails leaves the last good file whole, and the run goes on.</summary>
    public void Save(string state)
    {
        var content = new JsonObject { ["job"] = job!.DeepClone(), ["state"] = JsonNode.Parse(state) };
        try
        {
            file.Write(
                new JsonObject { ["format"] = ResultJson.Format, [Kind] = SavedRun.Seal(content) }.ToJsonString()
                + "\n");
            Failure = null;
        }
        catch (InputException exception)
        {
            if (Failure is null)
            {
                call.Tell($"warning: {exception.Message} The run goes on.");
            }

            Failure = exception.Message;
        }
    }
}
