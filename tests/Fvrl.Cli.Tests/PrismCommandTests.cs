using System.Text;
using System.Text.Json.Nodes;
using Fvrl.Cli.Shell;

namespace Fvrl.Cli.Tests;

public class PrismCommandTests
{
    private static readonly string Queue = Fv.Example("single-queue.sm"), Storage = Fv.Example("repairable.sm");
    private static readonly string Properties = Fv.Example("repairable.props");

    [Fact]
    public void Exact_gives_a_probability_below_the_range_of_a_double()
    {
        JsonObject result = Fv.Json("exact", Queue, "--const", "K=2000", "--property", "S=? [ jobs=K ]");
        Assert.Equal(Analytic.Queue.blockingLn(0.7, 1, 1, 2000) / Math.Log(10), result.Number("log10"), 1e-10);
        Assert.Equal(2001, result.Number("states"));
        Assert.Equal("2000", (string?)result["model"]!["constants"]!["K"]);
    }

    [Fact]
    public void Near_one_the_precision_applies_to_the_complement_and_both_are_shown()
    {
        string[] arguments = [Queue, "--set", "K=20", "--property", "S=? [ jobs<K ]"];
        double truth = Analytic.Queue.blocking(0.7, 1, 1, 20);
        Assert.Equal(1, Fv.Json(["exact", .. arguments])["complement"]!.Number("exact") / truth, 1e-12);

        JsonObject result = Fv.Json(["estimate", .. arguments, .. Agreement.SharpOptions]);
        JsonNode small = result["complement"]!;
        Assert.Equal(1 - small.Number("estimate"), result.Number("estimate"));
        Assert.InRange(
            (double)result["interval"]![1]! - (double)result["interval"]![0]!, 0, 0.041 * small.Number("estimate"));

        // False alarms: 1e-4.
        Agreement.AssertAgrees(small.Number("estimate"), small.Number("std_error"), truth);
    }

    [Fact]
    public void A_property_is_the_same_by_name_by_number_and_as_text()
    {
        double expected = Fv.Json("exact", Storage, "--property", "R{\"cost\"}=? [ S ]").Number("exact");
        Assert.Equal(
            expected, Fv.Json("exact", Storage, "--properties", Properties, "--property", "cost").Number("exact"));
        Assert.Equal(expected, Fv.Json("exact", Storage, Properties, "--property", "3").Number("exact"));
    }

    [Theory]
    [InlineData("utf-8")]
    [InlineData("utf-16")]
    [InlineData("utf-16BE")]
    [InlineData("latin1")]
    public void A_file_reads_the_same_however_it_is_saved(string name)
    {
        using var scratch = new Scratch();
        File.WriteAllText(scratch["file é.PRISM"], ("// Débit\n" + File.ReadAllText(Queue))
            .ReplaceLineEndings("\r\n"), Encoding.GetEncoding(name));
        JsonObject result = Fv.Json("exact", scratch["file é.PRISM"], "--property", "S=? [ jobs=K ]");
        Assert.Equal(1, result.Number("exact") / Analytic.Queue.blocking(0.7, 1, 1, 40), 1e-12);
    }

    [Fact]
    public void Bad_input_is_refused_with_its_place()
    {
        using var scratch = new Scratch();
        string open =
            scratch.Write("open.sm", "ctmc\nconst int N;\nmodule a x : [0..N];\n  [] true -> (x'=x+1);\nendmodule");
        Fv.Run("estimate", open, "--property", "S=? [ x=1 ]").AssertRefused("open.sm:2:11", "--const N=VALUE");
        Fv.Run("estimate", open, "--const", "N=2", "--property", "S=? [ x=1 ]").AssertRefused("open.sm:4:15", "(x=2)");
        Fv.Run("estimate", Queue).AssertRefused("--property");
        Fv.Run("estimate", Queue, "--property", "full").AssertRefused("--properties");
        Fv.Run("estimate", Queue, "--property", "S=? [ \"full\" ]").AssertRefused("property:1:7", "no label");
        Fv.Run("estimate", Queue, "--property", "S=? [ jobs=K ]", "--level", "job")
            .AssertRefused("level:1:1", "'jobs'");
        Fv.Run("exact", Queue, "--property", "S=? [ jobs=K ]", "--const", "k=3").AssertRefused("Did you mean 'K'?");
        Fv.Run("exact", Queue, "--property", "S=? [ jobs=K ]", "--const", "K=200000")
            .AssertRefused("200,000 states", "fvrl estimate");
    }

    [Fact]
    public void An_absorbing_state_ends_the_run_with_a_reason()
    {
        using var scratch = new Scratch();
        string path = scratch.Write(
            "dies.sm", "ctmc module a x : [0..2]; [] x<2 -> (x'=1-x); [] x=1 -> 1e-12 : (x'=2); endmodule");
        ToolRun run = Fv.Run("estimate", path, "--property", "S=? [ x=0 ]", "--max-time", "1e4").Expect(ExitCode.NotOk);
        Assert.Contains("(x=2), which it never leaves", run.Error);
        Assert.Contains("Deadlock", run.Error);
    }
}
