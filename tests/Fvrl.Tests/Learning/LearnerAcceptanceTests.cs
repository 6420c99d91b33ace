using Fvrl.Learning;
using Fvrl.Running;
using Xunit.Abstractions;
using static Fvrl.Tests.Learning.Problems;

namespace Fvrl.Tests.Learning;

/// <summary>
/// The default search over 20 seeds, of which 19 must succeed. A learner that fails one run in 200 fails a test with
/// chance 0.005.
/// </summary>
public sealed class LearnerAcceptanceTests(ITestOutputHelper output)
{
    [LongTheory]
    [InlineData(18, 29)]
    [InlineData(18, 3)]
    [InlineData(25, 36)]
    [InlineData(25, 3)]
    [InlineData(100, 111)]
    [InlineData(100, 3)]
    public void The_queues_best_capacity_is_found_exactly(int reference, int start) =>
        Check(Queue(reference, start).Search, thresholds => thresholds[0] == reference - 1);

    [LongFact]
    public void The_papers_network_is_solved_exactly() =>
        Check(TwoClasses(2).Search, thresholds => thresholds is [4, 6]);

    [LongTheory]
    [InlineData(null)]
    [InlineData(2)]
    public void The_three_classes_come_within_1_percent(int? start) =>
        Check(ThreeClasses(start).Search, thresholds => ThreeClasses(null).Excess(thresholds) <= 0.01);

    private void Check(
        Func<RunSettings, (int[] Thresholds, Termination Termination, List<LearningStep> Path)> search,
        Func<int[], bool> isRight)
    {
        var runs = Enumerable.Range(1, 20).Select(seed => search(Seeded(seed))).ToList();
        int right = runs.Count(run => run.Termination.Status == RunStatus.Ok && isRight(run.Thresholds));
        output.WriteLine(
            $"{right} of 20; events {runs.Average(run => run.Path[^1].Events):G2} on average, "
            + $"{runs.Max(run => run.Path[^1].Events):G2} at most");
        output.WriteLine(
            string.Join("; ", runs.CountBy(run => $"{string.Join(' ', run.Thresholds)} {run.Termination.Status}")));
        Assert.InRange(right, 19, 20);
    }
}
