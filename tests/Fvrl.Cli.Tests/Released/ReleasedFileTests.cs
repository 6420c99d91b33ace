using System.Text.Json.Nodes;
using Fvrl.Cli.Saving;

namespace Fvrl.Cli.Tests.Released;

/// <summary>
/// The results, checkpoints and shares that release 4bfed93 wrote still open. keep.py made them, and they are never
/// renewed: whatever the numerics have become, these tests must pass on the same files.
/// </summary>
public sealed class ReleasedFileTests : IDisposable
{
    // The numbers are sums of saved ones, so only the last bits of a logarithm or a quantile may move.
    private const double Rounding = 1e-9;

    // A result may gain fields, and its words may change. These are the answer.
    private static readonly string[] AnswerFields =
    [
        "status", "estimate", "std_error", "interval", "replications", "rungs", "values", "sweep", "thresholds",
        "theta",
    ];

    private readonly Scratch scratch = new();

    public static string Folder { get; } = Path.Join(Fv.Root, "tests", "Fvrl.Cli.Tests", "Released", "4bfed93");

    public static TheoryData<string> Estimates => [.. Jobs("estimates.txt").Keys];

    public static TheoryData<string> Learners => [.. Jobs("learners.txt").Keys];

    public void Dispose() => scratch.Dispose();

    [Fact]
    public void Every_result_can_be_compared()
    {
        string[] results = Directory.GetFiles(Folder, "finished.json", SearchOption.AllDirectories);
        Assert.Equal(Estimates.Count + Learners.Count + Jobs("others.txt").Count, results.Length);
        Assert.All(results, result => Assert.Contains(
            Fv.Run("compare", result, result).Code, (int[])[ExitCode.Success, ExitCode.NotOk]));
    }

    [Theory]
    [MemberData(nameof(Estimates))]
    public void Shares_merge_to_the_result_that_they_would_have_given(string job)
    {
        ToolRun merged =
            Fv.Run("merge", Path.Join(Folder, job, "share-1.json"), Path.Join(Folder, job, "share-0.json"), "--json");
        AssertSameAnswer(Kept(job, "finished.json"), merged);
    }

    [Theory]
    [MemberData(nameof(Estimates))]
    public void A_finished_checkpoint_gives_the_same_answer(string job)
    {
        AssertSameAnswer(Kept(job, "finished.json"), Resume(job, "finished", "--replications", "32"));
        Assert.Equal(Kept(job, "finished.checkpoint").ToJsonString(), Saved().ToJsonString());
    }

    // Eight more replications move the estimate by about half a standard error, so five are a gross fault. That pooled
    // runs are right is tested against exact values in the library's own tests.
    [Theory]
    [MemberData(nameof(Estimates))]
    public void An_unfinished_checkpoint_keeps_its_replications_and_carries_on(string job)
    {
        JsonNode before = Kept(job, "unfinished.json");
        int wanted = (int)before["replications"]! + 8;
        JsonObject after = Resume(job, "unfinished", "--replications", $"{wanted}").Json;
        Assert.Equal(wanted, (int)after["replications"]!);
        double shift = Math.Abs(after.Number("estimate") - before.Number("estimate"));
        Assert.InRange(shift, 0, 5 * before.Number("std_error"));

        JsonNode run = Saved()["checkpoint"]!["state"]![0]!;
        JsonNode old = Kept(job, "unfinished.checkpoint")["checkpoint"]!["state"]![0]!;
        Assert.True(JsonNode.DeepEquals(old["Tally"], run["Earlier"]![0]!["Tally"]));
        Assert.Equal(8, (int)run["Tally"]!["Count"]!);
        AssertSameAnswer(after, Resume(job, null, "--replications", $"{wanted}"));
    }

    [Theory]
    [MemberData(nameof(Learners))]
    public void A_finished_learner_gives_the_same_answer(string job)
    {
        (JsonNode before, ToolRun after) = (Kept(job, "finished.json"), Resume(job, "finished", "--replications", "8"));
        AssertSameAnswer(before, after);
        AssertSame(before["path"], after.Json["path"]);
        AssertSame(before["cost"]!["estimate"], after.Json["cost"]!["estimate"]);
    }

    [Theory]
    [MemberData(nameof(Learners))]
    public void An_unfinished_learner_carries_on_from_its_path(string job)
    {
        static JsonArray PathIn(JsonNode file) =>
            JsonNode.Parse((string)file["checkpoint"]!["state"]![0]!["Plan"]!)!["Path"]!.AsArray();
        JsonObject result = Resume(job, "unfinished", "--replications", "2").Json;
        (JsonArray before, JsonArray after) = (PathIn(Kept(job, "unfinished.checkpoint")), PathIn(Saved()));
        Assert.InRange(before.Count, 1, after.Count - 1);
        Assert.All(before, (step, index) => AssertSame(step, after[index]));
        Assert.NotEqual("budget", (string?)result["status"]);
    }

    [Fact]
    public void A_share_that_is_computed_again_merges_with_an_older_one()
    {
        string[] share = ["--replications", "32", "--shard", "1/2", "--out", scratch["1.json"]];
        Fv.Run([.. Words("queue-ladder"), .. share]).Expect(ExitCode.Success);
        JsonObject merged = Fv.Json("merge", Path.Join(Folder, "queue-ladder", "share-0.json"), scratch["1.json"]);
        Assert.Equal(32, (int)merged["replications"]!);
        Assert.Contains("pools 16 + 16", (string?)merged["warnings"]![0], StringComparison.Ordinal);
    }

    [Theory]
    [InlineData("queue-ladder", "--set capacity=16", "another model: its capacity is 15")]
    [InlineData("queue-mc", "--warm-up 50", "its warm_up is not set")]
    [InlineData("prism-ladder", "--const mu2=7", "another model: its constants.mu2 is not set")]
    public void An_older_checkpoint_of_another_job_is_refused(string job, string change, string cause) =>
        Resume(job, "finished", change.Split(' ')).AssertRefused(cause);

    [Theory]
    [InlineData("settings", "method", "--method ladder")]
    [InlineData("model", "servers", "--set servers=1")]
    public void A_key_that_the_saving_build_lacked_matters_only_if_it_is_given(string part, string key, string given)
    {
        JsonNode file = Kept("queue-ladder", "finished.checkpoint");
        JsonObject content = file["checkpoint"]!.AsObject();
        Assert.True(content["job"]![part]!.AsObject().Remove(key) && content.Remove("checksum"));
        SavedRun.Seal(content);
        scratch.Write("saved", file.ToJsonString());
        scratch.Write("queue.toml", string.Join('\n', File.ReadLines(Path.Join(Folder, "models", "queue.toml"))
            .Where(line => !line.StartsWith("servers", StringComparison.Ordinal))));
        string[] command = [.. Words("queue-ladder"), "--replications", "32", "--checkpoint", scratch["saved"]];
        command[1] = scratch["queue.toml"];
        AssertSameAnswer(Kept("queue-ladder", "finished.json"), Fv.Run(command));
        Fv.Run([.. command, .. given.Split(' ')]).AssertRefused($"its {key} is not set");
    }

    private static Dictionary<string, string[]> Jobs(params string[] lists) => lists
        .SelectMany(list => File.ReadLines(Path.Join(Folder, list)))
        .Select(line => line.Split(' '))
        .ToDictionary(words => words[0], words => words[1..]);

    private static string[] Words(string job)
    {
        string[] words = Jobs("estimates.txt", "learners.txt")[job];
        return [words[0], Path.Join(Folder, "models", words[1]), .. words[2..], "--max-time", "none", "--json"];
    }

    private static JsonNode Kept(string job, string file) =>
        JsonNode.Parse(File.ReadAllText(Path.Join(Folder, job, file)))!;

    private static void AssertSameAnswer(JsonNode expected, ToolRun run)
    {
        JsonObject actual = run.Expect((string?)expected["status"] == "ok" ? ExitCode.Success : ExitCode.NotOk).Json;
        Assert.All(expected.AsObject(), field => Assert.True(actual.ContainsKey(field.Key), $"{field.Key} is gone."));
        Assert.All(
            AnswerFields.Where(expected.AsObject().ContainsKey), name => AssertSame(expected[name], actual[name]));
    }

    private static void AssertSame(JsonNode? expected, JsonNode? actual) =>
        Assert.Null(JsonValues.Difference(expected, actual, Rounding, sharedOnly: true));

    private JsonNode Saved() => JsonNode.Parse(File.ReadAllText(scratch["saved"]))!;

    /// <summary>Runs a job on a copy of a kept checkpoint, or on what the last such run saved.</summary>
    private ToolRun Resume(string job, string? stage, params string[] options)
    {
        if (stage is not null)
        {
            File.Copy(Path.Join(Folder, job, $"{stage}.checkpoint"), scratch["saved"]);
        }

        return Fv.Run([.. Words(job), .. options, "--checkpoint", scratch["saved"]]);
    }
}
