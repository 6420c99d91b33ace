using System.Text.Json.Nodes;
using Fvrl.Cli.Input;
using Fvrl.Cli.Results;
using Fvrl.Cli.Shell;
using Fvrl.Running;

namespace Fvrl.Cli.Saving;

/// <summary>Joins one call's --checkpoint and --shard to the replication runner, and makes a share's result.</summary>
internal sealed class Persistence
{
    /// <summary>The field of a share's result that <c>fvrl merge</c> reads.</summary>
    public const string ShareKind = "share";

    private readonly Invocation call;
    private readonly bool isAuto;
    private Checkpoint? checkpoint;
    private string? latestState;

    public Persistence(Invocation call)
    {
        this.call = call;
        if (call.Peek(ShardInput.Option) is { } text)
        {
            (Shard, isAuto) = (ShardInput.Parse(text, call.Host.Variable), ShardInput.IsAuto(text));
        }

        if (call.Peek(CheckpointFile.Option) is { } path)
        {
            string option = CheckpointFile.Option.Name;
            File = new CheckpointFile(call.Reserve(OwnName(path, option), option).Claim(), call);
        }
    }

    /// <summary>For the call that a merge repeats.</summary>
    public Persistence(Invocation call, Checkpoint? merged) => (this.call, checkpoint) = (call, merged);

    public Shard? Shard { get; }

    public CheckpointFile? File { get; }

    /// <summary>A file's name, with the share's number put in.</summary>
    public string OwnName(string path, string option)
    {
        if (isAuto && Shard is { Count: > 1 } && !path.Contains(ShardInput.Placeholder, StringComparison.Ordinal))
        {
            throw new InputException(
                $"Every share would write to {path}. Put {ShardInput.Placeholder} in the name that {option} gives.");
        }

        return Shard is { } shard
            ? path.Replace(ShardInput.Placeholder, $"{shard.Index}", StringComparison.Ordinal)
            : path;
    }

    public RunSettings Attach(RunSettings settings)
    {
        if (Shard is { } shard && !(settings.Replications >= shard.Count))
        {
            throw new InputException(
                $"--shard needs --replications, with at least one for each of the {shard.Count} shares: "
                + "they cannot agree on a precision.");
        }

        if (Shard is not null || File is not null)
        {
            checkpoint ??= File is null
                ? new Checkpoint(() => null, Keep) { Interval = TimeSpan.MaxValue }
                : new Checkpoint(File.Load, Keep);
        }

        // The file names its job, and a share carries its model. A program may also read files that neither names.
        checkpoint?.IsModelChecked = !call.RunsCode;

        return settings with { Checkpoint = checkpoint, Shard = Shard };
    }

    /// <summary>The result to deliver. One share is no answer, so its result has none.</summary>
    /// <param name="result">The command's.</param>
    /// <param name="isAbandoned">Whether the work may still be running.</param>
    public Result Conclude(Result result, bool isAbandoned)
    {
        if (Shard is { } shard)
        {
            result = AsShare(result, shard, isAbandoned);
        }

        if (File is { IsUsed: false } && !isAbandoned)
        {
            result.Warnings.Add("There was no work to save, so --checkpoint was not used.");
        }
        else if (File?.Failure is { } failure)
        {
            result.Warnings.Add($"{failure} The checkpoint lacks the latest work.");
        }

        return result;
    }

    private void Keep(string state)
    {
        latestState = state;
        File?.Save(state);
    }

    private Result AsShare(Result whole, Shard shard, bool isAbandoned)
    {
        bool isComplete = !isAbandoned
            && (checkpoint?.IsShareComplete ?? throw new InputException("--shard does not apply here. Leave it out."));
        var result = new Result(whole.Title)
        {
            Status = isComplete ? RunStatus.Ok
                : call.Cancellation.IsCancellationRequested ? RunStatus.Interrupted
                : RunStatus.Budget,
            Events = whole.Events,
        };
        result.Warnings.AddRange(
            isComplete ? [] : ["The share is unfinished. Run it again, with --max-time none or with its checkpoint."]);
        result.Say("share", $"{shard.Index} of {shard.Count}, for 'fvrl merge'");
        if (isAbandoned)
        {
            // Its job may not have been read in full, so there is nothing to hold against the other shares.
            return result.Set(ShareKind, SavedRun.Seal(new JsonObject { ["index"] = shard.Index }));
        }

        return result.Set(ShareKind, SavedRun.Seal(new JsonObject
        {
            ["index"] = shard.Index,
            ["count"] = shard.Count,
            ["job"] = SavedRun.Describe(call, ["max_time"]),
            ["arguments"] = ResultJson.From(call.RepeatingArguments),
            ["sources"] = ResultJson.From(call.Sources),
            ["state"] = latestState is null ? null : JsonNode.Parse(latestState),
        }));
    }
}
