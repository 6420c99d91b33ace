namespace Fvrl.Benchmarks.Ratios;

/// <summary>A model whose speed is measured.</summary>
/// <param name="Name">What to call it.</param>
/// <param name="Arguments">Those of <c>fvrl estimate</c> that say what is estimated, and how.</param>
/// <param name="Events">Enough that start-up and the pilot are a small part of the run.</param>
/// <param name="FewEvents">Just enough for an estimate.</param>
internal sealed record TimedModel(string Name, string[] Arguments, string Events, string FewEvents)
{
    /// <summary>The folder of the PRISM benchmark suite's CTMCs, which is not part of the project.</summary>
    public static string Suite =>
        Environment.GetEnvironmentVariable("FVRL_PRISM_BENCHMARKS") ?? "../shared/prism-benchmarks";

    public static string HardModel(string name) => Path.Join(AppContext.BaseDirectory, "hard-models", name);

    public static IEnumerable<TimedModel> All(Bench bench)
    {
        yield return new(
            "five-queues, with a linear level",
            [HardModel("five-queues.sm"), "--property", "S=? [ q5>=25 ]", "--level", "q3+2*q4+4*q5"],
            "1e10",
            "3e7");
        if (File.Exists($"{Suite}/cluster/cluster.sm"))
        {
            yield return new(
                "cluster, N = 16",
                [$"{Suite}/cluster/cluster.sm", "--const", "N=16", "--property", "S=? [ !\"minimum\" ]"],
                "3e9",
                "3e6");
        }
        else
        {
            Console.WriteLine("cluster is skipped: set FVRL_PRISM_BENCHMARKS to the PRISM suite's folder of CTMCs.");
        }

        yield return new("thirty-pumps", [HardModel("thirty-pumps.sm"), "--property", "S=? [ down ]"], "1e9", "3e6");
        yield return new("database", [HardModel("database.sm"), "--property", "S=? [ down ]"], "1e9", "3e6");
        yield return new("queue, K = 40, fv", [bench.Example("queue.toml"), "--method", "fv"], "1e9", "1e7");
    }

    /// <summary>The command that runs it until so many events are spent.</summary>
    public string[] Command(string events) =>
        ["estimate", .. Arguments, "--precision", "1e-9", "--max-events", events, "--max-time", "none"];
}
