using static System.FormattableString;

namespace Fvrl.Benchmarks.Ratios;

/// <summary>
/// How reading, the survey and the pilot grow with a model's size: independent parts, of which ten are to be down.
/// </summary>
internal sealed class ModuleRatios : IRatios
{
    public string Name => "modules";

    public void Measure(Bench bench)
    {
        (ProcessRun small, ProcessRun large) = (Run(bench, 200), Run(bench, 2000));
        Bench.Report("from 200 to 2,000 modules, CPU time", large.CpuSeconds / small.CpuSeconds, "times");
        Bench.Report("from 200 to 2,000 modules, peak memory", large.PeakMegabytes / small.PeakMegabytes, "times");
    }

    // Two replications are the fewest, and are little beside the pilot.
    private static ProcessRun Run(Bench bench, int modules)
    {
        string path = bench.Scratch(Invariant($"modules-{modules}.sm"));
        File.WriteAllLines(path,
        [
            "ctmc module m0 x0 : [0..1]; [] x0=0 -> 0.001 : (x0'=1); [] x0=1 -> 1 : (x0'=0); endmodule",
            .. Enumerable.Range(1, modules - 1).Select(i => Invariant($"module m{i} = m0 [x0=x{i}] endmodule")),
            $"label \"bad\" = {string.Join('+', Enumerable.Range(0, modules).Select(i => Invariant($"x{i}")))} >= 10;",
        ]);
        string[] options = ["--replications", "2", "--threads", "1", "--max-time", "none"];
        ProcessRun run = Bench.Tool(["estimate", path, "--property", "S=? [ \"bad\" ]", .. options]);
        bench.ReportCost(Invariant($"{modules} modules, until the second replication"), run.CpuSeconds);
        Bench.Report(Invariant($"{modules} modules, peak memory"), run.PeakMegabytes, "MB");
        return run;
    }
}
