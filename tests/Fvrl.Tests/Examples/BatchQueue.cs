using Fvrl.Estimation;
using Fvrl.Models;
using Fvrl.Random;

namespace Fvrl.Tests.Examples;

public sealed class BatchQueue(double load, int capacity) : IBatchSimulator
{
    public IReadOnlyList<double> Start => [0];

    public void Step(StateBatch states, RandomStream random, Span<double> durations, Span<double> rewards)
    {
        Span<double> work = states[0];
        for (int i = 0; i < work.Length; i++)
        {
            rewards[i] = work[i] > capacity - 1 ? 1 : 0;
            work[i] = Math.Max(0, work[i] + 1 - rewards[i] - random.NextExponential(load));
        }
    }
}

public sealed class BatchQueueTests
{
    /// <summary>From the chain embedded at departures, for a load of 0.7 and a capacity of 32.</summary>
    public const double Loss = 1.9306532e-10;

    // False alarms: 1e-4.
    [Fact]
    public void The_manuals_example_agrees_with_the_embedded_chain() =>
        Agreement.AssertAgrees(Ladder.Estimate(Model.From(new BatchQueue(0.7, 32)), Agreement.Sharp), Loss);
}
