using System.Text.Json.Nodes;
using Fvrl.Cli.Commands.Reproduction;
using Fvrl.Cli.Shell;
using Fvrl.Random;

namespace Fvrl.Cli.Tests;

public sealed class ReproduceTests
{
    [Fact]
    public void Every_figure_is_run_and_has_its_claims_plots_and_data()
    {
        using var scratch = new Scratch();
        JsonObject result = Fv.Json("reproduce", "--quick", "--report", scratch["all.html"], "--data", scratch["data"]);
        string[] figures =
        [
            .. "2 3 4 table-1 5 6 7".Split(' ').Select(figure => $"journal-{figure}"),
            "workshop-1", "workshop-2",
            .. "12345".Select(figure => $"marbach-{figure}"),
            "reasa-1", "reasa-2", "reasa-3",
            "exploration-1", "exploration-2", "exploration-3", "exploration-c1",
        ];
        JsonArray experiments = result["experiments"]!.AsArray();
        Assert.Equal(
            figures, experiments.SelectMany(experiment => experiment!["figures"]!.AsArray()).Select(name => $"{name}"));

        string[] sections = File.ReadAllText(scratch["all.html"]).Split("<h2>");
        Assert.All(experiments.Select(experiment => $"{experiment!["name"]}"), name =>
        {
            string section = Assert.Single(sections, text => text.StartsWith(name, StringComparison.Ordinal));
            Assert.Equal(name != "journal-table-1", section.Contains("<svg", StringComparison.Ordinal));
            Assert.Contains(
                Convert.ToBase64String(File.ReadAllBytes(scratch[$"data/{name}.csv"])),
                section,
                StringComparison.Ordinal);
            Assert.Contains(result["claims"]!.AsArray(), claim => $"{claim!["experiment"]}" == name);
        });
    }

    [Fact]
    public void The_journals_table_differs_in_its_total_and_in_two_rows()
    {
        using var scratch = new Scratch();
        JsonArray claims =
            Fv.Json("reproduce", "Journal_Table_1", "--report", scratch["table.html"])["claims"]!.AsArray();
        Assert.Equal(["differs", "differs", "agrees"], claims.Select(claim => $"{claim!["verdict"]}"));
        Assert.Equal((0.379764, 2), (Math.Round(claims[0]!.Number("value"), 6), claims[1]!.Number("value")));
        Assert.Contains("Where we differ", File.ReadAllText(scratch["table.html"]), StringComparison.Ordinal);
    }

    [Fact]
    public void The_numbers_follow_the_seed_and_not_the_threads()
    {
        using var scratch = new Scratch();
        string Claims(string seed, string threads) => Fv.Json(
            "reproduce",
            "journal-5",
            "--quick",
            "--seed",
            seed,
            "--threads",
            threads,
            "--report",
            scratch["r.html"])["claims"]!.ToJsonString();
        string first = Claims("1", "1");
        Assert.Equal(first, Claims("1", "3"));
        Assert.NotEqual(first, Claims("2", "1"));
    }

    [Theory]
    [InlineData(1.1, 1.9, "Agrees")]
    [InlineData(0.5, 0.9, "Differs")]
    [InlineData(2.1, 3, "Differs")]
    [InlineData(0.9, 1.5, "Undecided")]
    [InlineData(double.NaN, double.NaN, "Undecided")]
    public void A_verdict_follows_the_interval(double low, double high, string verdict) =>
        Assert.Equal(verdict, $"{new Claim("", "", new Measurement((low + high) / 2, low, high), 1, 2).Verdict}");

    // The mean of 400 standard normals has an interval 0.196 wide; this one is within 25% of that but once in 10,000.
    [Fact]
    public void The_bootstrap_has_the_usual_width_and_gives_none_for_a_few_runs()
    {
        var random = new RandomStream(1);
        double[] sample = [.. Enumerable.Range(0, 400).Select(_ => random.NextNormal())];
        Measurement mean = Measurement.Mean(sample);
        Assert.InRange(mean.High - mean.Low, 0.147, 0.245);
        Assert.True(double.IsNaN(Measurement.Mean(sample[..4]).Low));
    }

    // False alarms: 1e-4.
    [Fact]
    public void The_benchmarks_plain_run_finds_a_networks_cost()
    {
        var run = new PlainRun(
            [new(1, 1) { Threshold = 2, RejectionCost = 3 }, new(2, 1.5) { RejectionCost = 7 }], 4, 4, [[0, 0]]);
        double exact = Analytic.ProductForm.cost(4, [new(1, 1, 1, 2, 3), new(2, 1.5, 1, 4, 7)]);
        Agreement.AssertMeanAgrees(
            Enumerable.Range(1, 32).Select(seed => run.Estimate(30_000, new RandomStream(seed))), exact);
    }

    [Fact]
    public void An_interrupted_run_still_writes_its_report()
    {
        using var scratch = new Scratch();
        Fv.Run(
            host => host with { ListenForStop = () => new CancellationToken(canceled: true) },
            "reproduce",
            "--report",
            scratch["r.html"])
            .Expect(ExitCode.Interrupted);
        Assert.Contains("Interrupted in journal-2", File.ReadAllText(scratch["r.html"]), StringComparison.Ordinal);
    }

    [Fact]
    public void An_unknown_name_lists_the_experiments()
    {
        using var scratch = new Scratch();
        Fv.Run("reproduce", "figure-2", "--report", scratch["r.html"])
            .AssertRefused("'figure-2'", "journal-2", "exploration-c1");
    }
}
