namespace Fvrl.Benchmarks.Ratios;

/// <summary>
/// The speed and memory of PRISM models, run as a user would run them. The models of the PRISM benchmark suite are read
/// from the folder that FVRL_PRISM_BENCHMARKS names, and are skipped without it.
/// </summary>
internal sealed class PrismRatios : IRatios
{
    public string Name => "prism";

    public void Measure(Bench bench)
    {
        string[] full = [bench.Example("series.sm"), "--property", "S=? [ q2=c ]", "--const"];
        Speed(bench, "series of two queues, c = 40", [.. full, "c=40"], "4e8");
        bench.ReportCost(
            "PRISM series, c = 40, to 5%, start-up included", Bench.Tool(["estimate", .. full, "c=40"]).CpuSeconds);
        ProcessRun solved = Bench.Tool(["exact", .. full, "c=446"]);
        bench.ReportCost("PRISM series, exact on 199,809 states", solved.CpuSeconds);
        Bench.Report("PRISM series, exact on 199,809 states, peak memory", solved.PeakMegabytes, "MB");

        string suite = TimedModel.Suite;
        if (!Directory.Exists(suite))
        {
            Console.WriteLine(
                "The PRISM benchmark suite is skipped: set FVRL_PRISM_BENCHMARKS to its folder of CTMCs.");
            return;
        }

        Speed(
            bench,
            "kanban, t = 5",
            [$"{suite}/kanban/kanban.sm", "--const", "t=5", "--property", "R{\"throughput\"}=? [ S ]"],
            "2e8");
        ProcessRun polling =
            Speed(bench, "poll20", [$"{suite}/polling/poll20.sm", "--property", "S=? [ s1=1 & !(s=1 & a=1) ]"], "1e8");
        Bench.Report("PRISM poll20, peak memory", polling.PeakMegabytes, "MB");
    }

    private static ProcessRun Speed(Bench bench, string name, string[] arguments, string events) =>
        bench.ReportToolSpeed(
            $"PRISM {name}",
            ["estimate", .. arguments, "--precision", "1e-9", "--max-events", events, "--max-time", "600"]);
}
