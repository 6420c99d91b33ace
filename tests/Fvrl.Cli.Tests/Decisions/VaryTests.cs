using System.Text.Json.Nodes;

namespace Fvrl.Cli.Tests.Decisions;

public sealed class VaryTests : IDisposable
{
    private static readonly string Queue = Fv.Example("queue.toml");

    private readonly Scratch scratch = new();

    public void Dispose() => scratch.Dispose();

    [Fact]
    public void The_known_sizes_come_from_the_formulas()
    {
        string pool = scratch.Write(
            "pool.toml", "kind = \"queue\"\narrival_rate = 800\nservice_rate = 1\nwaiting_room = 0\n");
        JsonObject[] results =
        [
            Fv.Json("size", pool, "--vary", "servers=1:2000", "--at-most", "1e-9"),
            Fv.Json("size", Queue, "--vary", "capacity=0:1000", "--at-most", "1e-12"),
            Fv.Json("size", Fv.Example("series.sm"), "--property", "S=? [ q2=c ]", "--vary", "c=1:500", "--at-most",
                "1e-12"),
        ];
        Assert.Equal(
            ["""{"servers":968}""", """{"capacity":75}""", """{"c":25}"""],
            results.Select(result => result["best"]!.ToJsonString()));
        Assert.All(results, result => Assert.Equal(0, result.Number("events")));
    }

    // The blocking at a load of 0.7 is 1.91004257953e-7.
    [Fact]
    public void A_key_is_real_if_the_model_says_so_though_its_range_is_whole() => Assert.Equal(
        0.7,
        Fv.Json("size", Queue, "--vary", "arrival_rate=0:2", "--at-most",
            "1.91004257953e-7")["best"]!.Number("arrival_rate"),
        1e-8);

    [Fact]
    public void A_simulated_size_has_its_answer_its_rows_and_its_plot()
    {
        JsonObject result = Fv.Json(
        [
            "size", Queue, "--vary", "capacity=1:60", "--at-most", "2e-7", "--method", "ladder",
            .. Agreement.SharpOptions,
            "--report", scratch["r.html"],
        ]);
        Assert.Equal(40, result["best"]!.Number("capacity"));
        Agreement.AssertAgrees(result, 1.91004257953e-7);
        Assert.Contains(result["rows"]!.AsArray(), row => row!["point"]!.Number("capacity") == 39);
        Assert.Contains("blocking against capacity", File.ReadAllText(scratch["r.html"]), StringComparison.Ordinal);
    }

    // The mean time to the 50th job is 2.2518e15, and a loss is the arrival that would be one more than the capacity.
    [Fact]
    public void A_mean_time_is_sized_from_below() => Assert.Equal(49, Fv.Json(
        "size", Queue, "--set", "arrival_rate=1,service_rate=2", "--measure", "first-loss", "--vary", "capacity=1:200",
        "--at-least", "2e15")["best"]!.Number("capacity"));

    [Fact]
    public void A_target_that_nothing_meets_has_no_best()
    {
        JsonObject result =
            Fv.Run("size", Queue, "--vary", "capacity=1:20", "--at-most", "1e-12", "--json").Expect(ExitCode.NotOk)
                .Json;
        Assert.Null(result["best"]);
        Assert.Contains("Nothing in the range", (string?)result["warnings"]![0], StringComparison.Ordinal);
    }

    [Fact]
    public void Learning_starts_from_set_and_ends_where_solving_does()
    {
        JsonObject solved = Fv.Json("exact", Queue, "--optimum", "--vary", "capacity=12:22");
        Assert.Equal(1, solved.Number("exact") / 4.660199011e-3, 1e-9);
        JsonObject learned = Fv.Json(
            ["learn", Queue, "--vary", "capacity=12:22", "--set", "capacity=21", .. Agreement.SharpOptions, "--report",
                scratch["r.html"]]);
        Assert.All([solved, learned], result => Assert.Equal(17, result["best"]!.Number("capacity")));
        Assert.Equal(21, learned["path"]![0]!["point"]!.Number("capacity"));
        Agreement.AssertAgrees(learned["cost"]!, 4.660199011e-3);
        Assert.Contains("Path of capacity", File.ReadAllText(scratch["r.html"]), StringComparison.Ordinal);
    }

    [Fact]
    public void The_greatest_answer_can_be_sought() => Assert.Equal(
        22, Fv.Json("exact", Queue, "--optimum", "--vary", "capacity=12:22", "--maximise")["best"]!.Number("capacity"));

    [Theory]
    [InlineData("backward", "size", "--vary", "capacity=9:1", "--at-most", "0.1")]
    [InlineData("only one value", "learn", "--vary", "capacity=9:9")]
    [InlineData("KEY=LOW:HIGH", "learn", "--vary", "capacity=1:2:9")]
    [InlineData("'capcity' is not known", "learn", "--vary", "capcity=1:9")]
    [InlineData("is whole", "learn", "--vary", "capacity=1.5:9")]
    [InlineData("does not hold its start", "learn", "--vary", "capacity=1:9", "--set", "capacity=30")]
    [InlineData("varied twice", "learn", "--vary", "capacity=1:9,capacity=2:8")]
    [InlineData("one value for each key", "learn", "--vary", "capacity=1:9", "--set", "servers=1:3")]
    [InlineData("one target", "size", "--vary", "capacity=1:9")]
    [InlineData("varies one key", "size", "--vary", "capacity=1:9,servers=1:3", "--at-most", "0.1")]
    [InlineData("the limit is 100,000", "exact", "--optimum", "--vary", "capacity=1:9000,servers=1:9000")]
    [InlineData("--optimum", "exact", "--vary", "capacity=1:9")]
    public void Bad_input_names_its_cause(string cause, string command, params string[] options) =>
        Fv.Run([command, Queue, .. options]).AssertRefused(cause);
}
