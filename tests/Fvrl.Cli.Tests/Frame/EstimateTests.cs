using System.Globalization;
using System.Text.Json.Nodes;
using Fvrl.Cli.Shell;

namespace Fvrl.Cli.Tests.Frame;

public sealed class EstimateTests
{
    private static readonly string[] Queue = ["estimate", Fv.Example("queue.toml"), "--max-time", "none"];

    // False alarms: 1e-4 for each row.
    [Theory]
    [InlineData("queue.toml", "--set capacity=25")]
    [InlineData("queue.toml", "--method MC --set capacity=5 --warm-up 500")]
    [InlineData("queue.toml", "--method fv --set capacity=5 -J 2 -N 200")]
    [InlineData("loss-network.toml", "--measure cost")]
    public void An_estimate_is_near_the_exact_value_beside_it(string model, string options)
    {
        JsonObject result =
            Fv.Json(["estimate", Fv.Example(model), .. Agreement.SharpOptions, .. options.Split(' ')]);
        Agreement.AssertAgrees(result);
        Assert.InRange(result.Number("estimate"), (double)result["interval"]![0]!, (double)result["interval"]![1]!);
        Assert.Equal(Math.Log10(result.Number("estimate")), result.Number("log10"), 1e-12);
        Assert.Equal(Math.Min(1000, result.Number("replications")), result["spread"]!.AsArray().Count);
        Assert.InRange(result.Number("pilot_events"), 0, result.Number("events") - 1);
    }

    [Fact]
    public void The_settings_are_enough_to_run_it_again()
    {
        JsonObject first = Fv.Run(
            [.. Queue, "--seed", "-7", "--replications", "4", "--confidence", "99%", "--threads", "1", "--json"]).Json;
        IEnumerable<string> options = first["settings"]!.AsObject()
            .SelectMany(pair => new[] { "--" + pair.Key.Replace('_', '-'), pair.Value?.ToString() ?? "none" });
        JsonObject second = Fv.Run(["estimate", Fv.Example("queue.toml"), "--threads", "3", "--json", .. options]).Json;
        Assert.Equal(first.Numbers(), second.Numbers());
        Assert.NotEmpty(first["rungs"]!.AsArray());
    }

    [Fact]
    public void An_unseen_event_has_no_estimate_and_exit_code_3()
    {
        ToolRun run = Fv.Run([.. Queue, "--set", "capacity=62", "--method", "mc", "--max-events", "1e5", "--json"])
            .Expect(ExitCode.NotOk);
        Assert.Equal("unseen", (string?)run.Json["status"]);
        Assert.Null(run.Json["estimate"]);
        Assert.Null(run.Json["interval"]);
        Assert.StartsWith("warning:", run.Error.Split('\n')[^2], StringComparison.Ordinal);
    }

    [Fact]
    public void An_estimate_beyond_a_double_keeps_its_digits_and_its_interval()
    {
        string[] tiny = ["--const", "arrival_rate=0.1,capacity=30,rejection_cost=1e-300", "--measure", "cost"];
        JsonObject result = Fv.Run([.. Queue, .. tiny, "--replications", "4", "--json"]).Json;
        static double Log10(JsonNode? number) => number!.ToJsonString().Split('e') is [var digits, var exponent]
            ? Math.Log10(double.Parse(digits, CultureInfo.InvariantCulture))
            + int.Parse(exponent, CultureInfo.InvariantCulture)
            : double.NaN;
        Assert.Equal(-330 + Math.Log10(0.9), Log10(result["exact"]), 1e-9);
        Assert.Equal(result.Number("log10"), Log10(result["estimate"]), 1e-9);
        Assert.InRange(Log10(result["interval"]![1]) - result.Number("log10"), 1e-3, 1);
        Assert.Equal(
            Math.Log10(result.Number("relative_error")), Log10(result["std_error"]) - result.Number("log10"), 1e-9);
    }

    [Theory]
    [InlineData("--precision 0", "--precision is 0")]
    [InlineData("--precision 5", "5%")]
    [InlineData("--precision 0,05", "comma")]
    [InlineData("--confidence 95", "between 0 and 1")]
    [InlineData("--threads 0", "from 1 to 1,024")]
    [InlineData("--seed 1.5", "whole number")]
    [InlineData("--max-events -1", "--max-events")]
    [InlineData("--method lader", "Did you mean 'ladder'?")]
    [InlineData("--precison 0.1", "Did you mean '--precision'?")]
    [InlineData("--precision 0.1 --replications 50", "only one")]
    [InlineData("--particles 100", "does not apply to --method ladder")]
    [InlineData("--method fv --particles 1e8", "--particles is too large")]
    [InlineData("--method fv --absorption 3,4", "2 bounds")]
    [InlineData("--seed", "--seed")]
    public void A_bad_option_is_refused(string options, string cause) =>
        Fv.Run([.. Queue, .. options.Split(' ')]).AssertRefused(cause);
}
