using FsCheck;
using FsCheck.Fluent;
using Fvrl.Estimation;
using Fvrl.Models;
using Fvrl.Running;
using Fvrl.Tests.Support;
using Xunit.Abstractions;
using static Fvrl.Agreement;

namespace Fvrl.Tests.Estimation;

/// <summary>How often the ladder's 95% interval holds the exact value, in runs with the default settings.</summary>
public sealed class CoverageTests(ITestOutputHelper output)
{
    // .ci/run names this test. A run that stops on precision covers a little less than it says. A true rate of 94%
    // fails with chance 1e-4, and one of 90% passes with chance 1e-3.
    [LongFact]
    public void The_queues_interval_covers_the_truth()
    {
        var queue = new QueueCase(0.7, 1, 1, 40);
        AssertCovers(queue.Queue().Blocking(), Math.Exp(queue.BlockingLn()), seeds: 2000);
    }

    // A true rate of 95% fails with chance 2e-5.
    [LongFact]
    public void The_networks_interval_covers_the_truth() =>
        AssertCovers(NetworkCase.Paper.Network().Cost(), Math.Exp(NetworkCase.Paper.CostLn()), seeds: 1000);

    // Were all 400 sound, more than 37 would miss with chance 2e-4.
    [LongFact]
    public void The_interval_covers_the_truth_over_many_networks()
    {
        int misses = 0;
        foreach ((int seed, NetworkCase network) in Generators.Network(6, 80, speedRange: 30)
            .Sample(400, new Rnd(2, 1), 10)
            .Index())
        {
            Estimate estimate =
                Ladder.Estimate(network.Network().Cost(), Untimed with { Seed = seed, MaxEvents = 2_000_000_000 });
            double exact = Math.Exp(network.CostLn());
            if (estimate.Status != RunStatus.Ok || exact < estimate.Low || exact > estimate.High)
            {
                misses++;
                output.WriteLine(
                    $"{estimate.Status} z={(estimate.Value - exact) / estimate.StandardError:F1} {network}");
            }
        }

        Assert.InRange(misses, 0, 37);
    }

    // Intervals that cover too often are wider than they need be.
    private void AssertCovers(Model model, double exact, int seeds)
    {
        Estimate[] runs = [.. ParallelEnumerable.Range(1, seeds)
            .Select(seed => Ladder.Estimate(model, Untimed with { Seed = seed, Threads = 1 }))];
        int covered = runs.Count(run => Covers(run, exact));
        output.WriteLine($"{covered} of {seeds} ok and covered; mean {runs.Average(run => run.Value) / exact:F4}");
        Assert.InRange(covered, 0.92 * seeds, 0.98 * seeds);
    }
}
