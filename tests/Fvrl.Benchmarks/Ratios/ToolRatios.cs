using System.Globalization;

namespace Fvrl.Benchmarks.Ratios;

/// <summary>The tool's start-up: an exact answer against doing nothing.</summary>
internal sealed class StartUpRatios : IRatios
{
    public string Name => "start-up";

    public void Measure(Bench bench)
    {
        string model = bench.Example("queue.toml");
        (ProcessRun Exact, ProcessRun Version)[] pairs =
            ToolPairs.Run(11, () => Bench.Tool("exact", model), () => Bench.Tool("--version"));
        Bench.Report(
            "exact on a queue, wall time",
            pairs.Median(pair => pair.Exact.WallSeconds / pair.Version.WallSeconds),
            "x --version");
        Bench.Report(
            "exact on a queue, CPU time",
            pairs.Median(pair => pair.Exact.CpuSeconds / pair.Version.CpuSeconds),
            "x --version");
    }
}

/// <summary>What checkpoints add to a run.</summary>
internal sealed class CheckpointRatios : IRatios
{
    public string Name => "checkpoint";

    public void Measure(Bench bench)
    {
        string model = bench.Example("queue.toml");
        ProcessRun Run(long replications, params string[] options)
        {
            string count = replications.ToString(CultureInfo.InvariantCulture);
            return Bench.ToolOnFirstCore(
                ["estimate", model, "--threads", "1", "--max-time", "none", "--replications", count, .. options]);
        }

        (ProcessRun With, ProcessRun Without)[] Pairs(long replications) => ToolPairs.Run(
            3,
            () => Run(replications, "--checkpoint", bench.Scratch(Path.GetRandomFileName())),
            () => Run(replications));

        // Most of the cost is paid once, to compile the serializer, so it is shown for a short run and a long one.
        double each = (Run(1002).CpuSeconds - Run(2).CpuSeconds) / 1000;
        foreach (int seconds in (int[])[30, 60])
        {
            Bench.Report(
                $"checkpoints, in a run of about {seconds} s",
                100 * Pairs((long)(seconds / each))
                    .Median(pair => (pair.With.CpuSeconds / pair.Without.CpuSeconds) - 1),
                "% more CPU time");
        }
    }
}

/// <summary>Runs two commands side by side, so that whatever else slows the machine slows both.</summary>
internal static class ToolPairs
{
    public static (ProcessRun, ProcessRun)[] Run(int count, Func<ProcessRun> first, Func<ProcessRun> second) =>
        [.. Enumerable.Range(0, count).Select(_ =>
        {
            Task<ProcessRun> other = Task.Run(second);
            return (first(), other.Result);
        })];

    public static double Median<T>(this T[] items, Func<T, double> value) =>
        items.Select(value).Order().ElementAt(items.Length / 2);
}
