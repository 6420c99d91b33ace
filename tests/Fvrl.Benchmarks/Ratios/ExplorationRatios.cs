using Fvrl.Exploration;
using Fvrl.Running;

namespace Fvrl.Benchmarks.Ratios;

/// <summary>Barrier passage on one thread, pilots included.</summary>
internal sealed class ExplorationRatios : IRatios
{
    private static readonly RunSettings OneThread = new() { Threads = 1, MaxTime = null };

    public string Name => "exploration";

    public void Measure(Bench bench)
    {
        void Speed(string name, BarrierProcess process, double barrier, double budget, long events)
        {
            RunSettings settings = OneThread with { Precision = double.Epsilon, MaxEvents = events };
            bench.ReportSpeed(name, () => Explorer.Passage(process, barrier, budget, settings: settings).Chance.Events);
        }

        var walk = new RandomWalk(0.45);
        var levy = new LevyProcess(-1, 1, new Jumps(2, 0.25), new Jumps(3, 1));
        Speed("tilted +1/-1 walk, barrier 1000", walk, 1000, 10_000, 2_000_000_000);
        Speed("tilted +1/-1 walk, barrier 100", walk, 100, 1000, 1_000_000_000);
        Speed("tilted +1/-1 walk, barrier 20", walk, 20, 200, 500_000_000);
        Speed("tilted Gaussian walk, barrier 100", new GaussianWalk(-0.5, 1), 100, 200, 30_000_000);
        Speed("tilted Levy process, barrier 50", levy, 50, 19, 10_000_000);
        bench.ReportCost(
            "a sweep of the +1/-1 walk, barrier 1000, to 5%",
            Bench.CpuSeconds(() => Explorer.Sweep(walk, 1000, 300_000, settings: OneThread)));
    }
}
