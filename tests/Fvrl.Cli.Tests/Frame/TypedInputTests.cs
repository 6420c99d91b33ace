using System.Net;
using System.Text;
using System.Text.Json.Nodes;
using Fvrl.Cli.Input;

namespace Fvrl.Cli.Tests.Frame;

/// <summary>What people really type, or pipe in.</summary>
public sealed class TypedInputTests : IDisposable
{
    private const string Queue = "kind = 'queue'\narrival_rate = 1\nservice_rate = 1\ncapacity = 3\n";
    private const string Full = "S=? [ n=N ]";

    private const string Prism = """
        // The same queue, with its capacity left open.
        ctmc
        const int N;
        module queue
          n : [0..N];
          [] n<N -> 1 : (n'=n+1);
          [] n>0 -> 1 : (n'=n-1);
        endmodule
        """;

    private readonly Scratch scratch = new();

    public void Dispose() => scratch.Dispose();

    // With a load of 3 and room for one job, Erlang's formula gives 3/4.
    [Theory]
    [InlineData("--set service_rate=1/3 --set capacity=1")]
    [InlineData("--set service_rate=1/3,capacity=1")]
    [InlineData("--set service_rate=1/3, capacity=1")]
    [InlineData("--set=service_rate=1/3 capacity=1")]
    [InlineData("--set rejection_cost={scale=1,base=2,reference=3},arrival_rate=3,capacity=1")]
    [InlineData("-const arrival_rate=3,capacity=1 -timeout 1m")]
    [InlineData("\u2014set arrival_rate=3,capacity=1 --Max_Time 5s")]
    public void Overrides_are_read_in_each_usual_form(string options) => Assert.Equal(
        0.75, Fv.Json(["exact", scratch.Write("m.toml", Queue), .. options.Split(' ')]).Number("exact"), 1e-12);

    [Theory]
    [InlineData("servers=2", "'servers=2' does not apply")]
    [InlineData("--set service_rate=1/0", "positive")]
    [InlineData("--set service_time=0.02", "'service_rate'? A rate is 1 / time, so a time of 0.02 is a rate of 50.")]
    [InlineData("--set mean_interarrival=4", "'arrival_rate'? A rate is 1 / time")]
    [InlineData("-simconf 0.01", "--confidence, which is 1 less")]
    [InlineData("-sett a=1", "'-sett' is not an option of 'fvrl exact'. Did you mean '--set'?")]
    [InlineData("--out a.png", "--report FILE.html")]
    [InlineData("--out a.HTML", "--report FILE.html")]
    [InlineData("--out a.xlsx", "cannot write .xlsx")]
    [InlineData("--report a.pdf", "End its name in .html")]
    [InlineData("--report -", "a name of its own")]
    public void What_would_be_misread_is_refused(string options, string cause) =>
        Fv.Run(["exact", scratch.Write("m.toml", Queue), .. options.Split(' ')]).AssertRefused(cause);

    [Fact]
    public void A_time_in_place_of_a_rate_is_explained_in_a_file_too() =>
        Fv.Run("exact", scratch.Write("m.toml", Queue.Replace("service_rate = 1", "mean_holding_time = 4")))
            .AssertRefused("m.toml:3:1", "a rate of 0.25");

    [Theory]
    [InlineData("-pf")]
    [InlineData("-csl")]
    [InlineData("-property")]
    public void A_property_may_be_given_as_to_PRISM(string option) => Assert.Equal(
        0.25, Fv.Json("exact", scratch.Write("m.sm", Prism), "-const", "N=3", option, Full).Number("exact"), 1e-12);

    [Fact]
    public void A_property_may_be_picked_as_in_PRISM()
    {
        string[] files = [scratch.Write("m.sm", Prism), scratch.Write("m.csl", $"S=? [ true ]\n{Full}")];
        Assert.Equal(0.25, Fv.Json(["exact", .. files, "-prop", "2", "-const", "N=3"]).Number("exact"), 1e-12);
        Fv.Run(files).AssertRefused("A command is needed before the model");
    }

    [Theory]
    [InlineData(Queue)]
    [InlineData(Prism, "--const", "N=3", "--property", Full)]
    public void A_model_is_known_by_its_content(string text, params string[] options)
    {
        Assert.Equal(0.25, Fv.Json(["exact", scratch.Write("m.txt", text), .. options]).Number("exact"), 1e-12);
        JsonObject piped = Fv.Run(Piping(text), ["exact", "-", .. options, "--json"]).Expect(0).Json;
        Assert.Equal(0.25, piped.Number("exact"), 1e-12);
        Fv.Run(Piping(text + "\n?"), ["exact", "-", .. options]).AssertRefused("stdin:");
    }

    [Fact]
    public void Shares_and_results_may_be_piped()
    {
        string share =
            Fv.Run(Piping(Queue), "estimate", "-", "--replications", "40", "--shard", "0/1", "--json").Output;
        string result = Fv.Run(Piping(share), "merge", "-", "--json").Expect(0).Output;
        Fv.Run(Piping(result), "compare", scratch.Write("old.json", result), "-").Expect(0);
    }

    [Fact]
    public void Help_is_a_command_too()
    {
        Assert.Equal(Fv.Run("estimate", "--help"), Fv.Run("help", "estimate").Expect(0));
        Assert.Equal(Fv.Run("--help"), Fv.Run("help").Expect(0));
        Assert.Equal(Fv.Run("--version"), Fv.Run("version").Expect(0));
        Fv.Run("help", "estimat").AssertRefused("Did you mean 'estimate'?");
        Fv.Run("--json", "exact", Fv.Example("queue.toml")).AssertRefused("after the command's name");
    }

    [Theory]
    [InlineData("servers=1100", "100 of the 1,100 servers unused")]
    [InlineData("servers=[1000,1100]", "100 of the 1,100 servers unused")]
    [InlineData("servers=1000", null)]
    public void Servers_beyond_the_capacity_get_a_warning(string change, string? warning)
    {
        string said = Fv.Run("exact", Fv.Example("server-pool.toml"), "--set", change).Expect(0).Error;
        Assert.True(warning is null ? said == "" : said.Contains(warning, StringComparison.Ordinal), said);
    }

    [Theory]
    [InlineData("[rejection_cost]\nscale=5\n[rejection_cost]\nbase=3\nreference=18", ":7:")]
    [InlineData("rejection_cost={scale=5,base=3}\n[rejection_cost]\nreference=18", ":6:")]
    [InlineData("rejection_cost={scale=5,base=3}\nrejection_cost.reference=18", ":6:")]
    [InlineData("rejection_cost.scale=5\n[rejection_cost]\nbase=3\nreference=18", ":6:")]
    [InlineData("class=[{size=1}]\n[[class]]\nsize=1", ":6:")]
    [InlineData("[[class]]\ncost.scale=1\n[class.cost]\nbase=1", ":7:")]
    [InlineData("[[class]]\nsize=1\n[class]\nname=1", ":7:")]
    public void A_table_may_be_defined_only_once(string rest, string line) =>
        Fv.Run("exact", scratch.Write("m.toml", Queue + rest)).AssertRefused("m.toml" + line, "twice");

    [Fact]
    public void A_header_may_return_to_the_last_table_of_a_list()
    {
        TomlMap root = TomlTree.Parse(new SourceText("m.toml", "[[a]]\n[[a]]\n[[b]]\n[a.inner]\nx = 1"));
        Assert.Equal([0, 1], ((TomlList)root.Find("a")!).Items.Select(item => ((TomlMap)item).Entries.Count));
    }

    [LinuxFact]
    public void The_command_in_a_report_runs_whatever_its_words_hold()
    {
        string model = scratch.Write("it's \u202Ea\u0001 $model.sm", Prism);
        string[] job = ["exact", model, "--const", "N=3", "--property", "S=?\t[ n=N\r\n]"];
        JsonObject result = Fv.Json([.. job, "--report", scratch["r.html"]]);
        string command =
            WebUtility.HtmlDecode(File.ReadAllText(scratch["r.html"]).Split("<pre>")[1].Split("</pre>")[0]);
        Assert.Equal(result.Numbers(), Sh.Run(scratch, $"{command} --json", "sh").Expect(0).Json.Numbers());
    }

    [Fact]
    public void The_tool_may_run_on_a_later_runtime() => Assert.Equal(
        "Major",
        (string?)JsonNode.Parse(File.ReadAllText(Path.ChangeExtension(Sh.Tool, "runtimeconfig.json")))!
            ["runtimeOptions"]!["rollForward"]);

    // In the encoding in which Windows PowerShell pipes and saves.
    private static Func<Host, Host> Piping(string text) =>
        host => host with { OpenInput = () => new MemoryStream(Encoding.Unicode.GetBytes($"\uFEFF{text}")) };
}
