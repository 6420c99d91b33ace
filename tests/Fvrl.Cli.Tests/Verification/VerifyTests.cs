using System.Text.Json.Nodes;
using Fvrl.Cli.Commands.Verification;
using Fvrl.Cli.Results;
using Fvrl.Cli.Shell;
using Fvrl.Verification;
using Xunit.Abstractions;

namespace Fvrl.Cli.Tests.Verification;

/// <summary>Each table and each comparison here has a false-alarm rate of 1e-4, unless it says otherwise.</summary>
public sealed class VerifyTests(ITestOutputHelper output)
{
    private static readonly string Queue = Fv.Example("queue.toml");
    private static readonly string[] SeldomWrong = ["--false-alarm", $"{Agreement.FalseAlarmRate}"];

    [Fact]
    public void A_part_of_the_table_passes_and_does_not_depend_on_threads()
    {
        string[] line = ["verify", "--only", "mc M/M", "--runs", "28", .. SeldomWrong];
        JsonObject result = Fv.Json([.. line, "--threads", "1"]);
        JsonArray checks = result["checks"]!.AsArray();

        Assert.Equal("pass", (string?)result["verdict"]);
        Assert.Equal(checks.Sum(check => check!.Number("covered")), result.Number("covered"));
        Assert.All(checks, check => Assert.Equal(
            check!.Number("bias"), check!["trials"]!.AsArray().Average(trial => trial!.Number("error")), 1e-12));
        Assert.All(checks, check => AssertUnbiased(check!));
        Assert.True(JsonNode.DeepEquals(checks, Fv.Json([.. line, "--threads", "3"])["checks"]));
    }

    [Fact]
    public void The_thorough_rows_of_a_lognormal_server_pass()
    {
        JsonObject result = Fv.Json(["verify", "--thorough", "--only", "M/G/1", "--runs", "8", .. SeldomWrong]);

        Assert.Equal(2, result["checks"]!.AsArray().Count);
        Assert.All(result["checks"]!.AsArray(), check => AssertUnbiased(check!));
        Assert.Equal("pass", (string?)result["verdict"]);
    }

    // With an error under 0.08, an estimate that does not improve at all lies over six errors from −1/2.
    [Fact]
    public void The_order_of_convergence_is_found_to_be_a_half()
    {
        string[] line = ["verify", Queue, "--set", "capacity=3", "--method", "mc", "--max-events", "4e5"];
        JsonNode check = Assert.Single(Fv.Json([.. line, "--runs", "150", .. SeldomWrong])["checks"]!.AsArray())!;
        Assert.InRange(check.Number("order_error"), 0, 0.08);
        Assert.Equal(-0.5, check.Number("order"), Agreement.Limit(150) * check.Number("order_error"));
    }

    [Theory]
    [InlineData("queue.toml --set capacity=20 --measure cost --max-events 4e6", "ladder")]
    [InlineData("loss-network.toml --set capacity=2 --method fv -J 1 -N 100 --replications 200", "fv")]
    [InlineData("series.sm --property S=?[q2<c] --const c=4 --level q2 --max-events 2e6", "ladder")]
    [InlineData("rare-event-chain.toml", "evaluate")]
    [InlineData("brownian.toml --barrier 1000 --budget 2000 --precision 4%", "explore")]
    public void A_model_of_each_kind_is_verified(string line, string method)
    {
        string[] words = line.Split(' ');
        JsonObject result = Fv.Json(
            ["verify", Fv.Example(words[0]), .. words[1..], "--runs", "14", "--only", method, .. SeldomWrong]);
        JsonNode check = Assert.Single(result["checks"]!.AsArray())!;
        Assert.Equal((method, "pass"), ((string?)check["method"], (string?)check["verdict"]));
        Assert.InRange(check.Number("covered"), 8, 14);
        AssertUnbiased(check);
        Assert.NotNull(result["model"]);
    }

    [Fact]
    public void A_method_that_cannot_reach_the_answer_is_left_out_or_inconclusive()
    {
        ToolRun unasked = Fv.Run("verify", Queue, "--set", "capacity=100", "--only", "mc").Expect(ExitCode.NotOk);
        Assert.Contains("mc: it does not reach the answer", unasked.Output, StringComparison.Ordinal);

        ToolRun asked = Fv.Run(
            "verify", Queue, "--set", "capacity=100", "--method", "mc", "--max-events", "2e5", "--runs", "4", "--json");
        Assert.Equal("inconclusive", (string?)asked.Expect(ExitCode.NotOk).Json["verdict"]);
        Assert.Contains("never seen", asked.Error, StringComparison.Ordinal);
    }

    [Fact]
    public void A_method_with_a_real_bias_fails()
    {
        // Without a warm-up, short runs of a queue at load 1 spend too long near their empty start.
        ToolRun run = Fv.Run(
            "verify", Queue, "--set", "capacity=12", "--set", "arrival_rate=1",
                "--method", "mc", "--warm-up", "0", "--max-events", "4e5", "--runs", "20");
        Assert.Contains("FAIL", run.Expect(ExitCode.Difference).Output, StringComparison.Ordinal);
        Assert.Contains("biased", run.Error, StringComparison.Ordinal);
    }

    [Fact]
    public void A_shortfall_in_coverage_that_only_the_whole_table_shows_fails_it()
    {
        var table = new CheckTable("", 0.01, isCountAsked: false);
        var options = new CheckOptions { Runs = 10 };
        for (int row = 0; row < 30; row++)
        {
            int run = 0;
            CheckResult found = Checks.Estimator(
                0, _ => ++run % 2 == 0 ? new Trial(-1, -3, 1) : new Trial(1, run < 5 ? 0.5 : -1, 3), options);
            Assert.True(found.Passed);
            table.Add(new CheckRow("method", "case", 10, _ => (null, found)), null, found, 10);
        }

        Result result = table.Conclude(options, wasInterrupted: false);
        Assert.True(result.FoundDifference);
        Assert.Equal(
            "The whole table: Only 240 of 300 intervals cover the exact answer.", Assert.Single(result.Warnings));
    }

    [Fact]
    public void An_interruption_or_a_lack_of_time_is_no_pass()
    {
        ToolRun stopped =
            Fv.Run(
                host => host with { ListenForStop = () => new CancellationToken(canceled: true) }, "verify", "--json");
        Assert.Equal("inconclusive", (string?)stopped.Expect(ExitCode.Interrupted).Json["verdict"]);

        ToolRun hurried =
            Fv.Run("verify", Queue, "--method", "ladder", "--precision", "1e-6", "--max-time", "0.05", "--json");
        Assert.Equal("budget", (string?)hurried.Expect(ExitCode.NotOk).Json["status"]);
    }

    [Theory]
    [InlineData("--only nothing", "No check matches")]
    [InlineData("--runs 1", "--runs")]
    [InlineData("--set capacity=3", "without a MODEL")]
    [InlineData("missing.toml", "no such file")]
    [InlineData("brownian.toml", "--barrier")]
    [InlineData("levy.toml --barrier 5 --budget 50", "no exact answer")]
    [InlineData("network-planning.toml", "no exact answer")]
    [InlineData("queue.toml --method magic", "--method")]
    [InlineData("queue.toml --barrier 5", "--barrier does not apply")]
    public void Bad_input_is_refused(string line, string cause) =>
        Fv.Run(
            ["verify", .. line.Split(' ').Select(word =>
                word.EndsWith(".toml", StringComparison.Ordinal) ? Fv.Example(word) : word)]).AssertRefused(cause);

    // Two false alarms in twenty have a chance of 0.017 at most.
    [LongFact]
    public void The_whole_table_passes_on_nineteen_of_twenty_seeds()
    {
        ToolRun[] runs = [.. Enumerable.Range(1, 20).Select(seed => Fv.Run("verify", "--seed", $"{seed}", "--json"))];
        foreach (IGrouping<string, JsonNode> row in runs.SelectMany(run => run.Json["checks"]!.AsArray())
            .OfType<JsonNode>().GroupBy(check => $"{check["method"]}, {check["case"]}"))
        {
            double[] scores = [.. row.Select(check => (double?)check["z"] ?? 0)];
            output.WriteLine(
                $"{row.Key}: bias {row.Average(check => (double?)check["bias"]):P2}, pooled z "
                + $"{scores.Sum() / Math.Sqrt(scores.Length):F1}, "
                + $"covered {row.Sum(check => check.Number("covered"))} of "
                + $"{row.Sum(check => check.Number("intervals"))} in {row.Sum(check => check.Number("runs"))} runs, "
                + $"order {row.Average(check => (double?)check["order"]):F2}");
        }

        Assert.All(runs.Where(run => run.Code != ExitCode.Success), run =>
            output.WriteLine($"{run.Json["settings"]!["seed"]}: {run.Json["warnings"]}"));
        output.WriteLine($"passed: {runs.Count(run => run.Code == ExitCode.Success)}");
        Assert.InRange(runs.Count(run => run.Code == ExitCode.Success), 19, 20);
    }

    // The runs' errors are shares of the exact value. Their own 95% intervals give the standard error of their mean.
    private static void AssertUnbiased(JsonNode check)
    {
        JsonArray trials = check["trials"]!.AsArray();
        double variance = trials.Sum(trial => Math.Pow((trial!.Number("high") - trial!.Number("low")) / (2 * 1.96), 2));
        Agreement.AssertAgrees(1 + check.Number("bias"), Math.Sqrt(variance) / trials.Count, exact: 1);
    }
}
