using System.Text.Json.Nodes;

namespace Fvrl.Cli.Tests.Decisions;

public sealed class SweepTests : IDisposable
{
    private static readonly string Queue = Fv.Example("queue.toml");

    private readonly Scratch scratch = new();

    public void Dispose() => scratch.Dispose();

    [Fact]
    public void A_grid_has_a_row_for_each_point_and_a_column_for_each_key()
    {
        JsonObject result = Fv.Json(
            "exact", Queue, "--set", "arrival_rate=0.5:0.1:0.7,capacity=[20,40]", "--out", scratch["rows.csv"]);
        JsonNode last = result["rows"]![5]!;
        Assert.Equal("""{"arrival_rate":0.7,"capacity":40}""", last["point"]!.ToJsonString());
        Assert.Equal(1, last.Number("exact") / 1.91004257953e-7, 1e-9);
        string[] lines = File.ReadAllLines(scratch["rows.csv"]);
        Assert.Equal(7, lines.Length);
        Assert.StartsWith("arrival_rate,capacity,status,exact", lines[0], StringComparison.Ordinal);
        Assert.StartsWith("0.6,20,ok,", lines[3], StringComparison.Ordinal);
    }

    [Fact]
    public void A_bad_point_is_a_row_with_its_error_and_the_others_are_drawn()
    {
        JsonObject result = Fv.Run(
            ["estimate", Queue, "--set", "capacity=[10,-1,20]", .. Agreement.SharpOptions, "--json", "--report",
                scratch["r.html"]])
            .Expect(ExitCode.NotOk).Json;
        Assert.Contains("capacity", (string?)result["rows"]![1]!["error"], StringComparison.Ordinal);
        Agreement.AssertAgrees(result["rows"]![0]!);
        Agreement.AssertAgrees(result["rows"]![2]!);
        Assert.Contains("blocking against capacity", File.ReadAllText(scratch["r.html"]), StringComparison.Ordinal);
    }

    [Theory]
    [InlineData("estimate", "series.sm", "--const", "c=[6,-1,7]", "--property", "S=? [ q2=c ]")]
    [InlineData("evaluate", "rare-event-chain.toml", "--set", "discount=[0.5,0.6]")]
    [InlineData("explore", "random-walk.toml", "--set", "up_probability=[0.4,0.45]", "--barrier", "10", "--budget",
        "500", "--copies", "2")]
    public void Shares_and_a_checkpoint_give_the_rows_of_one_run(string command, string file, params string[] more)
    {
        string[] job = [command, Fv.Example(file), .. more, "--threads", "1", "--max-time", "none", "--json"];
        string Rows(params string[] options) => Fv.Run([.. job, .. options]).Json["rows"]!.ToJsonString();
        string whole = Rows("--replications", "8");
        Assert.NotEqual(whole, Rows("--replications", "4", "--checkpoint", scratch["saved"]));
        Assert.Equal(whole, Rows("--replications", "8", "--checkpoint", scratch["saved"]));
        string[] shares = [scratch["0.json"], scratch["1.json"]];
        foreach ((int index, string share) in shares.Index())
        {
            Fv.Run([.. job, "--replications", "8", "--shard", $"{index}/2", "--out", share]).Expect(ExitCode.Success);
        }

        Assert.Equal(whole, Fv.Run(["merge", .. shares, "--json"]).Json["rows"]!.ToJsonString());
    }

    [Fact]
    public void The_checkpoint_of_another_sweep_is_refused_and_left_alone()
    {
        string[] job = ["estimate", Queue, "--replications", "2", "--checkpoint", scratch["saved"], "--set"];
        Fv.Run([.. job, "capacity=5:6"]);
        string saved = File.ReadAllText(scratch["saved"]);
        Fv.Run([.. job, "capacity=5:7"]).AssertRefused("sweep.capacity");
        Assert.Equal(saved, File.ReadAllText(scratch["saved"]));
    }

    [Theory]
    [InlineData("capacity=40:10", "backward")]
    [InlineData("capacity=10:0:40", "step must be positive")]
    [InlineData("capacity=10:", "a finite number in each place")]
    [InlineData("capacity=[]", "empty")]
    [InlineData("capcity=1:9000", "'capcity' is not known")]
    [InlineData("capacity=1:1e12", "the limit is 10,000")]
    [InlineData("capacity=1:200,servers=1:200", "40000 points")]
    public void A_faulty_range_is_refused(string range, string cause) =>
        Fv.Run("estimate", Queue, "--set", range).AssertRefused(cause);
}
