using System.Text.Json;
using System.Text.Json.Nodes;
using Fvrl.Learning;
using Fvrl.Running;
using Fvrl.Tests.Learning;
using static Fvrl.Tests.Running.KeptJobs;

namespace Fvrl.Tests.Running;

/// <summary>The states that release 4bfed93 saved still open, whatever the numerics have become.</summary>
public sealed class ReleasedStateTests
{
    public static TheoryData<string> Jobs => [.. All.Keys];

    [Theory]
    [MemberData(nameof(Jobs))]
    public void A_finished_job_gives_the_same_answer(string job) => Assert.Equal(
        JsonSerializer.Deserialize<double[]>(Kept($"{job}.answer"))!, All[job](From(Kept($"{job}.state"))));

    // The false-alarm rate is that of Agreement. The queue's blocking is ρ^K (1 − ρ) / (1 − ρ^(K+1)).
    [Fact]
    public void A_tighter_precision_adds_to_the_saved_replications()
    {
        string state = Kept("ladder.state");
        var checkpoint = new Checkpoint(() => state, text => state = text);
        Estimate estimate = Blocking(12, Settings with { Precision = 0.002, Checkpoint = checkpoint });
        Agreement.AssertAgrees(estimate, Math.Pow(0.7, 12) * 0.3 / (1 - Math.Pow(0.7, 13)));
        Assert.Equal(32 + (int)JsonNode.Parse(state)![0]!["Tally"]!["Count"]!, estimate.Replications);
        Assert.Contains("pools 32 + ", estimate.Warnings[0], StringComparison.Ordinal);
    }

    [Fact]
    public void Shares_merge_to_the_answer_of_the_whole_run() => Assert.Equal(
        JsonSerializer.Deserialize<double[]>(Kept("ladder.answer"))![0],
        Merge(Kept("share-1.state"), Kept("share-0.state")).Value);

    [Fact]
    public void An_unfinished_share_carries_on_and_merges_with_an_older_one()
    {
        string share = Kept("unfinished-share-1.state");
        var checkpoint = new Checkpoint(() => share, text => share = text);
        Blocking(12, Settings with { Replications = 32, Shard = new Shard(1, 2), Checkpoint = checkpoint });
        Assert.True(checkpoint.IsShareComplete);
        Estimate merged = Merge(Kept("share-0.state"), share);
        Assert.Equal(32, merged.Replications);
        Assert.Contains("pools 22 + 10", merged.Warnings[0], StringComparison.Ordinal);
    }

    [Fact]
    public void A_learner_carries_on_from_its_path()
    {
        string state = Kept("unfinished-learner.state");
        JsonArray saved = JsonNode.Parse((string)JsonNode.Parse(state)![0]!["Plan"]!)!["Path"]!.AsArray();
        LearningResult result = Descend([0, 0], From(state));
        Assert.Equal(RunStatus.Ok, result.Status);
        Assert.InRange(saved.Count, 1, result.Path.Count - 1);
        Assert.Equal(
            saved.Select(step => (double?)step!["Cost"]), result.Path.Take(saved.Count).Select(step => step.Cost));
    }

    [Fact]
    public void A_state_from_another_model_or_start_is_refused()
    {
        Assert.Throws<CheckpointException>(() => Blocking(13, From(Kept("ladder.state"))));
        Assert.Throws<CheckpointException>(() => Descend([1, 0], From(Kept("unfinished-learner.state"))));
    }

    [Fact]
    public void A_gradient_carries_on_from_any_save_to_the_same_numbers()
    {
        static string Slope(double theta, RunSettings settings) => JsonSerializer.Serialize(
            Gradient.Estimate(new Workshop(), new Workshop(), [theta, 0], settings with { Replications = 50 }));
        List<string> saves = [];
        var checkpoint = new Checkpoint(() => null, saves.Add) { Interval = TimeSpan.Zero };
        string whole = Slope(0, Settings with { Checkpoint = checkpoint });
        Assert.Equal(Slope(0, Settings), whole);
        Assert.True(saves.Count > 3);
        Assert.All(saves, save => Assert.Equal(whole, Slope(0, From(save))));
        Assert.Throws<CheckpointException>(() => Slope(1, From(saves[0])));
    }

    private static Estimate Merge(params string[] shares) =>
        Blocking(12, Settings with { Replications = 32, Checkpoint = Checkpoint.Merge(shares) });

    private static RunSettings From(string state) =>
        Settings with { Checkpoint = new Checkpoint(() => state, _ => { }) };

    private static string Kept(string file)
    {
        string root = AppContext.BaseDirectory;
        while (!File.Exists(Path.Join(root, "FvrlVerified.sln")))
        {
            root = Path.GetDirectoryName(root)!;
        }

        return File.ReadAllText(Path.Join(root, "tests", "Fvrl.Tests", "Running", "4bfed93", file));
    }
}
