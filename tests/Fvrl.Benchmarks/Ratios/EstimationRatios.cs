using System.Text.Json.Nodes;
using static System.FormattableString;

namespace Fvrl.Benchmarks.Ratios;

/// <summary>The speed, scaling, work and memory of <c>fvrl estimate</c>, run as a user would run it.</summary>
internal sealed class EstimationRatios : IRatios
{
    public string Name => "estimate";

    public void Measure(Bench bench)
    {
        void Speed(string name, params string[] arguments) => bench.ReportToolSpeed(name, ["estimate", .. arguments]);
        string queue = bench.Example("queue.toml"), network = bench.Example("loss-network.toml");
        string classes = bench.Example("three-classes.toml");
        Speed("queue, K = 40", queue, "--replications", "4000");
        Speed("queue, K = 400", queue, "--set", "capacity=400", "--replications", "1000");
        Speed("queue, K = 40, mc", queue, "--method", "mc", "--replications", "1000");
        Speed("the paper's loss network", network, "--measure", "cost", "--replications", "800");
        Speed("three classes, 60 units", classes, "--set", "capacity=60", "--replications", "300");
        Scaling(queue);

        ProcessRun deep = Estimate(queue, "--set", "capacity=400");
        bench.ReportCost("K = 400 to 5%, start-up included", deep.CpuSeconds);
        Bench.Report("peak memory, K = 400 to 5%", deep.PeakMegabytes, "MB");
        Bench.Report(
            "peak memory, K = 400 to 1.5%",
            Estimate(queue, "--set", "capacity=400", "--precision", "1.5%").PeakMegabytes,
            "MB");
        foreach (int capacity in (int[])[20, 40, 100, 400])
        {
            JsonNode result =
                Estimate(queue, "--set", Invariant($"capacity={capacity}"), "--replications", "300").Json;
            double error = (double)result["std_error"]! / (double)result["estimate"]!;
            Bench.Report(
                Invariant($"work, K = {capacity}"),
                error * error * (Events(result) - (double)result["pilot_events"]!),
                "relative variance x events");
        }
    }

    private static ProcessRun Estimate(params string[] arguments) => Bench.Tool(["estimate", .. arguments, "--json"]);

    private static double Events(JsonNode result) => (double)result["events"]!;

    private static void Scaling(string queue)
    {
        double Rate(int threads)
        {
            JsonNode result = Estimate(
                queue, "--replications", Invariant($"{4000 * threads}"), "--threads", Invariant($"{threads}")).Json;
            return Events(result) / (double)result["seconds"]!;
        }

        Task<double>[] apart = [Task.Run(() => Rate(1)), Task.Run(() => Rate(1))];
        double sideBySide = apart.Sum(process => process.Result);
        Bench.Report("two threads", Rate(2) / sideBySide, "x two one-thread processes");
    }
}
