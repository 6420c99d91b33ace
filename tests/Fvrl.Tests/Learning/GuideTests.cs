using Fvrl.Learning;
using Fvrl.Running;
using Fvrl.Tests.Examples;

namespace Fvrl.Tests.Learning;

/// <summary>The code of docs/guides/learning.md.</summary>
public sealed class GuideTests
{
    // Requests find the buffer as arrivals find an M/M/1/K queue at load 1/2.
    private static double Exact(int threshold) => Analytic.Queue.law(1, 2, 1, threshold)
        .Select((chance, waiting) => chance * (waiting == threshold ? 1 : Math.Pow(4, waiting - 20))).Sum();

    [Fact]
    public void The_write_buffers_threshold_is_learned()
    {
        var settings = new RunSettings { Precision = 0.02, MaxTime = null };
        LearningResult result = Learner.Learn(new WriteBuffer(), start: [5], settings: settings);
        int threshold = result.Thresholds[0];

        Assert.Equal((RunStatus.Ok, 20), (result.Status, threshold));
        Assert.Equal(20, Enumerable.Range(0, 60).MinBy(Exact));
        Assert.Equal(9.54e-7, Exact(20), 1e-9);
        Agreement.AssertAgreesLn(result.Cost!, Math.Log(Exact(20)));
    }

    [Fact]
    public void Its_gradient_and_the_papers_learner_run_on_it_too()
    {
        var settings = new RunSettings { Precision = 0.02, MaxTime = null };
        var buffer = new WriteBuffer();
        var policy = new ThresholdPolicy<Slot>(buffer);
        GradientEstimate slope = Gradient.Estimate(buffer, policy, theta: [7.5], settings);

        var options = new PaperOptions { StepSize = 100, Clip = 1, Updates = 20, EstimatesCost = false };
        LearningResult published = PaperLearner.Learn(buffer, policy, start: [3.1], options, settings);

        // Between two whole thresholds the cost is straight to within 0.1%. The false-alarm rate is 1e-4.
        Assert.Equal(RunStatus.Ok, slope.Status);
        Agreement.AssertAgrees(slope.Values[0], slope.StandardErrors[0], Exact(9) - Exact(8));
        Assert.True(Exact(published.Thresholds[0]) < Exact(4) / 10);
    }
}
