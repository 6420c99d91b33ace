using System.Text.Json.Nodes;
using Fvrl.Cli.Shell;

namespace Fvrl.Cli.Tests;

public sealed class LearnTests
{
    private static readonly string Queue = Fv.Example("queue.toml"), Network = Fv.Example("loss-network.toml");

    [Fact]
    public void It_gives_the_thresholds_their_cost_and_the_path()
    {
        using var scratch = new Scratch();
        JsonObject result = Fv.Json(
            "learn",
            Network,
            "--set",
            "class.1.threshold=2",
            "--set",
            "class.2.threshold=2",
            "--precision",
            $"{Agreement.Precision}",
            "--max-time",
            "none",
            "--out",
            scratch["path.csv"]);
        Assert.Equal(("[4,6]", "[3,5]"), (result["thresholds"]!.ToJsonString(), result["theta"]!.ToJsonString()));
        JsonNode cost = result["cost"]!;
        Assert.Equal(0.37976373, cost.Number("exact"), 1e-8);

        // The false-alarm rate is 1e-4.
        Agreement.AssertAgrees(cost);
        Assert.Equal("[1,1]", result["path"]![0]!["theta"]!.ToJsonString());
        string[] rows = File.ReadAllLines(scratch["path.csv"]);
        Assert.Equal(("step,events,cost,theta_1,theta_2", result["path"]!.AsArray().Count), (rows[0], rows.Length - 1));
    }

    [Fact]
    public void The_papers_learner_carries_on_from_a_checkpoint()
    {
        using var scratch = new Scratch();
        string[] command =
        [
            "learn",
            Queue,
            "--method",
            "fv",
            "--theta",
            "4.1",
            "--steps",
            "10",
            "--replications",
            "2",
            "--max-time",
            "none",
            "--json",
        ];
        JsonObject whole = Fv.Run(command).Json;
        JsonObject part =
            Fv.Run([.. command, "--checkpoint", scratch["saved"], "--max-events", "2e4"]).Expect(ExitCode.NotOk).Json;
        Assert.Equal("budget", (string?)part["status"]);
        Assert.InRange(part["path"]!.AsArray().Count, 1, 9);

        ToolRun resumed = Fv.Run([.. command, "--checkpoint", scratch["saved"]]);
        Assert.Contains("Carrying on", resumed.Error, StringComparison.Ordinal);
        Assert.All(
            ["path", "theta", "cost", "events"],
            field => Assert.True(JsonNode.DeepEquals(whole[field], resumed.Json[field]), field));
    }

    [Theory]
    [InlineData("mc")]
    [InlineData("exact")]
    [InlineData("paper-ladder")]
    public void The_other_weights_descend_too(string method)
    {
        // The budget leaves out the last estimate.
        JsonObject result = Fv.Run(
            "learn",
            Network,
            "--method",
            method,
            "--theta",
            "0.1,0.1",
            "--steps",
            "2",
            "--max-events",
            "1e6",
            "--json").Json;
        Assert.True(result["path"]![0]!["gradient"]![1]!.GetValue<double>() < 0);
        Assert.Equal(4.9, result["path"]![1]!["theta"]![1]!.GetValue<double>());
    }

    [Theory]
    [InlineData("--step-size", "--method", "fv", "--step-size", "0")]
    [InlineData("outside the model", "--method", "fv", "--theta", "-3")]
    [InlineData("Theta has 2 values", "--method", "fv", "--theta", "3,4")]
    [InlineData("outside the model", "--highest-threshold", "10")]
    [InlineData("rejection cost", "--set", "capacity=900")]
    [InlineData("--clip does not apply", "--clip", "1")]
    [InlineData("--lowest-theta", "--method", "fv", "--lowest-theta", "5", "--highest-theta", "2")]
    public void Bad_input_is_refused(string cause, params string[] arguments) =>
        Fv.Run(["learn", Queue, .. arguments]).AssertRefused(cause);

    [Fact]
    public void A_model_without_thresholds_is_sent_to_its_own_command() =>
        Fv.Run("learn", Fv.Example("random-walk.toml")).AssertRefused("fvrl explore");

    [Theory]
    [InlineData("queue.toml", "[17]", 4.660199011e-3)]
    [InlineData("loss-network.toml", "[4,6]", 0.37976373)]
    [InlineData("three-classes.toml", "[5,9,10]", 0.21410826)]
    public void The_exact_optimum_matches_the_references(string example, string thresholds, double cost)
    {
        JsonObject result = Fv.Json("exact", Fv.Example(example), "--optimum");
        Assert.Equal(thresholds, result["thresholds"]!.ToJsonString());
        Assert.Equal(cost, result.Number("exact"), 1e-7 * cost);
    }

    [Fact]
    public void A_constant_cost_has_no_exact_optimum()
    {
        ToolRun run = Fv.Run("exact", Queue, "--optimum", "--set", "rejection_cost=2", "--json").Expect(ExitCode.NotOk);
        Assert.Null(run.Json["thresholds"]);
        Assert.Contains("falls without end", run.Error, StringComparison.Ordinal);
    }
}
