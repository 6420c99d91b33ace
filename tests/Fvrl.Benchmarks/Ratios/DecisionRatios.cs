namespace Fvrl.Benchmarks.Ratios;

/// <summary>What a sweep, a size and the best constants cost, run as a user would run them.</summary>
internal sealed class DecisionRatios : IRatios
{
    private static readonly string[] OneThread = ["--threads", "1", "--max-time", "none"];

    public string Name => "decide";

    public void Measure(Bench bench)
    {
        string[] series = [bench.Example("series.sm"), "--property", "S=? [ q2=c ]"];
        double Estimate(string room) =>
            Bench.Tool(["estimate", .. series, "--const", $"c={room}", .. OneThread]).CpuSeconds;
        double[] apart = [.. Enumerable.Range(11, 20).Select(room => Estimate($"{room}"))];
        Bench.Report("a sweep of the series, c = 11 to 30", Estimate("11:30") / apart.Sum(), "x its points apart");

        string[] size = ["size", .. series, "--vary", "c=5:60", "--at-most", "1e-12"];
        bench.ReportCost("sizing the series by the solver", Bench.Tool(size).CpuSeconds);
        Bench.Report(
            "sizing the series by simulation",
            Bench.Tool([.. size, "--method", "ladder", .. OneThread]).CpuSeconds / Estimate("25"),
            "x one estimate at its answer");

        Learn(bench, "gate.sm", "K=10:40");
        Learn(bench, "reserve.sm", "r1=0:24,r2=0:24");
        Learn(bench, "standby.sm", "up=1:39,down=0:39");
    }

    private static void Learn(Bench bench, string file, string ranges)
    {
        string path = Path.Join(AppContext.BaseDirectory, "control-models", file);
        bench.ReportCost(
            $"learning {file}, {ranges}",
            Bench.Tool(["learn", path, "--property", "R=? [ S ]", "--vary", ranges, .. OneThread]).CpuSeconds);
    }
}
