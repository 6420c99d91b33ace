using Fvrl.Estimation;
using Fvrl.Models;
using Fvrl.Random;
using Fvrl.Running;

namespace Fvrl.Benchmarks.Ratios;

/// <summary>One queue in C#, stepped in batches and one state at a time.</summary>
internal sealed class BatchRatios : IRatios
{
    public string Name => "batch";

    public void Measure(Bench bench)
    {
        var settings = new RunSettings { Precision = 1e-9, MaxEvents = 200_000_000, MaxTime = null, Threads = 1 };
        bench.ReportSpeed(
            "one thread, the queue as an ISimulator",
            () => Ladder.Estimate(Model.From(new OwnModelRatios.Queue()), settings).Events);
        bench.ReportSpeed(
            "one thread, the queue as an IBatchSimulator",
            () => Ladder.Estimate(Model.From(new Queue()), settings).Events);
    }

    private sealed class Queue : IBatchSimulator
    {
        private const double Capacity = 40, Load = 0.7;

        public IReadOnlyList<double> Start => [0];

        public bool HasLevel => true;

        public void Level(StateBatch states, Span<double> levels) => states[0].CopyTo(levels);

        // With no branch on a random number, the processor can work on several states at once.
        public void Step(StateBatch states, RandomStream random, Span<double> durations, Span<double> rewards)
        {
            Span<double> jobs = states[0];
            for (int i = 0; i < jobs.Length; i++)
            {
                double total = Load + double.MinNative(jobs[i], 1);
                durations[i] = 1 / total;
                rewards[i] = jobs[i] == Capacity ? durations[i] : 0;
                jobs[i] = double.MinNative(jobs[i] + Math.CopySign(1, Load - (random.NextDouble() * total)), Capacity);
            }
        }
    }
}
