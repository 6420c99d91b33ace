using static System.FormattableString;

namespace Fvrl.Benchmarks.Ratios;

/// <summary>How long each command that takes --max-time really lasts, on inputs at the stated limits.</summary>
internal sealed class BudgetRatios : IRatios
{
    private const double Budget = 2;

    public string Name => "budget";

    public void Measure(Bench bench)
    {
        double longest = 0;
        foreach ((string name, string[] command) in Cases(bench))
        {
            ProcessRun run = Bench.Tool([.. command, "--max-time", Invariant($"{Budget}"), "--json"]);
            longest = Math.Max(longest, run.WallSeconds);
            Bench.Report(
                $"{command[0]}, {name}",
                run.WallSeconds,
                Invariant($"s on the clock; {run.CpuSeconds:F1} s of CPU, {run.PeakMegabytes:F0} MB, ")
                + run.Json["status"]);
        }

        Bench.Report(Invariant($"the longest with --max-time {Budget}"), longest / Budget, "x the budget");
    }

    private static (string Name, string[] Command)[] Cases(Bench bench)
    {
        string Write(string name, string text)
        {
            File.WriteAllText(bench.Scratch(name), text);
            return bench.Scratch(name);
        }

        string[] Parts(int count) => [Write($"{count}.sm", Modules(count)), "--property", "S=? [\"bad\"]"];
        string[] grid = [Write("grid.sm", Tandem(440)), "--property", "S=? [x+y>500]"];
        string[] queue = [bench.Example("queue.toml"), "--set", "capacity=1e6"];
        string network = Write("network.toml", Network(classes: 64, units: 1_000_000));
        string chain = bench.Example("random-chain.toml"), list = Write("list.toml", ListedChain(megabytes: 16));
        string[] ladder = ["--method", "ladder"];
        string[] walk = [bench.Example("random-walk.toml"), "--barrier", "1e6", "--budget", "1e18"];
        return
        [
            ("200 modules", ["estimate", .. Parts(200)]),
            ("2,000 modules", ["estimate", .. Parts(2_000)]),
            ("10,000 modules", ["estimate", .. Parts(10_000)]),
            ("a queue of 1e6", ["estimate", .. queue]),
            ("a queue of 1e6, by fv", ["estimate", .. queue, "--method", "fv", "-J", "2", "-N", "1e6"]),
            ("64 classes on 1e6 units", ["estimate", network]),
            ("1,000 points", ["estimate", queue[0], "--set", "capacity=1:1000"]),
            ("194,481 states", ["exact", .. grid]),
            ("the quasi-stationary law of a queue of 1e6", ["exact", .. queue, "--qsd"]),
            ("a chain of 100,000 states", ["exact", chain, "--set", "states=1e5"]),
            ("a queue of up to 1e6", ["size", queue[0], "--vary", "capacity=1:1e6", "--at-most", "1e-300", .. ladder]),
            ("194,481 states", ["verify", .. grid]),
            ("the thorough table", ["verify", "--thorough"]),
            ("a chain of 100,000 states", ["evaluate", chain, "--set", "states=1e5"]),
            ("a chain of 500,000 states", ["evaluate", chain, "--set", "states=5e5,successors=2"]),
            ("a file of 16 MB", ["evaluate", list]),
            ("64 classes on 1e6 units", ["learn", network]),
            ("a queue of 1e6", ["learn", .. queue, "--set", "rejection_cost.reference=1e6"]),
            ("a barrier of 1e6", ["explore", .. walk]),
            ("1e6 particles", ["explore", .. walk, "--restart", "fv:1e6"]),
        ];
    }

    // The sum is taken in hundreds, to keep within the limit on an expression's depth.
    private static string Modules(int count) =>
        "ctmc\nmodule m0\n x0:[0..1];\n [] x0=0 -> 0.001:(x0'=1);\n [] x0=1 -> 1:(x0'=0);\nendmodule\n"
        + string.Concat(Enumerable.Range(1, count - 1).Select(i => $"module m{i} = m0[x0=x{i}] endmodule\n"))
        + "label \"bad\" = "
        + string.Join('+', Enumerable.Range(0, count).Chunk(100).Select(
            hundred => $"({string.Join('+', hundred.Select(i => $"x{i}"))})"))
        + $" >= {10 + (count / 100)};\n";

    private static string Tandem(int room) => $"""
        ctmc
        module line
         x:[0..{room}]; y:[0..{room}];
         [] x<{room} -> 0.9:(x'=x+1);
         [] x>0 & y<{room} -> 1:(x'=x-1)&(y'=y+1);
         [] y>0 -> 1:(y'=y-1);
        endmodule
        """;

    private static string Network(int classes, int units) => $"kind = \"loss-network\"\ncapacity = {units}\n"
        + string.Concat(Enumerable.Range(1, classes).Select(size =>
            $"[[class]]\narrival_rate = {units / classes / size * 9 / 10}\nservice_rate = 1\nsize = {size}\n"));

    private static string ListedChain(int megabytes)
    {
        static string Row(int from, int to) => $"[[transition]]\nfrom = {from}\nto = {to}\nreward = 1\n";
        int count = (megabytes << 20) / Row(100_000, 100_000).Length;
        return "kind = \"rare-event-chain\"\ndiscount = 0.9\n"
            + string.Concat(Enumerable.Range(0, count).Select(state => Row(state, (state + 1) % count)));
    }
}
