using System.CommandLine;
using System.Text.Json;
using Fvrl.Cli.Input;
using Fvrl.Cli.Results;
using Fvrl.Cli.Saving;
using Fvrl.Cli.Shell;
using Fvrl.Running;

namespace Fvrl.Cli.Commands.Merging;

/// <summary>
/// Repeats the shares' own command, on the model text that they carry, with their replications in place of new ones. So
/// the result is that of one process, whatever the command.
/// </summary>
internal sealed class MergeCommand : ResultCommand
{
    private static readonly Argument<string[]> Files = new("FILE")
    {
        Description = "The result of each share, in any order.",
        Arity = ArgumentArity.OneOrMore,
    };

    public override string Name => "merge";

    public override string Description => "Make one result from the shares of a run with --shard.";

    public override string[] Examples => ["fvrl merge share-*.json --out result.json"];

    public override IEnumerable<Symbol> Symbols => [Files];

    public override Result Compute(Invocation call)
    {
        SavedRun[] shares = Read(call, [.. call.Get(Files)!.SelectMany(Expand)]);
        SavedRun first = shares[0];
        Checkpoint? merged = Array.TrueForAll(shares, share => share["state"] is null)
            ? null
            : Checkpoint.Merge(shares.Select(share => share["state"]?.ToJsonString() ?? "[]"));

        using Invocation original = Tool.Bind(Tool.Parse(first["arguments"].Deserialize<string[]>()!), call.Host);
        if (original.Command is not ResultCommand command || !original.Offers(ShardInput.Option))
        {
            throw first.Refusal("The share is from a command that cannot be shared.");
        }

        original.Replay(first["sources"].Deserialize<Dictionary<string, string>>()!, merged);
        call.Subject = original;
        return command.Compute(original).Say("merged", shares.Length == 1 ? "1 share" : $"{shares.Length} shares");
    }

    // Windows shells leave patterns to the program.
    private static IEnumerable<string> Expand(string path)
    {
        string folder = Path.GetDirectoryName(path) is { Length: > 0 } given ? given : ".";
        return path.Contains('*', StringComparison.Ordinal) && !File.Exists(path) && Directory.Exists(folder)
            ? Directory.GetFiles(folder, Path.GetFileName(path)).Order(StringComparer.Ordinal).DefaultIfEmpty(path)
            : [path];
    }

    private static SavedRun[] Read(Invocation call, string[] paths)
    {
        SavedRun[] shares = Array.ConvertAll(
            paths, path => SavedRun.Read(call.ReadWithoutCopy(path, SavedRun.MostMegabytes), Persistence.ShareKind));
        if (Array.Find(shares, share => share.Job is null) is { } unfinished)
        {
            throw unfinished.Refusal($"Share {unfinished["index"]} is unfinished. Run it again, with more time.");
        }

        int count = (int)shares[0]["count"]!;
        Dictionary<int, string> seen = [];
        foreach ((SavedRun share, string path) in shares.Zip(paths))
        {
            share.CheckJob(shares[0].Job, paths[0]);
            int index = (int)share["index"]!;
            if ((int)share["count"]! != count)
            {
                throw share.Refusal($"It is one of {share["count"]} shares, and {paths[0]} is one of {count}.");
            }

            if (!seen.TryAdd(index, path))
            {
                throw new InputException(
                    $"Share {index} is given twice: in {seen[index]} and in {path}. Leave one out.");
            }
        }

        return shares;
    }
}
