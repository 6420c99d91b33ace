using System.Text.Json.Nodes;

namespace Fvrl.Cli.Tests.Queues;

/// <summary>The commands on queues with any laws, on networks of them, and on networks of links.</summary>
public sealed class QueueCommandTests
{
    private const string Markov = "call-centre.toml --set service.law=gamma,service.cv=1";
    private const string Erlang = "queue.toml --set servers=14,capacity=inf,arrival_rate=10/180,service_rate=1/180";

    // The values were computed apart from the project.
    [Theory]
    [InlineData($"{Erlang} --measure wait --longer-than 20", 0.111649981)]
    [InlineData($"{Erlang} --measure wait --quantile 1-1e-9", 853.88957)]
    [InlineData($"{Markov} --set servers=160,arrival_rate=100,service.mean=1", 1.6722349e-10)]
    [InlineData(
        "call-centre.toml --set servers=35,waiting_room=0,sources=200,arrival_rate=0.05,service.mean=1", 2.0515261e-11)]
    [InlineData("lognormal-queue.toml", 1.2959596e-10)]
    [InlineData("links.toml --class video", 1.1010836e-8)]
    [InlineData("links.toml --class 4", 2.1787214e-9)]
    public void Exact_gives_the_references(string question, double expected) =>
        Assert.Equal(1, Run("exact", $"{question} --json").Json.Number("exact") / expected, 7);

    [Theory]
    [InlineData("lognormal-queue.toml --set capacity=inf,arrival_rate=1", "The load is 1 ")]
    [InlineData("web-service.toml --set station.database.service.mean=20", "load at station 'database' is 1.2")]
    [InlineData("web-service.toml --set station.web.next.web=0.8", "sum to 1.1")]
    [InlineData("web-service.toml --set station.database.next.database=1", "can never leave")]
    [InlineData("web-service.toml --set station.web.next.databse=0.1", "no station named 'databse'")]
    [InlineData("web-service.toml --station disk", "no station named 'disk'")]
    [InlineData("web-service.toml --station database --measure blocking", "room is endless")]
    [InlineData("lognormal-queue.toml --set service={law=\"pareto\",mean=1,shape=1}", "mean is finite only")]
    [InlineData("lognormal-queue.toml --set service={law=\"pareto\",mean=1,shape=2},capacity=inf", "is infinite")]
    [InlineData("lognormal-queue.toml --set service_rate=1", "Keep one")]
    [InlineData("lognormal-queue.toml --measure abandonment", "no 'patience'")]
    [InlineData("lognormal-queue.toml --measure blocking --longer-than 3", "--longer-than does not apply")]
    [InlineData("lognormal-queue.toml --set capacity=100000,arrival_rate=2 --measure wait", "the limit is 3,000")]
    [InlineData("links.toml --set class.voice.route=north", "no link named 'north'")]
    [InlineData("links.toml --measure wait", "does not apply")]
    public void A_mistake_is_refused_with_its_cause(string question, string cause) =>
        Run("estimate", question).AssertRefused(cause);

    [Fact]
    public void The_report_draws_the_whole_tail()
    {
        using var scratch = new Scratch();
        JsonObject result = Run(
            "estimate",
                $"{Markov} --longer-than 1 --max-events 3e7 --precision 20% --json --report {scratch["r.html"]}").Json;
        Assert.Contains("The tail of the wait", File.ReadAllText(scratch["r.html"]), StringComparison.Ordinal);
        Assert.Equal(result.Number("exact_log10"), result["exact_tail"]!.AsArray()[^1]!.Number("log10"), 9);
        Assert.Equal(0.125, result["tail"]![1]!.Number("time"));
    }

    [Fact]
    public void Size_finds_the_capacity_of_a_link()
    {
        double Blocking(int capacity) =>
            Run("exact", $"links.toml --class 1 --set link.west.capacity={capacity} --json").Json.Number("exact");
        JsonObject sized =
            Run("size", "links.toml --class 1 --vary link.west.capacity=2:30 --at-most 1e-6 --json").Json;
        int best = (int)sized["best"]!.Number("link.west.capacity");
        Assert.InRange(1e-6, Blocking(best), Blocking(best - 1));
    }

    // Each link is then Erlang's loss system, which a class that costs anything to lose should be allowed to fill.
    [Fact]
    public void Learn_finds_the_thresholds_of_links()
    {
        using var scratch = new Scratch();
        string model = scratch.Write("links.toml", """
            kind = "loss-network"
            link = [{ name = "a", capacity = 3 }, { name = "b", capacity = 4 }]
            class = [
                { arrival_rate = 1, service_rate = 1, route = ["a"], threshold = 1 },
                { arrival_rate = 2, service_rate = 1, route = ["b"], threshold = 1 },
            ]
            """);
        Assert.Equal("[3,4]", Fv.Json("learn", model, "--max-time", "none")["thresholds"]!.ToJsonString());
    }

    private static ToolRun Run(string command, string question) =>
        Fv.Run([command, Fv.Example(question.Split(' ')[0]), .. question.Split(' ')[1..]]);
}
