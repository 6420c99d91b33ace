using System.CommandLine;
using System.Diagnostics;
using System.Text.Json.Nodes;
using Fvrl.Cli.Input;
using Fvrl.Cli.Results;
using Fvrl.Cli.Shell;

namespace Fvrl.Cli.Saving;

/// <summary>
/// The file that --checkpoint names. A command that is not built on the replication runner lists <see cref="Option"/>,
/// calls <see cref="Load"/> once it has read its model and options, and then calls <see cref="Offer"/> after each step.
/// </summary>
internal sealed class CheckpointFile(OutputFile file, Invocation call)
{
    public static readonly Option<string?> Option = Options.Text(
        "--checkpoint", "FILE", "Save the work every few seconds. The same command then carries on from it.");

    private const string Kind = "checkpoint";

    // These only say when to stop, so a run may carry on under others.
    private static readonly string[] Stopping = ["precision", "confidence", "replications", "max_events", "max_time"];

    private JsonObject? job;
    private Func<string>? unsaved;
    private long lastSave;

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
    /// <param name="freeSettings">More settings that may differ from the saved run's, such as "steps".</param>
    public string? Load(params string[] freeSettings)
    {
        job = SavedRun.Describe(call, [.. Stopping, .. freeSettings]);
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

    /// <summary>
    /// Saves a state now, or later if a save was made within the last second. The last one is always saved.
    /// </summary>
    /// <param name="state">Makes JSON text, from values that do not change afterwards.</param>
    public void Offer(Func<string> state)
    {
        unsaved = state;
        if (lastSave == 0 || Stopwatch.GetElapsedTime(lastSave).TotalSeconds >= 1)
        {
            Flush();
        }
    }

    public void Flush()
    {
        if (unsaved is { } state)
        {
            Save(state());
        }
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

        (unsaved, lastSave) = (null, Stopwatch.GetTimestamp());
    }
}
