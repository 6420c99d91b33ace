using Fvrl.Analytic;
using Fvrl.Learning;
using Fvrl.Learning.Control;
using Fvrl.Learning.Search;
using Fvrl.Models;
using Fvrl.Random;
using Fvrl.Running;
using static Fvrl.Tests.Learning.Problems;

namespace Fvrl.Tests.Learning;

// A test that expects the exact optimum fails a sound learner as often as that misses it: never in the 20 seeds of
// LearnerAcceptanceTests.
public sealed class LearnerTests
{
    [Fact]
    public void It_returns_the_best_capacity_with_its_cost_and_its_path()
    {
        List<LearningStep> shown = [];
        LearningResult result =
            Learner.Learn(Queue(18, capacity: 29), new LearnerOptions { Steps = new Watcher(shown.Add) }, Precise);
        Assert.Equal(RunStatus.Ok, result.Status);
        Assert.Equal([17], result.Thresholds);
        Assert.Equal([16.0], result.Theta);
        Assert.Empty(result.Warnings);
        Agreement.AssertAgreesLn(result.Cost!, QueueThreshold.costLn(Queue(18, 17).Priced(), 16));
        Assert.Equal(shown, result.Path);
        Assert.Equal([28.0], result.Path[0].Theta);
        Assert.Equal(result.Path[^1].Events + result.Cost!.Events, result.Events);
    }

    [Fact]
    public void The_costs_scale_and_the_thread_count_change_nothing()
    {
        static string Route(double scale, int threads)
        {
            (int[] thresholds, _, List<LearningStep> path) =
                Queue(18, capacity: 3, scale).Search(Seeded() with { Threads = threads });
            Assert.Equal([17], thresholds);
            return string.Join(
                ';',
                path.Select(
                    step => FormattableString.Invariant($"{step.Theta[0]} {step.Events} {step.Cost / scale:G9}")));
        }

        string usual = Route(5, threads: 1);
        Assert.Equal(usual, Route(5e-9, threads: 2));
        Assert.Equal(usual, Route(5e9, threads: 5));
    }

    [Fact]
    public void It_finds_the_optimum_of_the_papers_network() =>
        Assert.Equal([4, 6], TwoClasses(threshold: 2).Search().Thresholds);

    [Fact]
    public void It_leaves_a_local_minimum_by_an_exchange()
    {
        // Either class can fill the network, and no change of one threshold improves on letting the wrong one do so.
        static LossNetwork Network(int first, int second) => new(4,
        [
            new JobClass(1, 0.1) { Size = 4, RejectionCost = 10, Threshold = first },
            new JobClass(8, 0.5) { Size = 3, RejectionCost = 0.2, Threshold = second },
        ]);
        (int[] thresholds, Termination termination, _) = Network(0, 1).Search();
        Assert.Equal(RunStatus.Ok, termination.Status);
        Assert.InRange(Network(0, 1).Excess([0, 1]), 0.02, 1);
        Assert.InRange(Network(0, 1).Excess(thresholds), -1e-9, 0.01);
    }

    // None of the start's neighbours improves on it. The bound is twice the tolerance, as in LearnerProperties.
    [Fact]
    public void It_leaves_a_deep_local_minimum_by_a_second_search()
    {
        var network = new LossNetwork(20,
        [
            new JobClass(8.45, 0.956) { Size = 1, RejectionCost = 1.17, Threshold = 3 },
            new JobClass(4.95, 2.13) { Size = 5, RejectionCost = 34, Threshold = 3 },
            new JobClass(7.49, 1.42) { Size = 2, RejectionCost = 2.18, Threshold = 1 },
        ]);
        (int[] thresholds, Termination termination, _) = network.Search();
        Assert.Equal(RunStatus.Ok, termination.Status);
        Assert.InRange(network.Excess(network.Thresholds), 0.1, 10);
        Assert.InRange(network.Excess(thresholds), -1e-9, 0.02);
    }

    [Fact]
    public void A_cost_that_falls_ever_more_slowly_is_said_to_be_flat()
    {
        Termination termination = new MarkovQueue(1.5, 1, 10).Search().Termination;
        Assert.Matches("flat.*may fall without end", Assert.Single(termination.Warnings));
    }

    // The cost rises from no places to about 30, and beyond them falls by a quarter with each place.
    [Fact]
    public void A_queue_with_many_servers_is_searched_beyond_its_first_minimum()
    {
        var queue = new MarkovQueue(20, 1, 3, servers: 40, RejectionCost.Exponential(1, 1.5, 6));
        Assert.Null(QueueThreshold.optimum(queue.Priced(), Limits.Capacity));
        LearningResult result = Learner.Learn(queue, settings: Seeded() with { Replications = 2 });
        Assert.Equal(RunStatus.Unreliable, result.Status);
        Assert.Contains("fall without end", result.Warnings[0], StringComparison.Ordinal);
    }

    [Fact]
    public void An_optimum_that_admits_nobody_is_found_and_ok()
    {
        LearningResult result = Learner.Learn(Queue(reference: -5, capacity: 2), settings: Seeded());
        Assert.Equal((RunStatus.Ok, 0), (result.Status, result.Thresholds[0]));
        Assert.Equal(5 * 244, result.Cost!.Value!.Value, 1e-3);
    }

    [Fact]
    public void A_constant_cost_is_said_to_fall_without_end()
    {
        var queue = new QueueAdmission(new MarkovQueue(0.7, 1, 3));
        (int[] thresholds, Termination termination, _) =
            Search(queue, [3], options: new LearnerOptions { HighestThreshold = 25 });
        Assert.Equal((RunStatus.Unreliable, 25), (termination.Status, thresholds[0]));
        Assert.Contains("fall without end", termination.Warnings[0], StringComparison.Ordinal);
    }

    [Fact]
    public void A_threshold_that_never_binds_is_said_to_be_flat()
    {
        var network = new LossNetwork(
            40, [new JobClass(0.2, 1) { Threshold = 12 }, new JobClass(50, 1) { Size = 21, RejectionCost = 1e-3 }]);
        Termination termination = network.Search().Termination;
        Assert.Equal(RunStatus.Ok, termination.Status);
        Assert.Contains(
            "flat in the threshold of class 1", Assert.Single(termination.Warnings), StringComparison.Ordinal);
    }

    [Fact]
    public void Without_a_signal_the_start_is_not_called_an_optimum()
    {
        (int[] thresholds, Termination termination, _) = Queue(18, capacity: 7, scale: 0).Search();
        Assert.Equal((RunStatus.Unseen, 7), (termination.Status, thresholds[0]));
        Assert.Contains("not known to be an optimum", termination.Warnings[0], StringComparison.Ordinal);
    }

    [Fact]
    public void Nor_is_the_threshold_of_a_class_that_never_came()
    {
        var network =
            new LossNetwork(2, [new JobClass(5, 1), new JobClass(1e-12, 1) { RejectionCost = 1e14, Threshold = 0 }]);
        Termination termination = network.Search().Termination;
        Assert.Equal(RunStatus.Unseen, termination.Status);
        Assert.Contains("threshold of class 2", termination.Warnings[^1], StringComparison.Ordinal);
    }

    [Fact]
    public void A_run_that_is_cut_short_keeps_its_path_and_carries_on_to_the_same_numbers()
    {
        RunSettings settings = Seeded() with { Replications = 2 };
        LearningResult whole = Learner.Learn(Queue(12, capacity: 3), settings: settings);

        string? saved = null;
        RunSettings Saving() => settings with { Checkpoint = new Checkpoint(() => saved, state => saved = state) };
        using var stop = new CancellationTokenSource();
        var options = new LearnerOptions { Steps = new Watcher(step => (step.Step == 2 ? stop : null)?.Cancel()) };
        LearningResult interrupted =
            Learner.Learn(Queue(12, capacity: 3), options, Saving() with { Cancellation = stop.Token });
        Assert.Equal((RunStatus.Interrupted, null), (interrupted.Status, interrupted.Cost));
        Assert.Equal(whole.Path.Take(3).Numbers(), interrupted.Path.Numbers());

        Assert.Throws<CheckpointException>(() => Learner.Learn(Queue(12, capacity: 4), settings: Saving()));
        LearningResult poor =
            Learner.Learn(Queue(12, capacity: 3), settings: Saving() with { MaxEvents = whole.Path[3].Events });
        Assert.Equal(RunStatus.Budget, poor.Status);
        Assert.Contains("not known to be an optimum", poor.Warnings[0], StringComparison.Ordinal);

        List<LearningStep> redone = [];
        LearningResult resumed =
            Learner.Learn(Queue(12, capacity: 3), new LearnerOptions { Steps = new Watcher(redone.Add) }, Saving());
        Assert.Equal(3, redone[0].Step);
        Assert.Equal(
            (whole.Path.Numbers(), whole.Events, whole.Cost!.Value),
            (resumed.Path.Numbers(), resumed.Events, resumed.Cost!.Value));
    }

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public void A_smooth_policy_with_three_actions_goes_to_the_best_of_them(bool maximises)
    {
        var workshop = new Workshop { Maximises = maximises };
        var descent = new SignDescent<int>(new Driver<int>(workshop, workshop), [0, 0], tolerance: 0.01);
        DescentState end = descent.TakeSteps(Seeded(), null).State;
        double[] corners = [Workshop.Cost([-40, -40]), Workshop.Cost([40, -40]), Workshop.Cost([-40, 40])];
        Assert.Equal(RunStatus.Ok, end.Termination!.Status);
        Assert.InRange(Workshop.Cost(end.Theta) / (maximises ? corners.Max() : corners.Min()), 0.99, 1.01);
    }

    [Fact]
    public void Bad_input_names_its_cause()
    {
        static void Refused(string cause, Action learn) =>
            Assert.Contains(cause, Assert.Throws<ModelException>(learn).Message, StringComparison.Ordinal);
        var network = new NetworkAdmission(TwoClasses(null));
        Refused("class 2 is 7, and must be from 0 to 6", () => Learner.Learn(network, [2, 7]));
        Refused("1 thresholds, but the model has 2", () => Learner.Learn(network, [2]));
        Refused("rejection cost at capacity", () => Learner.Learn(Queue(18, capacity: 900)));
        Refused("reward NaN", () => Learner.Learn(new Faulty(double.NaN, 0), [3]));
        Refused("class 4 is asking", () => Learner.Learn(new Faulty(1, 4), [3]));
        Assert.Throws<ArgumentOutOfRangeException>(
            () => Learner.Learn(Queue(18, 3), new LearnerOptions { Tolerance = 0 }));
    }

    private sealed class Faulty(double reward, int asking) : IAdmissionSimulator<int>
    {
        public int Start => 0;

        public int Asking(int state) => asking;

        public int Jobs(int state, int jobClass) => 0;

        public double Level(int state) => 0;

        public Transition<int> Step(int state, int action, RandomStream random) => new(0, 1, reward);
    }
}
