using Fvrl.Estimation;
using Fvrl.Models;
using Fvrl.Random;
using Fvrl.Running;
using static System.FormattableString;

namespace Fvrl.Benchmarks.Ratios;

/// <summary>The speed and allocation of a queue with ages, and the cost of reading measurements.</summary>
internal sealed class QueueRatios : IRatios
{
    private const int Measurements = 1_000_000;

    public string Name => "queues";

    public void Measure(Bench bench)
    {
        Model model = new QueueNetwork(
            new Station(TimeLaw.Lognormal(1, 1)) { Capacity = 100, Arrivals = TimeLaw.Exponential(2) }).Blocking();
        (long Events, long Bytes) Run(int replications)
        {
            long before = GC.GetTotalAllocatedBytes();
            var settings = new RunSettings { Replications = replications, Threads = 1, MaxTime = null };
            return (Ladder.Estimate(model, settings).Events, GC.GetTotalAllocatedBytes() - before);
        }

        // The two runs have the same pilot, so they differ by replications alone.
        (long Events, long Bytes) few = Run(32), many = default;
        bench.ReportSpeed("one thread, M/G/1/100 with lognormal service", () => (many = Run(200)).Events);
        Bench.Report("allocation", (double)(many.Bytes - few.Bytes) / (many.Events - few.Events), "bytes an event");

        // The dearest of the reference problems: only a learned level follows it.
        File.WriteAllText(bench.Scratch("series.toml"), """
            kind = "queue-network"
            station = [
              { name = "first", arrival_rate = 1, service_rate = 1.5, waiting_room = inf, next = { second = 1 } },
              { name = "second", service_rate = 1.8, waiting_room = inf },
            ]
            """);
        ProcessRun series = Bench.Tool(
            "estimate", bench.Scratch("series.toml"), "--measure", "response", "--station", "second",
            "--longer-than", "35", "--max-time", "none", "--json");
        bench.ReportCost($"two stations, a response over 35: {series.Json["status"]}", series.CpuSeconds);

        ProcessRun reading = Bench.Tool("exact", WriteMeasuredQueue(bench));
        Bench.Report("a million measurements in three columns, start-up included", reading.CpuSeconds, "s of CPU");
        Bench.Report("peak memory for them", reading.PeakMegabytes, "MB");
    }

    private static string WriteMeasuredQueue(Bench bench)
    {
        var random = new RandomStream(1);
        File.WriteAllLines(bench.Scratch("times.csv"), Enumerable.Range(0, Measurements)
            .Select(row => Invariant($"{row},2024-05-02 12:00:00,{random.NextExponential():F5}"))
            .Prepend("id,when,ms"));
        File.WriteAllText(bench.Scratch("measured.toml"), """
            kind = "queue"
            arrival_rate = 0.5
            waiting_room = inf
            service = { law = "measured", file = "times.csv", column = "ms" }
            """);
        return bench.Scratch("measured.toml");
    }
}
