using Fvrl.Estimation;
using Fvrl.Models;
using Fvrl.Random;
using Fvrl.Running;

namespace Fvrl.Benchmarks.Ratios;

/// <summary>The speed of the models that users bring: PRISM files and a C# simulator; and of <c>fv</c>.</summary>
internal sealed class OwnModelRatios : IRatios
{
    private const long SimulatorEvents = 1_000_000_000;

    public string Name => "own-models";

    public void Measure(Bench bench)
    {
        foreach (TimedModel model in TimedModel.All(bench))
        {
            bench.ReportToolSpeed(model.Name, model.Command(model.Events));
        }

        var queue = new Queue();
        long events = 0;
        var settings = new RunSettings { Precision = 1e-9, MaxEvents = SimulatorEvents, MaxTime = null, Threads = 1 };
        double bare = Bench.CpuSeconds(() => Loop(queue, new RandomStream(1)));
        double lifted = Bench.CpuSeconds(() => events = Ladder.Estimate(Model.From(queue), settings: settings).Events);
        Bench.Report("one thread, a cheap C# simulator", events / lifted / (SimulatorEvents / bare), "x its bare Step");
    }

    private static double Loop(Queue queue, RandomStream random)
    {
        (Line state, double time, double reward) = (queue.Start, 0, 0);
        for (long step = 0; step < SimulatorEvents; step++)
        {
            Transition<Line> next = queue.Step(state, random);
            (state, time, reward) = (next.Next, time + next.Duration, reward + next.Reward);
        }

        return reward / time;
    }

    internal readonly record struct Line(int Jobs);

    /// <summary>The baseline's queue, as a user would write it.</summary>
    internal sealed class Queue : ISimulator<Line>
    {
        private const int Capacity = 40;
        private const double Load = 0.7;

        public Line Start => new(0);

        public double Level(Line state) => state.Jobs;

        public Transition<Line> Step(Line state, RandomStream random)
        {
            double total = state.Jobs > 0 ? Load + 1 : Load;
            int jobs = random.NextDouble() * total < Load ? Math.Min(state.Jobs + 1, Capacity) : state.Jobs - 1;
            return new(new Line(jobs), 1 / total, state.Jobs == Capacity ? 1 / total : 0);
        }
    }
}
