using System.Security.Cryptography;
using System.Text;
using System.Text.Json.Nodes;

namespace Fvrl.Cli.Tests.Queues;

/// <summary>
/// Files of measurements as spreadsheets save them. A lone server without a queue responds in their mean.
/// </summary>
public sealed class MeasuredTimesTests : IDisposable
{
    private readonly Scratch scratch = new();

    [Theory]
    [InlineData("1.5\n2.25\n1200\n0.25\n", "")]
    [InlineData("Times, in ms, of 2 May\n\nms\r\n1.5\r\n\r\n2.25\r\n1200\r\n0.25", "")]
    [InlineData("ms\n1,5\n2,25\n1.200\n0,25\n", "")]
    [InlineData("1,5\n2,25\n1200\n0,25\n", "")]
    [InlineData("sep=;\nRows;4\n;\nid;Time (ms)\n1;1,5\n2;2,25\n3;1 200\n;\n4;0,25\n", ", column = \"time (MS)\"")]
    [InlineData("id,ms\n1,\"1,5\"\n2,\"2,25\"\nid,ms\n3,1200\n4,\"0,25\"\n", ", column = 2")]
    [InlineData("# a log\npath\tms\n/a, b\t1.5\n/\t2.25\n/\t1,200\n/\t2.5e-1\n", "")]
    public void A_file_reads_the_same_however_it_was_saved(string text, string keys)
    {
        foreach (Encoding encoding in (Encoding[])[new UTF8Encoding(false), Encoding.UTF8, Encoding.Unicode])
        {
            JsonObject result = Run(text, keys, encoding).Expect(0).Json;
            Assert.Equal(301, result.Number("exact"), 9);
            Assert.Equal(
                Convert.ToHexStringLower(SHA256.HashData(File.ReadAllBytes(scratch["times.csv"]))),
                (string?)result["model"]!["service"]!["sha256"]);
        }
    }

    [Theory]
    [InlineData("", "", "no usable column")]
    [InlineData("ms\n12 ms\n14 ms\n", "", "no usable column")]
    [InlineData("id,ms\n1,5\n2,7\n3,4\n", "", "several columns")]
    [InlineData("id,time\n1,0:05\n2,0:07\n3,0:04\n", "", "several columns")]
    [InlineData("id,ms\n1,5\n2,7\n", ", column = \"time\"", "No column is named 'time'")]
    [InlineData("ms\n1\n2\n3\ntimeout\n4\n", "", "times.csv:5:1: 'timeout' is not a number")]
    [InlineData("ms\nabout 5\n2\n3\n4\n", ", column = \"ms\"", "'about 5' is not a number")]
    [InlineData("ms\n1\n-2\n3\n", "", "negative")]
    [InlineData("12,5\n3,25\n7,5\n", "", "decimal comma, or two columns")]
    [InlineData("ms\n950\n1.234\n870\n", "", "ambiguous")]
    [InlineData("id,ms\n1,5,5\n2,7,25\n3,4,1\n", ", column = \"ms\"", "3 cells")]
    [InlineData("ms\n1\n2\n4\n3\n10\n", "", "sum of all the others")]
    [InlineData("ms,note\n1,a\n3,b\n2,\"c\n4,d\n", ", column = 1", "never closed")]
    public void What_could_be_misread_is_refused(string text, string keys, string cause) =>
        Run(text, keys).AssertRefused(cause);

    [Fact]
    public void Rows_that_are_left_out_are_told_of()
    {
        JsonObject result = Run("day,ms\nMon,2\nTue,NA\nWed,4\nThu,3\nTotal,9\n", "").Json;
        Assert.Equal(3, result.Number("exact"), 9);
        Assert.Contains(
            "2 rows were left out, from line 3", result["warnings"]!.ToJsonString(), StringComparison.Ordinal);
    }

    [Theory]
    [InlineData(2, false)]
    [InlineData(60, true)]
    public void An_answer_that_rests_on_the_largest_measurements_has_a_warning(int largest, bool warns)
    {
        string times = string.Join('\n', Enumerable.Range(0, 1000).Select(i => $"{i / 500.0:F4}").Append($"{largest}"));
        JsonObject result = Run(times, "", null, "--set", "capacity=20", "--measure", "blocking").Json;
        Assert.Equal(
            warns, result["warnings"]!.ToJsonString().Contains("few of the largest", StringComparison.Ordinal));
    }

    [Fact]
    public void A_share_needs_no_other_file()
    {
        Run("user,ms\nsomeone,1\nsomeone,2.5\nsomeone,2\n", "").Expect(0);
        string[] job =
            ["estimate", scratch["model.toml"], "--method", "mc", "--warm-up", "100", "--replications", "32"];
        JsonObject whole = Fv.Json(job);
        Fv.Run([.. job, "--shard", "0/1", "--out", scratch["share.json"]]).Expect(0);
        File.Delete(scratch["times.csv"]);
        Assert.DoesNotContain("someone", File.ReadAllText(scratch["share.json"]), StringComparison.Ordinal);
        Assert.Equal(whole.Number("estimate"), Fv.Json("merge", scratch["share.json"]).Number("estimate"));
    }

    public void Dispose() => scratch.Dispose();

    private ToolRun Run(string text, string keys, Encoding? encoding = null, params string[] options)
    {
        File.WriteAllText(scratch["times.csv"], text, encoding ?? new UTF8Encoding(false));
        string model = scratch.Write("model.toml", $$"""
            kind = "queue"
            arrival_rate = 0.5
            capacity = 1
            service = { law = "measured", file = "times.csv"{{keys}} }
            """);
        return Fv.Run(["exact", model, "--json", .. options.Length > 0 ? options : ["--measure", "response"]]);
    }
}
