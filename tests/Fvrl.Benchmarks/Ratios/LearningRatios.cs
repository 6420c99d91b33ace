using System.Text.Json.Nodes;

namespace Fvrl.Benchmarks.Ratios;

/// <summary>The CPU time of <c>fvrl learn</c> with its defaults, start-up and the last estimate included.</summary>
internal sealed class LearningRatios : IRatios
{
    public string Name => "learn";

    public void Measure(Bench bench)
    {
        void Learn(string name, string example, params string[] changes)
        {
            string[] model = [bench.Example($"{example}.toml"), .. changes.SelectMany(each => new[] { "--set", each })];
            ProcessRun run = Bench.Tool(["learn", .. model, "--json", "--threads", "1", "--max-time", "none"]);
            JsonNode result = run.Json;
            bench.ReportCost($"{name}: {result["status"]}, {result["thresholds"]!.ToJsonString()}", run.CpuSeconds);
        }

        Learn("reference 18, from 29", "queue", "capacity=29");
        Learn("reference 18, from 3", "queue", "capacity=3");
        Learn("reference 100, from 111", "queue", "capacity=111", "rejection_cost.reference=100");
        Learn("reference 100, from 3", "queue", "capacity=3", "rejection_cost.reference=100");
        Learn("the paper's network, from [2,2]", "loss-network", "class.1.threshold=2", "class.2.threshold=2");
        Learn("three classes, from no thresholds", "three-classes");
        Learn(
            "three classes, from [2,2,2]",
            "three-classes",
            "class.1.threshold=2",
            "class.2.threshold=2",
            "class.3.threshold=2");
    }
}
