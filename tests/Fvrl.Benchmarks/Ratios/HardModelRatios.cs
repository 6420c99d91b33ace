namespace Fvrl.Benchmarks.Ratios;

/// <summary>The time to the answer: a default run of each hard model, start-up included.</summary>
internal sealed class HardModelRatios : IRatios
{
    public string Name => "hard-models";

    public void Measure(Bench bench)
    {
        var seconds = new List<double>();
        foreach (string line in File.ReadLines(TimedModel.HardModel("cases.csv")).Skip(1))
        {
            string[] cells = line.Split(',');
            ProcessRun run = Bench.Tool("estimate", TimedModel.HardModel(cells[0]), "--property", cells[1], "--json");
            string status = (string)run.Json["status"]!;
            bench.ReportCost($"{cells[0]}: {status}", run.CpuSeconds);
            if (status == "ok")
            {
                seconds.Add(run.CpuSeconds);
            }
        }

        bench.ReportCost($"geometric mean of the {seconds.Count} that end ok", Math.Exp(seconds.Average(Math.Log)));
        bench.ReportCost("the longest of them", seconds.Max());
    }
}
