using Fvrl.Analytic;
using Fvrl.Learning;
using Fvrl.Models;
using Fvrl.Random;
using Fvrl.Running;
using static Fvrl.Tests.Learning.Problems;

namespace Fvrl.Tests.Learning;

// Each derivative is a false alarm once in 10,000, and is held to a share of the largest.
public sealed class GradientTests
{
    private static readonly double[] RareCostTheta = [5.5, 6.5, 7.5];
    private static readonly double[] RareCostGradient =
        NetworkThresholds.gradient(30, ThreeClasses(null).Traffic(), RareCostTheta);

    // The cost falls at the first, and rises at the second.
    [Theory]
    [InlineData(2.5)]
    [InlineData(9.1)]
    public void The_queues_gradient_agrees_with_the_exact_one(double theta) => AssertAgrees(Queue(6, 3), theta);

    [LongTheory]
    [InlineData(10.5)]
    [InlineData(15.5)]
    [InlineData(16.5)]
    [InlineData(28.1)]
    public void So_does_that_of_the_papers_queue(double theta) => AssertAgrees(Queue(18, 3), theta);

    [Fact]
    public void So_does_that_of_a_queue_with_several_servers_above_load_1() =>
        AssertAgrees(new MarkovQueue(4.4, 1, 3, servers: 4, RejectionCost.Exponential(1, 2, 9)), 9.25);

    // Plain pairs would see only the 1 that admission saves, and so a negative first derivative.
    [Fact]
    public void A_Q_difference_that_hangs_on_a_rare_cost_gets_the_right_sign()
    {
        var simulator = new NetworkAdmission(ThreeClasses(null));
        GradientEstimate estimate = Gradient.Estimate(
            simulator, new ThresholdPolicy<NetworkState>(simulator), RareCostTheta, Seeded() with { Precision = 0.2 });
        Assert.Equal(RunStatus.Ok, estimate.Status);
        Assert.True(RareCostGradient[0] > 0 && estimate.Values[0] > 0);
    }

    [LongFact]
    public void A_Q_difference_that_hangs_on_a_rare_cost_gets_the_right_size() =>
        AssertAgrees(Estimate(new NetworkAdmission(ThreeClasses(null)), RareCostTheta), RareCostGradient);

    [Fact]
    public void A_class_whose_jobs_leave_at_once_is_simulated_rightly()
    {
        var network =
            new LossNetwork(8, [new JobClass(2, 1) { Size = 2 }, new JobClass(1, 1e4) { RejectionCost = 5, Size = 3 }]);
        double[] theta = [2.5, -0.5];
        AssertAgrees(
            Estimate(new NetworkAdmission(network), theta), NetworkThresholds.gradient(8, network.Traffic(), theta));
    }

    [Fact]
    public void Three_actions_with_their_own_durations_agree_with_finite_differences()
    {
        var workshop = new Workshop();
        double[] exact =
        [
            (Workshop.Cost([0.3001, -0.5]) - Workshop.Cost([0.2999, -0.5])) / 2e-4,
            (Workshop.Cost([0.3, -0.4999]) - Workshop.Cost([0.3, -0.5001])) / 2e-4,
        ];
        GradientEstimate estimate = Gradient.Estimate(workshop, workshop, [0.3, -0.5], Precise);
        AssertAgrees(estimate, exact);
        Assert.Equal(0, estimate.TruncatedShare);
    }

    [Fact]
    public void Pairs_that_never_meet_are_counted()
    {
        GradientEstimate estimate =
            Gradient.Estimate(new Stubborn(), new Workshop(), [0, 0], Seeded() with { Replications = 32 });
        Assert.Equal(1, estimate.TruncatedShare);
        Assert.Collection(
            estimate.Warnings,
            cause => Assert.Contains("Comparer", cause, StringComparison.Ordinal),
            effect => Assert.Contains("100% of the coupled copies had not met", effect, StringComparison.Ordinal));
    }

    // The cost is the action's number, so g = π₁ + 2 π₂.
    [LongFact]
    public void What_such_pairs_earned_is_kept() =>
        AssertAgrees(Gradient.Estimate(new Stubborn(), new Workshop(), [0, 0], Precise), [0, 1.0 / 3]);

    [Fact]
    public void A_budget_or_a_model_without_costs_gives_no_confident_number()
    {
        var free = new QueueAdmission(new MarkovQueue(1, 2, 3, rejectionCost: RejectionCost.Constant(0)));
        GradientEstimate unseen = Estimate(free, [2.5]);
        Assert.Equal((RunStatus.Unseen, 0), (unseen.Status, unseen.Values.Count));

        var queue = new QueueAdmission(Queue(18, 3));
        Assert.Equal(
            RunStatus.Budget,
            Gradient.Estimate(
                queue, new ThresholdPolicy<int>(queue), [16.5], Seeded() with { MaxEvents = 300_000 }).Status);
    }

    [LongFact]
    public void The_errors_are_true_over_many_seeds()
    {
        // The root mean square of 60 sound scores lies outside these bounds with chance under 1e-3.
        LossNetwork network = TwoClasses(null);
        var simulator = new NetworkAdmission(network);
        double[] theta = [3.5, 4.5], exact = NetworkThresholds.gradient(6, network.Traffic(), theta);
        double[] scores = [.. Enumerable.Range(1, 30)
            .Select(
                seed =>
                    Gradient.Estimate(
                        simulator,
                        new ThresholdPolicy<NetworkState>(simulator),
                        theta,
                        Seeded(seed) with { Replications = 64 }))
            .SelectMany(
                estimate => exact.Select((value, c) => (estimate.Values[c] - value) / estimate.StandardErrors[c]))];
        Assert.InRange(Math.Sqrt(scores.Average(score => score * score)), 0.65, 1.38);
    }

    private static GradientEstimate Estimate<TState>(IAdmissionSimulator<TState> simulator, double[] theta) =>
        Gradient.Estimate(simulator, new ThresholdPolicy<TState>(simulator), theta, Precise);

    private static void AssertAgrees(MarkovQueue queue, double theta) =>
        AssertAgrees(Estimate(new QueueAdmission(queue), [theta]), [QueueThreshold.gradient(queue.Priced(), theta)]);

    private static void AssertAgrees(GradientEstimate estimate, double[] exact)
    {
        Assert.Equal(RunStatus.Ok, estimate.Status);
        Assert.All(exact.Index(), each => Agreement.AssertAgrees(
            estimate.Values[each.Index], estimate.StandardErrors[each.Index], each.Item, scale: exact.Max(Math.Abs)));
    }

    private sealed class Stubborn : IControlledSimulator<int>
    {
        public int Start => 0;

        public int Actions => 3;

        public IEqualityComparer<int> Comparer { get; } = EqualityComparer<int>.Create((_, _) => false);

        public Transition<int> Step(int state, int action, RandomStream random) => new(0, 1, action);

        public double Level(int state) => 0;
    }
}
