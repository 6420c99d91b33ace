using System.Text.Json.Nodes;
using Fvrl.Cli.Input;
using Fvrl.Cli.Saving;
using Fvrl.Cli.Shell;
using Fvrl.Running;

namespace Fvrl.Cli.Tests.Saving;

public sealed class LongRunTests : IDisposable
{
    private const string Small = "estimate queue.toml --set capacity=15";
    private readonly Scratch scratch = new();

    public static TheoryData<string> Jobs =>
    [
        Small,
        "estimate queue.toml --set capacity=5 --method mc",
        "estimate loss-network.toml --measure cost --method fv -J 2 -N 100",
        "estimate queue.toml --set capacity=12 --measure first-loss --within 3",
        "estimate queue.toml --set capacity=25 --measure first-loss --within 1e5",
        "evaluate rare-event-chain.toml",
        "explore random-walk.toml --barrier 20 --budget 6000 --copies 4",
    ];

    private string State => scratch["run.checkpoint"];

    public void Dispose() => scratch.Dispose();

    [Theory]
    [MemberData(nameof(Jobs))]
    public void A_longer_run_carries_on_to_the_same_numbers(string job)
    {
        Fv.Run([.. Words(job), "--replications", "3", "--checkpoint", State]);
        ToolRun resumed = Fv.Run([.. Words(job), "--replications", "6", "--checkpoint", State, "--threads", "3"]);
        Assert.Contains("Carrying on", resumed.Error, StringComparison.Ordinal);
        Assert.Equal(Fv.Run([.. Words(job), "--replications", "6"]).Json.Numbers(), resumed.Json.Numbers());
    }

    [Theory]
    [MemberData(nameof(Jobs))]
    public void Four_shares_merge_in_any_order_to_the_same_numbers(string job)
    {
        string[] shares = Shares($"{job} --replications 6", 4);
        ToolRun whole = Fv.Run(Words($"{job} --replications 6"));
        foreach (int[] order in new int[][] { [0, 1, 2, 3], [3, 1, 0, 2] })
        {
            ToolRun merged = Fv.Run(["merge", "--json", .. order.Select(index => shares[index])]).Expect(whole.Code);
            Assert.Equal(whole.Json.Numbers(), merged.Json.Numbers());
        }
    }

    [Fact]
    public void A_merge_needs_no_model_file()
    {
        string model = scratch.Write("m.toml", File.ReadAllText(Fv.Example("server-pool.toml")));
        string[] options = "--const arrival_rate=3,capacity=4 --replications 32 --max-time none --shard 0/1".Split(' ');
        Fv.Run(["estimate", model, .. options, "--out", scratch["0.json"]]).Expect(0);
        File.Delete(model);
        Assert.Equal(4, Fv.Json("merge", scratch["*.json"])["model"]!.Number("capacity"));
    }

    [Theory]
    [InlineData("--seed 2", "other settings: its seed is 1")]
    [InlineData("--method mc", "its method is \"ladder\"")]
    [InlineData("--measure cost", "its measure")]
    [InlineData("--set rejection_cost.base=2", "another model: its rejection_cost.base is 3")]
    public void A_checkpoint_of_another_job_is_refused_and_left_alone(string change, string cause)
    {
        string saved = Save();
        Fv.Run([.. Words($"{Small} {change}"), "--checkpoint", State]).AssertRefused("run.checkpoint", cause);
        Assert.Equal(saved, File.ReadAllText(State));
    }

    [Fact]
    public void A_damaged_or_foreign_checkpoint_is_refused_and_left_alone()
    {
        string saved = Save();
        JsonNode rebuilt = JsonNode.Parse(saved)!, content = rebuilt["checkpoint"]!;
        content["state"]![0]!["Revision"] = int.MaxValue;
        content.AsObject().Remove("checksum");
        content["checksum"] = SavedRun.Digest(content.ToJsonString());
        (string Text, string Cause)[] files =
        [
            (saved[..(saved.Length / 2)], "damaged"),
            (saved.Replace("\"Hits\":2", "\"Hits\":1", StringComparison.Ordinal), "damaged"),
            (rebuilt.ToJsonString(), "a later version"),
            (Fv.Run(Words("exact queue.toml")[..2].Append("--json").ToArray()).Output, "not a checkpoint"),
            ("my notes", "not a checkpoint"),
        ];
        foreach ((string text, string cause) in files)
        {
            File.WriteAllText(State, text);
            Fv.Run([.. Words(Small), "--checkpoint", State]).AssertRefused("run.checkpoint", cause);
            Assert.Equal(text, File.ReadAllText(State));
        }
    }

    [Fact]
    public void A_merge_refuses_shares_that_do_not_make_one_run()
    {
        string[] shares = Shares($"{Small} --replications 4", 4);
        Fv.Run("merge", shares[0], shares[2]).AssertRefused("Shares 1, 3 of 4 are missing");
        Fv.Run(["merge", .. shares, shares[1]]).AssertRefused("Share 1 is given twice");
        Fv.Run(["merge", .. shares, "--out", shares[0]]).AssertRefused("which is an input");
        Fv.Run([.. Words($"{Small} --replications 4 --seed 2 --shard 3/4"), "--out", shares[3]]).Expect(0);
        Fv.Run(["merge", .. shares]).AssertRefused(shares[3], "its seed is 2");
        Fv.Run(Stopped, [.. Words($"{Small} --replications 4 --shard 3/4"), "--out", shares[3]])
            .Expect(ExitCode.Interrupted);
        Fv.Run(["merge", .. shares]).AssertRefused("Share 3 is unfinished");
        File.WriteAllText(shares[3], File.ReadAllText(shares[3])[..^20]);
        Fv.Run(["merge", .. shares]).AssertRefused(shares[3], "damaged");
    }

    [Fact]
    public void An_interrupted_run_writes_what_it_has()
    {
        Save();
        Fv.Run(Stopped, [.. Words(Small), "--checkpoint", State, "--out", scratch["r.json"]])
            .Expect(ExitCode.Interrupted);
        JsonNode result = JsonNode.Parse(File.ReadAllText(scratch["r.json"]))!;
        Assert.Equal(("interrupted", 2), ((string?)result["status"], (int)result["replications"]!));
        Assert.True(result.Number("estimate") > 0);
    }

    [Fact]
    public void The_result_reaches_the_terminal_when_no_file_can_be_written()
    {
        // The tool asks how it may be stopped after it has checked its files, and before it writes any.
        string folder = Directory.CreateDirectory(scratch["lost"]).FullName;
        CancellationToken LoseTheFolder()
        {
            Directory.Delete(folder, recursive: true);
            return CancellationToken.None;
        }

        ToolRun run = Fv.Run(
            host => host with { ListenForStop = LoseTheFolder },
            [
                .. Words($"{Small} --replications 4"),
                "--checkpoint",
                scratch["lost/c"],
                "--out",
                scratch["lost/r.json"],
            ]);
        Assert.Equal(4, run.Expect(ExitCode.BadInput).Json.Number("replications"));
        Assert.Contains("The run goes on", run.Error, StringComparison.Ordinal);
        Assert.Contains("error: --out", run.Error, StringComparison.Ordinal);
    }

    [Theory]
    [InlineData("--shard 4/4 --replications 8", "I from 0 to N - 1")]
    [InlineData("--shard 0/4", "needs --replications")]
    [InlineData("--shard 0/4 --replications 3", "needs --replications")]
    [InlineData("--shard auto --replications 8", "finds no Slurm")]
    public void A_bad_share_is_refused(string options, string cause) =>
        Fv.Run(Words($"{Small} {options}")).AssertRefused(cause);

    [Fact]
    public void Shares_may_not_be_lost_or_overwrite_each_other()
    {
        string[] job = ["estimate", Fv.Example("queue.toml"), "--replications", "8", "--shard"];
        Fv.Run([.. job, "0/2"]).AssertRefused("--out");
        Fv.Run([.. job, "0/2", "--out", scratch["s.csv"]]).AssertRefused("JSON");
        Fv.Run(
            host => host with { Variable = Variables("PMI_RANK=0 PMI_SIZE=2") },
            [.. job, "auto", "--out", scratch["s.json"]])
            .AssertRefused("{shard}");
    }

    [Theory]
    [InlineData("@ID=2 @MIN=0 @MAX=3 @COUNT=4 @STEP=1 SLURM_PROCID=0 SLURM_NTASKS=1", 2, 4)]
    [InlineData("@ID=1 @MIN=1 @MAX=4 @COUNT=4 @STEP=1 SLURM_PROCID=0 SLURM_NTASKS=2", 0, 4)]
    [InlineData("@ID=7 @MIN=1 @MAX=7 @COUNT=3 @STEP=3", 2, 3)]
    [InlineData("@ID=2 @MIN=0 @MAX=3 @COUNT=4 SLURM_PROCID=1 SLURM_STEP_NUM_TASKS=2", 5, 8)]
    [InlineData("SLURM_PROCID=3 SLURM_NTASKS=5", 3, 5)]
    [InlineData("SLURM_PROCID=0 SLURM_NTASKS=5 SLURM_STEP_ID=0", 0, 5)]
    [InlineData("SLURM_PROCID=0 SLURM_NTASKS=1", 0, 1)]
    [InlineData("SLURM_PROCID=0 SLURM_NTASKS=2 OMPI_COMM_WORLD_RANK=5 OMPI_COMM_WORLD_SIZE=6", 5, 6)]
    public void Auto_reads_the_share_from_the_launcher(string variables, int index, int count) =>
        Assert.Equal(new Shard(index, count), ShardInput.Parse("auto", Variables(variables)));

    [Theory]
    [InlineData("@ID=3 @MIN=1 @MAX=5 @COUNT=3 @STEP=1", "as it does for any list such as 1,3,5")]
    [InlineData("SLURM_PROCID=0 SLURM_NTASKS=4", "Put srun before fvrl")]
    [InlineData("PMI_RANK=4 PMI_SIZE=4 SLURM_PROCID=0 SLURM_NTASKS=1", "PMI_RANK=4")]
    [InlineData("@ID=0 @COUNT=100000 PMI_RANK=0 PMI_SIZE=100000", "more shares")]
    public void Auto_refuses_variables_that_do_not_place_the_share(string variables, string cause) =>
        Fv.Run(host => host with { Variable = Variables(variables) }, Words($"{Small} --replications 8 --shard auto"))
            .AssertRefused(cause);

    private static Func<string, string?> Variables(string text) =>
        text.Replace("@", "SLURM_ARRAY_TASK_", StringComparison.Ordinal)
        .Split(' ').Select(pair => pair.Split('=')).ToDictionary(pair => pair[0], pair => pair[1]).GetValueOrDefault;

    private static Host Stopped(Host host) => host with { ListenForStop = () => new CancellationToken(canceled: true) };

    private static string[] Words(string job)
    {
        string[] words = job.Split(' ');
        return [words[0], Fv.Example(words[1]), .. words[2..], "--max-time", "none", "--json"];
    }

    private string Save()
    {
        Fv.Run([.. Words(Small), "--replications", "2", "--checkpoint", State]);
        return File.ReadAllText(State);
    }

    private string[] Shares(string job, int count) => [.. Enumerable.Range(0, count).Select(index =>
    {
        Fv.Run([.. Words($"{job} --shard {index}/{count}"), "--out", scratch["share-{shard}.json"]]).Expect(0);
        return scratch[$"share-{index}.json"];
    })];
}
