using Fvrl.Learning;
using Fvrl.Running;
using Xunit.Abstractions;
using static Fvrl.Tests.Learning.Problems;

namespace Fvrl.Tests.Learning;

/// <summary>
/// The gate's cost is within 1% of its least from a threshold of 29 up, by an independent solver. What is left there
/// comes from the second queue alone, which the simulator's level does not single out.
/// </summary>
public sealed class PlateauTests(ITestOutputHelper output)
{
    // The search stops short of the plateau in about one run of 100.
    [Fact]
    public void The_learner_stops_on_a_plateau() => Assert.True(Reaches(seed: 1, start: 10));

    [LongFact]
    public void It_does_so_from_any_start() =>
        Assert.InRange(Enumerable.Range(1, 20).Count(seed => Reaches(seed, start: 2 * seed)), 19, 20);

    private bool Reaches(int seed, int start)
    {
        (int[] thresholds, Termination? end, List<LearningStep> path) =
            Search(new Gate(), [start], Seeded(seed) with { MaxEvents = 1_000_000_000 });
        output.WriteLine($"from {start}: {end?.Status} {thresholds[0]}, {path[^1].Events:G2} events");
        return end?.Status == RunStatus.Ok && thresholds[0] >= 29;
    }
}
