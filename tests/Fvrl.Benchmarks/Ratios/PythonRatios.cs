using System.Globalization;

namespace Fvrl.Benchmarks.Ratios;

/// <summary>A simulator in numpy, through the tool and its worker, against calling its step directly.</summary>
internal sealed class PythonRatios : IRatios
{
    // The best of five, on the layout that the worker passes: a slow one would flatter the ratio.
    private const string Direct = """
        import runpy, sys, time
        import numpy as np
        model = runpy.run_path(sys.argv[1])
        state, random = np.asfortranarray(np.tile(model["start"], (4096, 1))), np.random.default_rng(1)
        def rate(calls=2000):
            global state
            begun = time.process_time()
            for _ in range(calls):
                state = model["step"](state, random)[0]
            return calls * len(state) / (time.process_time() - begun)
        print(max(rate() for _ in range(5)))
        """;

    public string Name => "python";

    public void Measure(Bench bench)
    {
        string python = Environment.GetEnvironmentVariable("FVRL_PYTHON") ?? "python3";
        string model = bench.Example("two-stations.py");
        double direct = double.Parse(Bench.Start(python, "-c", Direct, model).Output, CultureInfo.InvariantCulture);
        Bench.Report("two stations in numpy, step called directly on 4,096 rows", direct, "events a CPU second");
        bench.ReportCost("two stations in numpy, to 5%, with the worker", Run(model).Seconds);
        (double events, double seconds) = Run(model, "--precision", "1e-6", "--max-events", "1e9");
        Bench.Report("the same for 1e9 events, pilot included", events / seconds / direct, "x the direct rate");
    }

    // The tool waits for its workers, so their time counts among that of this process's children.
    private static (double Events, double Seconds) Run(string model, params string[] options)
    {
        double before = ChildrensSeconds();
        ProcessRun run = Bench.Tool(["estimate", model, "--threads", "1", "--max-time", "none", "--json", .. options]);
        return ((double)run.Json["events"]!, ChildrensSeconds() - before);
    }

    // The fields cutime and cstime of proc(5), in hundredths of a second.
    private static double ChildrensSeconds() => File.ReadAllText("/proc/self/stat").Split(") ")[^1].Split(' ')[13..15]
        .Sum(ticks => double.Parse(ticks, CultureInfo.InvariantCulture)) / 100;
}
