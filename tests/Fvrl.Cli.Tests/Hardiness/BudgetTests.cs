using System.Text.Json.Nodes;
using System.Text.RegularExpressions;
using Fvrl.Cli.CommandLine;
using Fvrl.Cli.Input;
using Fvrl.Cli.Shell;

namespace Fvrl.Cli.Tests.Hardiness;

/// <summary>An input that never comes stands for every phase that never looks at the clock.</summary>
public sealed class BudgetTests : IDisposable
{
    private readonly Scratch scratch = new();
    private readonly TaskCompletionSource<Stream> input = new();

    public static TheoryData<string> TimedCommands =>
        [.. Parts<ToolCommand>.All.Where(command => command.Symbols.Contains(RunOptions.MaxTime)).Select(c => c.Name)];

    public void Dispose()
    {
        input.SetResult(Stream.Null);
        scratch.Dispose();
    }

    [Theory]
    [MemberData(nameof(TimedCommands))]
    public void A_phase_that_never_ends_gives_way_to_the_budget(string command)
    {
        ToolRun run = Fv.Run(Stuck, [.. Reading(command), "--max-time", "10ms", "--report", scratch["r.html"]]);
        Assert.Equal("budget", (string?)run.Expect(ExitCode.NotOk).Json["status"]);
        Assert.Contains("The time ran out (reading the model)", run.Error, StringComparison.Ordinal);
        Assert.Contains("not known", File.ReadAllText(scratch["r.html"]), StringComparison.Ordinal);
    }

    [Fact]
    public void It_gives_way_to_a_signal_too()
    {
        JsonObject result = Fv.Run(
            host => Stuck(host) with { ListenForStop = () => new CancellationToken(canceled: true) }, Reading("exact"))
            .Expect(ExitCode.Interrupted).Json;
        Assert.Equal("interrupted", (string?)result["status"]);
        Assert.True(result.TryGetPropertyValue("exact", out JsonNode? answer) && answer is null);
    }

    [Fact]
    public void What_was_abandoned_is_never_taken_for_an_answer()
    {
        string[] job = [.. Reading("estimate"), "--max-time", "10ms", "--replications", "2"];
        Fv.Run(Stuck, [.. job, "--shard", "0/1", "--out", scratch["share.json"]]).Expect(ExitCode.NotOk);
        Fv.Run("merge", scratch["share.json"]).AssertRefused("Share 0 is unfinished");
        Fv.Run(Stuck, [.. job, "--out", scratch["r.json"]]).Expect(ExitCode.NotOk);
        Assert.Equal(
            "inconclusive", (string?)Fv.Run("compare", scratch["r.json"], scratch["r.json"], "--json").Json["verdict"]);
    }

    [Fact]
    public void Reading_the_model_counts_toward_the_budget()
    {
        Stream Slowly()
        {
            Thread.Sleep(200);
            return File.OpenRead(Fv.Example("queue.toml"));
        }

        string[] job = [.. Reading("estimate"), "--max-time", "0.1"];
        JsonObject result = Fv.Run(host => host with { OpenInput = Slowly }, job).Expect(ExitCode.NotOk).Json;
        Assert.Equal((0, 0.1), (result.Number("replications"), result["settings"]!.Number("max_time")));
    }

    // Were the model solved first, the refusal would be of its size.
    [Theory]
    [InlineData("--only nothing", "No check matches")]
    [InlineData("--method ladde", "Did you mean 'ladder'?")]
    [InlineData("--warm-up 5", "--warm-up does not apply")]
    public void Options_are_checked_before_a_long_solve(string options, string cause)
    {
        string model = scratch.Write("m.sm", "ctmc module m x:[0..999999]; [] x<999999 -> (x'=x+1); endmodule");
        Fv.Run(["verify", model, "--property", "S=? [ x=0 ]", .. options.Split(' ')]).AssertRefused(cause);
    }

    [Theory]
    [InlineData(200)]
    [InlineData(40)]
    [InlineData(20)]
    public void A_silent_phase_shows_a_bar_that_fits_the_terminal(int width)
    {
        ToolRun run = Fv.Run(
            host => Stuck(host) with { IsTerminal = () => true, Width = () => width },
            [.. Reading("estimate"), "--max-time", "0.5"]);
        string[] lines = Regex.Replace(run.Error, @"\e\[[0-9;?]*[A-Za-z]", "")
            .Split("warning:")[0].Split(['\r', '\n'], StringSplitOptions.RemoveEmptyEntries);
        string[] frames = Array.FindAll(lines, line => !string.IsNullOrWhiteSpace(line));
        Assert.NotEmpty(frames);
        Assert.All(frames, frame => Assert.Matches(@"\d% (reading|starting)", frame));
        Assert.All(lines, line => Assert.InRange(line.Length, 0, width - 1));
    }

    [Theory]
    [InlineData("30", 30)]
    [InlineData("5s", 5)]
    [InlineData("2m", 120)]
    [InlineData("1.5 Hours", 5400)]
    [InlineData("1h30m", 5400)]
    [InlineData("1e3s", 1000)]
    [InlineData("250ms", 0.25)]
    [InlineData("1:30", 90)]
    [InlineData("1-02:00:05", 93605)]
    public void A_time_may_have_units(string text, double seconds) => Assert.Equal(seconds, Durations.Seconds(text));

    [Theory]
    [InlineData("5x", "not a time")]
    [InlineData("1h30", "not a")]
    [InlineData("1,5m", "comma")]
    [InlineData("0s", "from 0.001")]
    public void Another_time_is_refused(string text, string cause) =>
        Fv.Run("exact", Fv.Example("queue.toml"), "--max-time", text).AssertRefused("--max-time", cause);

    private static string[] Reading(string command) =>
        [command, "-", "--json", .. command == "size" ? ["--vary", "capacity=1:9", "--at-most", "0.1"] : (string[])[]];

    private Host Stuck(Host host) => host with { OpenInput = () => input.Task.Result, MayAbandonWork = true };
}
