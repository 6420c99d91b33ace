using System.Text.Json.Nodes;

namespace Fvrl.Cli.Tests;

// Each comparison with an exact value has a false-alarm rate of 1e-4.
public sealed class EvaluateTests : IDisposable
{
    private static readonly string Machine = Fv.Example("rare-event-chain.toml");
    private readonly Scratch scratch = new();

    public void Dispose() => scratch.Dispose();

    [Theory]
    [InlineData("reasa", 1e-3, -1e4)]
    [InlineData("reasa", 1e-9, -1e10)]
    [InlineData("asa", 1e-9, -1e10)]
    [InlineData("td", 1e-2, -1e3)]
    public void The_machine_is_valued_to_two_percent(string method, double rare, double penalty)
    {
        double exact = (1 - rare + (rare * penalty)) / (0.3 * (1 + (0.7 * rare)));
        JsonObject result = Fv.Json(
        [
            "evaluate", Machine, "--method", method, .. Agreement.SharpOptions,
            "--set", $"rare_probability={rare}", "--set", $"transition.2.reward={penalty}",
        ]);
        Assert.Equal(exact, result.Number("exact"), 1e-9);
        Agreement.AssertAgrees(result, exact);
        Assert.InRange(result["interval"]![0]!.GetValue<double>() / result.Number("estimate"), 1, 1.02);
        Assert.Equal(100, result["curve"]!.AsArray().Count);
    }

    [Fact]
    public void Td_that_sees_no_failure_is_not_ok()
    {
        JsonObject result =
            Fv.Run("evaluate", Machine, "--method", "td", "--set", "rare_probability=1e-12", "--json").Expect(3).Json;
        Assert.Equal("unseen", (string?)result["status"]);
        Assert.Null(result["estimate"]);
    }

    [Fact]
    public void Exact_gives_every_value_and_rate()
    {
        JsonObject result = Fv.Json("exact", Machine);
        Assert.Equal(-29.9823, result.Number("exact"), 1e-4);
        Assert.Equal(0.7 * result.Number("exact"), result["states"]![1]!.Number("value"), 1e-9);
        Assert.Equal(0.3340, result["states"]![0]!.Number("optimal_rate"), 1e-4);
    }

    [Fact]
    public void The_test_bed_agrees_with_its_exact_value()
    {
        JsonObject result =
            Fv.Json(["evaluate", Fv.Example("random-chain.toml"), "--set", "seed=4", .. Agreement.SharpOptions]);
        Agreement.AssertAgrees(result);
        Assert.Equal(11, result["states"]!.AsArray().Count);
    }

    [Fact]
    public void A_network_takes_its_own_cities_and_links()
    {
        string file = scratch.Write("network.toml", """
            kind = "network-planning"
            yearly_growth = 0
            city = [
              { name = "a", latitude = 0, longitude = 0, population = 1 },
              { name = "b", latitude = 0, longitude = 1, population = 2 },
              { name = "c", latitude = 1, longitude = 0, population = 3 },
            ]
            link = [{ from = "B", to = "c" }]
            """);
        JsonObject result =
            Fv.Json("evaluate", file, "--trajectory-weight", "--precision", "50%", "--max-time", "none");
        Assert.Equal((3, 19), (result["links"]!.AsArray().Count, result.Number("features")));
        Fv.Run("evaluate", file, "--method", "asa").AssertRefused("every transition's probability");
        Fv.Run("exact", file).AssertRefused("fvrl evaluate");
    }

    [Theory]
    [InlineData("discount = 0.7", "discount = 1", ":3:", "below 1")]
    [InlineData("start = \"up\"", "start = \"upp\"", ":5:", "Did you mean 'up'")]
    [InlineData("to = \"down\"", "to = \"dwon\"", ":8:", "Did you mean 'down'")]
    [InlineData("probability = 1, reward = 0", "probability = 0.9, reward = 0", ":9:", "sum to 0.9")]
    [InlineData("reward = 0 }", "reward = 0, rare = true }", ":9:", "normal transitions from \"down\" sum to 0")]
    [InlineData("rare_probability = 0.001", "", "rare_probability", "missing")]
    public void A_bad_chain_is_refused_at_its_line(string good, string bad, string place, string cause) => Fv
        .Run(
            "evaluate",
            scratch.Write("bad.toml", File.ReadAllText(Machine).Replace(good, bad, StringComparison.Ordinal)))
        .AssertRefused(place, cause);

    [Theory]
    [InlineData("diverged", "--step-size", "30")]
    [InlineData("needs a --step-size", "--halving-steps", "10")]
    [InlineData("does not apply", "--trajectory-weight")]
    public void Bad_options_are_refused(string cause, params string[] options) =>
        Fv.Run(["evaluate", Machine, .. options]).AssertRefused(cause);
}
