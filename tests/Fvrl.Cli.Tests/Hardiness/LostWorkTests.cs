using System.Text.Json.Nodes;

namespace Fvrl.Cli.Tests.Hardiness;

/// <summary>Nothing but the work itself may cost a run its result.</summary>
public sealed class LostWorkTests : IDisposable
{
    private readonly Scratch scratch = new();

    public void Dispose() => scratch.Dispose();

    [LinuxFact]
    public void Messages_that_cannot_be_written_never_end_a_run()
    {
        foreach (string log in (string[])["2>/dev/full", "2>&-"])
        {
            Sh.Run(scratch, $"rm -f o.json; fvrl estimate $Q --max-events 1 --out o.json {log}").Expect(ExitCode.NotOk);
            Assert.Equal("budget", Status("o.json"));
        }

        Sh.Run(scratch, "fvrl exact absent.toml 2>/dev/full").Expect(ExitCode.BadInput);
    }

    [LinuxFact]
    public void An_output_that_is_closed_or_full_is_bad_input()
    {
        Sh.Run(scratch, "fvrl estimate $Q --precision 1e-9 --max-time none <&- >&-").AssertRefused("closed", "--out");
        Sh.Run(scratch, "fvrl exact $Q --out o.json >&-").AssertRefused("closed");
        Assert.Equal("ok", Status("o.json"));
        Sh.Run(scratch, "fvrl --help >/dev/full").AssertRefused("Standard output cannot be written");
    }

    // A limit on the size of files stands for a disk that fills. The runtime's own double mapping would exceed it.
    [LinuxFact]
    public void An_empty_file_is_replaced_whole_or_not_at_all()
    {
        const string Job = "fvrl estimate $Q --replications 2 --out o.json --checkpoint c";
        ToolRun cramped = Sh.Run(scratch, $"touch o.json c; ulimit -f 1; DOTNET_EnableWriteXorExecute=0 {Job}");
        Assert.Contains("blocking", cramped.Expect(ExitCode.BadInput).Output, StringComparison.Ordinal);
        Assert.Equal(["", ""], Directory.GetFiles(scratch.Folder).Select(File.ReadAllText));
        Sh.Run(scratch, Job);
        Assert.Equal(2, JsonNode.Parse(File.ReadAllText(scratch["o.json"]))!.Number("replications"));
    }

    [LinuxFact]
    public void A_pipe_is_written_to_and_not_replaced() => Assert.Equal(
        "ok",
        (string?)Sh.Run(scratch, "mkfifo p; cat p & fvrl exact $Q --out p >/dev/null; wait; test -p p")
            .Expect(0).Json["status"]);

    [Fact]
    public void A_second_run_on_one_checkpoint_is_refused()
    {
        string[] job = ["estimate", Fv.Example("queue.toml"), "--replications", "2"];
        string[] saving = [.. job, "--checkpoint", scratch["c"]];
        List<ToolRun> others = [];
        CancellationToken RunOthers()
        {
            others.AddRange([Fv.Run(saving), Fv.Run([.. job, "--out", scratch["c"]])]);
            return CancellationToken.None;
        }

        Fv.Run(host => host with { ListenForStop = RunOthers }, saving);
        Assert.Equal(2, others.Count);
        others.ForEach(other => other.AssertRefused("another run is saving to it"));
        Assert.Equal([scratch["c"]], Directory.GetFiles(scratch.Folder));

        // A run that was killed leaves the lock's file, but not the lock.
        scratch.Write(".c.lock", "");
        Assert.Contains("Carrying on", Fv.Run(saving).Error, StringComparison.Ordinal);
    }

    // Opening the pipe waits until the tool has opened it too, and the tool then waits for text that never comes.
    [LinuxFact]
    public void Each_signal_to_stop_gives_a_result_even_while_the_model_is_read()
    {
        foreach (string signal in (string[])["TERM", "HUP", "USR1", "USR2", "XCPU"])
        {
            string start = $"env --default-signal dotnet \"$TOOL\" exact {signal} --out {signal}.json";
            Sh.Run(scratch, $"mkfifo {signal}; {start} & exec 3>{signal}; kill -{signal} $!; wait $!")
                .Expect(ExitCode.Interrupted);
            Assert.Equal("interrupted", Status($"{signal}.json"));
        }
    }

    [LinuxFact]
    public void Under_nohup_a_hang_up_is_ignored() => Sh.Run(
        scratch,
        "mkfifo p; nohup dotnet \"$TOOL\" estimate p & exec 3>p; kill -HUP $!; cat $Q >&3; exec 3>&-; wait $!")
        .Expect(ExitCode.Success);

    private string? Status(string file) => (string?)JsonNode.Parse(File.ReadAllText(scratch[file]))!["status"];
}
