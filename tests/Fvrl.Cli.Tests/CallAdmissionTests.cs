using System.Text.Json.Nodes;

namespace Fvrl.Cli.Tests;

public sealed class CallAdmissionTests
{
    private static readonly string Link = Fv.Example("call-admission.toml");

    [Fact]
    public void Exact_gives_a_policys_revenue_and_the_optimum()
    {
        Assert.Equal(7.468879, Fv.Json("exact", Link).Number("exact"), 1e-6);
        Assert.Equal(8.613675, Fv.Json("exact", Link, "--theta", "7.354,10.685,11.7713").Number("exact"), 1e-6);
        JsonObject best = Fv.Json("exact", Link, "--optimum");
        Assert.Equal(8.690299, best.Number("exact"), 1e-6);
        Assert.Equal("[8,10,10]", best["thresholds"]!.ToJsonString());
    }

    [Fact]
    public void The_exact_ascent_only_rises()
    {
        double[] revenues =
            [.. Fv.Json("exact", Link, "--ascend", "3")["path"]!.AsArray().Select(step => step!.Number("revenue"))];
        Assert.Equal(4, revenues.Distinct().Count());
        Assert.Equal(revenues.Order(), revenues);
    }

    // False alarms: 1e-4. The start earns 7.47.
    [Fact]
    public void Learning_raises_the_revenue_and_measures_it()
    {
        JsonObject result = Fv.Json(["learn", Link, "--steps", "4e5", .. Agreement.SharpOptions]);
        JsonNode cost = result["cost"]!;
        Assert.Equal("forgetting", (string?)result["settings"]!["method"]);
        Assert.InRange(cost.Number("exact"), 8.4, 8.7);
        Agreement.AssertAgrees(cost);
    }

    [Theory]
    [InlineData("has 2 values", "learn", "--theta", "1,2")]
    [InlineData("does not apply", "learn", "--method", "every-step", "--forgetting", "0.9")]
    [InlineData("needs a --step-size", "learn", "--decay-steps", "10")]
    [InlineData("steepness", "learn", "--set", "steepness=1e9")]
    [InlineData("too large to solve", "exact", "--set", "capacity=100000")]
    public void Bad_requests_are_refused(string cause, string command, params string[] options) =>
        Fv.Run([command, Link, .. options]).AssertRefused(cause);

    [Fact]
    public void A_network_without_rewards_is_refused() =>
        Fv.Run("learn", Fv.Example("loss-network.toml"), "--method", "forgetting").AssertRefused("'reward'");
}
