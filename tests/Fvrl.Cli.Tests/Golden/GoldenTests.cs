using System.Text.Json.Nodes;
using Fvrl.Cli.Commands.Comparison;
using Fvrl.Cli.Results;
using Fvrl.Cli.Shell;

namespace Fvrl.Cli.Tests.Golden;

/// <summary>
/// Each command, at its fixed seed, still gives the numbers that it gave. That shows a change, and not whether it is
/// right: the other tests and <c>fvrl verify</c> do that. See docs/guides/validation.md.
/// </summary>
public sealed class GoldenTests
{
    private const string Renew = "FVRL_RENEW_GOLDEN=1 dotnet test tests/Fvrl.Cli.Tests -c Release --filter Golden";

    // C libraries round exp and log differently in the last bit. One changed random draw moves a result far more.
    private const double Tolerance = 1e-8;
    private const string SmallQueue = "queue.toml --set rejection_cost.reference=6 --set capacity=8";
    private const string Shared = "estimate queue.toml --set capacity=12 --replications 32 --max-events 2e6";
    private static readonly string Folder = Path.Join(Fv.Root, "tests", "Fvrl.Cli.Tests", "Golden");

    // What depends on the clock or the checkout, and long lists that the rest sums up.
    private static readonly string[] Dropped =
        ["version", "seconds", "speed_ratio", "spread", "convergence", "curve", "path", "trials"];

    // A case may have several steps, of which the last is kept. A file named @NAME is in a scratch folder.
    private static readonly Dictionary<string, string[]> Cases = new()
    {
        ["estimate-queue"] = ["estimate queue.toml --max-events 1.5e7"],
        ["estimate-network"] = ["estimate loss-network.toml --measure cost --max-events 2e6"],
        ["estimate-three-classes"] = ["estimate three-classes.toml --measure cost --max-events 1e7"],
        ["estimate-fv"] = ["estimate queue.toml --set capacity=10 --method fv -J 4 -N 100 -T 1000 --replications 32"],
        ["estimate-mc"] = ["estimate queue.toml --set capacity=10 --method mc --max-events 1e6"],
        ["estimate-prism"] = ["estimate series.sm --property S=?[q2=c] --max-events 8e6"],
        ["exact-queue"] = ["exact queue.toml --set capacity=2000"],
        ["exact-optimum"] = ["exact loss-network.toml --optimum"],
        ["exact-qsd"] = ["exact queue.toml --set capacity=4 --qsd --time 2"],
        ["exact-prism"] = ["exact series.sm --property S=?[q2=c]"],
        ["learn"] = [$"learn {SmallQueue} --max-events 6e6"],
        ["learn-fv"] = [$"learn {SmallQueue} --method fv --clip 1 --steps 5 --max-events 2e6"],
        ["evaluate-chain"] = ["evaluate random-chain.toml --set states=4 --set successors=3 --steps 5000"],
        ["evaluate-features"] = ["evaluate network-planning.toml --steps 2000 --replications 32"],
        ["explore-levy"] = ["explore levy.toml --barrier 20 --budget 40 --copies 4 --precision 10%"],
        ["explore-restart"] = ["explore brownian.toml --barrier 8 --budget 50 --restart qsd --precision 10%"],
        ["verify"] = ["verify queue.toml --set capacity=6 --method mc --max-events 5e5 --runs 8"],
        ["merge"] =
            [$"{Shared} --shard 0/2 --out @0.json", $"{Shared} --shard 1/2 --out @1.json", "merge @0.json @1.json"],
        ["compare"] =
            [$"{Shared} --out @old.json", $"{Shared} --seed 2 --out @new.json", "compare @old.json @new.json"],
    };

    public static TheoryData<string> Names => [.. Cases.Keys];

    [Theory]
    [MemberData(nameof(Names))]
    public void The_result_is_as_it_was(string name)
    {
        string path = Path.Join(Folder, $"{name}.json");
        JsonObject result = Compute(Cases[name]);
        if (Environment.GetEnvironmentVariable("FVRL_RENEW_GOLDEN") == "1")
        {
            File.WriteAllText(path, ResultJson.Text(result));
        }

        Assert.True(File.Exists(path), $"There is no {name}.json. Make it with: {Renew}");
        Mismatch? change =
            JsonValues.Difference(JsonNode.Parse(File.ReadAllText(path)), result, Tolerance, sharedOnly: false);
        Assert.True(
            change is null, $"{name}: {change}. If the change is meant, renew the golden results with: {Renew}");
    }

    [Fact]
    public void No_file_has_outlived_its_case() =>
        Assert.All(
            Directory.GetFiles(Folder, "*.json"),
            path => Assert.Contains(Path.GetFileNameWithoutExtension(path), Cases));

    private static JsonObject Compute(string[] steps)
    {
        using var scratch = new Scratch();
        string Locate(string word) =>
            word.StartsWith('@') ? scratch[word[1..]] : File.Exists(Fv.Example(word)) ? Fv.Example(word) : word;
        JsonObject result = [];
        foreach (string step in steps)
        {
            string[] unhurried = step.Split(' ')[0] is "exact" or "merge" or "compare" ? [] : ["--max-time", "none"];
            ToolRun run = Fv.Run([.. step.Split(' ').Select(Locate), .. unhurried, "--json"]);
            result = run.Expect(run.Code == ExitCode.NotOk ? ExitCode.NotOk : ExitCode.Success).Json;
        }

        result["settings"]!.AsObject().Remove("old");
        result["settings"]!.AsObject().Remove("new");
        Prune(result);
        return result;
    }

    private static void Prune(JsonNode? node)
    {
        if (node is JsonObject fields)
        {
            Array.ForEach(Dropped, key => fields.Remove(key));
            fields.ToList().ForEach(pair => Prune(pair.Value));
        }

        (node as JsonArray)?.ToList().ForEach(Prune);
    }
}
