using System.Text.Json.Nodes;
using static Fvrl.Agreement;

namespace Fvrl.Cli.Tests;

/// <summary>Each comparison with an exact value has a false-alarm rate of 1e-4.</summary>
public sealed class ExploreTests
{
    private static readonly string Walk =
        Fv.Example("random-walk.toml"), Levy = Fv.Example("levy.toml"), Brownian = Fv.Example("brownian.toml");

    [Fact]
    public void A_sweep_marks_the_best_number_of_copies_and_writes_its_table()
    {
        using var scratch = new Scratch();
        JsonObject result = Fv.Json(
            ["explore", Walk, "--barrier", "50", "--budget", "15000", "--out", scratch["sweep.csv"], .. SharpOptions]);
        Assert.Equal((29, 29), (result.Number("best_copies"), result.Number("copies")));
        Assert.Equal(Math.Log(11.0 / 9), result.Number("cramer_exponent"), 1e-15);
        AssertAgrees(result);
        Assert.Equal(result["sweep"]!.AsArray().Count + 1, File.ReadAllLines(scratch["sweep.csv"]).Length);
        Assert.Contains(
            "best in theory",
            Fv.Run("explore", Walk, "--barrier", "10", "--budget", "3000").Output,
            StringComparison.Ordinal);
    }

    [Fact]
    public void A_chance_below_a_doubles_range_keeps_its_logarithm()
    {
        JsonObject result =
            Fv.Json(["explore", Brownian, "--barrier", "2000", "--budget", "1e4", "--copies", "5", .. SharpOptions]);
        Assert.InRange(result.Number("log10"), -990, -970);
        AssertAgreesLn(result, result.Number("exact_log10") * Math.Log(10));
    }

    [Fact]
    public void A_barrier_beyond_reach_is_exactly_zero()
    {
        JsonObject result = Fv.Json("explore", Walk, "--barrier", "50", "--budget", "490", "--copies", "10");
        Assert.Equal((0, 0), (result.Number("estimate"), result.Number("exact")));
        Assert.Contains("50 steps away", result["warnings"]![0]!.GetValue<string>(), StringComparison.Ordinal);
    }

    [Fact]
    public void Restarts_show_their_gain()
    {
        JsonObject result =
            Fv.Json(["explore", Brownian, "--barrier", "30", "--budget", "200", "--restart", "QSD", .. SharpOptions]);
        AssertAgrees(result);
        AssertAgrees(result["without_restart"]!);
        Assert.Equal(
            result.Number("log10") - result["without_restart"]!.Number("log10"), result.Number("gain_log10"), 1e-12);
    }

    [Fact]
    public void A_population_gives_its_law_beside_the_quasi_stationary_one()
    {
        JsonArray bins = Fv.Json(
            "explore", Walk, "--barrier", "10", "--budget", "50", "--restart", "fv:20")["population"]!.AsArray();
        Assert.Equal(9, bins.Count);
        Assert.Equal(1, bins.Sum(bin => bin!.Number("share")), 1e-9);
        Assert.Equal(1, bins.Sum(bin => bin!.Number("quasi_stationary")), 1e-9);
    }

    [Fact]
    public void A_queue_is_estimated_three_ways_with_as_many_events()
    {
        JsonObject result = Fv.Json("explore", Fv.Example("queue.toml"), "--set", "capacity=6", "--budget", "3e6");
        AssertAgrees(result);
        Assert.Equal(
            ["copies", "mc", "fv"], result["comparison"]!.AsArray().Select(row => row!["method"]!.GetValue<string>()));
        Assert.All(result["comparison"]!.AsArray(), row => Assert.InRange(row!.Number("events"), 2.4e6, 3.6e6));
    }

    [Fact]
    public void Exact_says_as_much_as_its_options_allow()
    {
        Assert.Equal(8.0 / 3, Fv.Json("exact", Levy).Number("passage_speed"), 1e-13);
        Assert.Equal(-30, Math.Log(Fv.Json("exact", Brownian, "--barrier", "30").Number("exact")), 1e-12);
        Assert.Equal(
            1 - (0.55 * 0.55),
            Fv.Json("exact", Walk, "--barrier", "1", "--budget", "2", "--copies", "2").Number("exact"),
            1e-15);
        JsonObject late = Fv.Json("exact", Levy, "--barrier", "50", "--budget", "750");
        Assert.Equal((null, 39), (late["exact"], late.Number("best_copies")));
        Assert.InRange(late.Number("asymptotic_log10"), -44, -43);
    }

    [Theory]
    [InlineData("--barrier 0 --budget 5", "--barrier is 0", "positive")]
    [InlineData("--barrier 5 --budget -1", "--budget is -1", "positive")]
    [InlineData("--budget 5", "--barrier")]
    [InlineData("--barrier 5 --budget 5 --set drift=3", "no Cramér root", "not negative")]
    [InlineData("--barrier 5 --budget 5 --set volatility=0 --set up_jumps.rate=0", "no way up")]
    [InlineData("--barrier 5 --budget 5 --restart exponential", "exponential:MEAN")]
    [InlineData("--barrier 5 --budget 5 --restart exponential:-1", "has a mean that is -1")]
    [InlineData("--barrier 5 --budget 5 --restart qsd", "Fleming-Viot")]
    [InlineData("--barrier 5 --budget 5 --restart fv --method tilt", "cannot be tilted")]
    [InlineData("--barrier 5 --budget 5 --start 3", "--start does not apply")]
    public void Bad_input_names_its_cause(string arguments, params string[] parts) =>
        Fv.Run(["explore", Levy, .. arguments.Split(' ')]).AssertRefused(parts);
}
