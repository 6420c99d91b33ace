using Fvrl.Analytic;
using Fvrl.Learning;
using Fvrl.Models;
using Fvrl.Running;
using static Fvrl.Tests.Learning.Problems;

namespace Fvrl.Tests.Learning;

public sealed class PaperLearnerTests
{
    // A step too small to move θ makes the updates independent estimates of one gradient.
    private static readonly PaperOptions Still = new() { StepSize = 1e-300, Updates = 600, Pairs = 20 };

    [Theory]
    [InlineData(WeightSource.FlemingViot, false)]
    [InlineData(WeightSource.MonteCarlo, false)]
    [InlineData(WeightSource.Ladder, false)]
    [InlineData(WeightSource.FlemingViot, true)]
    public void Every_source_of_weights_gives_the_exact_gradient_on_average(WeightSource weights, bool usesLaw)
    {
        LossNetwork network = new(5, [new JobClass(1, 1), new JobClass(2, 4) { Size = 2, RejectionCost = 30 }]);
        double[] theta = [1.5, 0.5];
        PaperOptions options = Still with
        {
            Weights = weights,
            Arrivals = 2000,
            MonteCarloEvents = 3000,
            Updates = weights == WeightSource.Ladder ? 48 : 600,
        };
        AssertMean(
            network.Paper(theta, options, usesLaw: usesLaw), NetworkThresholds.gradient(5, network.Traffic(), theta));
    }

    [Fact]
    public void The_Fleming_Viot_gradient_of_the_queue_is_right_on_average()
    {
        MarkovQueue queue = Queue(18, 3);
        AssertMean(
            queue.Paper(2.5, Still with { Updates = 1300, Particles = 200, Arrivals = 3000 }),
            [QueueThreshold.gradient(queue.Priced(), 2.5)]);
    }

    [Fact]
    public void Algorithm_1_takes_any_policy()
    {
        var workshop = new Workshop();
        PaperOptions options =
            Still with { Updates = 1500, AbsorptionLevel = 1, Arrivals = 1000, EstimatesCost = false };
        AssertMean(
            PaperLearner.Learn(workshop, workshop, [0, 0], options, Seeded()),
            [
                (Workshop.Cost([1e-5, 0]) - Workshop.Cost([-1e-5, 0])) / 2e-5,
                (Workshop.Cost([0, 1e-5]) - Workshop.Cost([0, -1e-5])) / 2e-5,
            ]);
        Assert.Throws<ArgumentException>(() => PaperLearner.Learn(workshop, workshop, [0, 0]));
    }

    [Fact]
    public void An_update_is_the_decayed_step_clipped_and_projected()
    {
        var options = new PaperOptions
        {
            Updates = 12,
            StepSize = 300,
            Decays = true,
            Clip = 1.5,
            LowestTheta = 2,
            HighestTheta = 9.5,
        };
        LearningResult result = Queue(18, 3).Paper(3.1, options, usesLaw: true);
        double[] thetas = [.. result.Path.Select(step => step.Theta[0]), result.Theta[0]];
        Assert.All(result.Path, step => Assert.Equal(
            Math.Clamp(step.Theta[0] - Math.Clamp(300.0 / (step.Step + 1) * step.Gradient![0], -1.5, 1.5), 2, 9.5),
            thetas[step.Step + 1],
            1e-12));
        Assert.Equal((4.6, 9.5), (thetas[1], thetas[^1]));
        Assert.Equal([11], result.Thresholds);
    }

    [Fact]
    public void Growth_raises_the_effort_and_Monte_Carlo_gets_the_same_events()
    {
        var options =
            new PaperOptions { Updates = 16, Growth = 1, StepSize = 1e-300, Particles = 50, Arrivals = 300, Pairs = 1 };
        IReadOnlyList<LearningStep> particles = Queue(18, 3).Paper(6.5, options).Path;
        IReadOnlyList<LearningStep> plain =
            Queue(18, 3).Paper(6.5, options with { Weights = WeightSource.MonteCarlo }).Path;

        // The last four updates have 5.8 times the N and T of the first four.
        Assert.InRange(
            (double)particles.TakeLast(4).Sum(step => step.WeightEvents)!
            / (double)particles.Take(4).Sum(step => step.WeightEvents)!, 3, 12);
        Assert.All(
            plain,
            step =>
                Assert.Equal(
                    Math.Ceiling(particles.Average(each => each.WeightEvents!.Value)), (double)step.WeightEvents!));
    }

    [Fact]
    public void Without_a_signal_the_start_is_not_called_an_optimum()
    {
        LearningResult result = Queue(100, 3)
            .Paper(110.1, new PaperOptions { Weights = WeightSource.MonteCarlo, MonteCarloEvents = 1000, Updates = 5 });
        Assert.Equal((RunStatus.Unseen, 110.1), (result.Status, result.Theta[0]));
    }

    [Fact]
    public void Pairs_that_are_cut_off_are_reported()
    {
        LearningResult result =
            Queue(18, 3).Paper(10.5, new PaperOptions { PairSteps = 2, Updates = 2 }, usesLaw: true);
        Assert.Contains(result.Warnings, warning => warning.Contains("had not met", StringComparison.Ordinal));
    }

    [Fact]
    public void Bad_input_names_its_cause()
    {
        Assert.Equal(
            "StepSize",
            Assert.Throws<ArgumentOutOfRangeException>(() => Queue(18, 3).Paper(5, new() { StepSize = 0 })).ParamName);
        Assert.Contains(
            "outside the model",
            Assert.Throws<ModelException>(() => TwoClasses(null).Paper([1, 5.5], new())).Message,
            StringComparison.Ordinal);
        Assert.Contains(
            "rejection cost",
            Assert.Throws<ModelException>(() => Queue(18, 3).Paper(900, new())).Message,
            StringComparison.Ordinal);
    }

    // Each derivative is a false alarm once in 10,000.
    private static void AssertMean(LearningResult result, double[] exact) => Assert.All(exact.Index(), each =>
        Agreement.AssertMeanAgrees(
            result.Path.Select(step => step.Gradient![each.Index]), each.Item, scale: exact.Max(Math.Abs)));
}
