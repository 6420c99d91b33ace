using Fvrl.Analytic;
using Fvrl.Learning;
using Fvrl.Learning.Search;
using Fvrl.Models;
using Fvrl.Running;

namespace Fvrl.Tests.Learning;

/// <summary>The models that the learners are tried on, and their exact answers from the F# core.</summary>
internal static class Problems
{
    public static RunSettings Seeded(long seed = 1) => Agreement.Untimed with { Seed = seed, Threads = 1 };

    public static RunSettings Precise { get; } = Seeded() with { Precision = Agreement.Precision };

    /// <summary>The paper's queue, whose best capacity is one under the reference.</summary>
    public static MarkovQueue Queue(double reference, int capacity, double scale = 5) =>
        new(0.7, 1, capacity, rejectionCost: RejectionCost.Exponential(scale, 3, reference));

    /// <summary>The paper's loss network.</summary>
    public static LossNetwork TwoClasses(int? threshold) => new(6,
    [
        new JobClass(1, 10.0 / 3) { RejectionCost = 2e3, Threshold = threshold },
        new JobClass(5, 50) { RejectionCost = 2e5, Threshold = threshold },
    ]);

    /// <summary>A network in which admitting a cheap job saves 1, and risks a rare cost of a million.</summary>
    public static LossNetwork ThreeClasses(int? threshold) => new(30,
    [
        new JobClass(3, 1) { Threshold = threshold },
        new JobClass(2, 2) { Size = 2, RejectionCost = 1e3, Threshold = threshold },
        new JobClass(0.5, 1) { Size = 3, RejectionCost = 1e6, Threshold = threshold },
    ]);

    public static PricedQueue Priced(this MarkovQueue queue) => new(
        queue.ArrivalRate,
        queue.ServiceRate,
        queue.Servers,
        queue.RejectionCost.Scale,
        queue.RejectionCost.Base ?? 0,
        queue.RejectionCost.Reference);

    public static Traffic[] Traffic(this LossNetwork network) =>
        [.. network.Classes.Select(
            job => new Traffic(job.ArrivalRate, job.ServiceRate, job.Size, network.Capacity, job.RejectionCost))];

    /// <summary>How much more than the least cost a capacity costs, as a share of it.</summary>
    public static double Excess(this MarkovQueue queue, IReadOnlyList<int> thresholds) =>
        Math.Exp(
            QueueThreshold.costLn(queue.Priced(), thresholds[0] - 1)
            - QueueThreshold.optimum(queue.Priced(), Limits.Capacity)!.Value.CostLn) - 1;

    public static double Excess(this LossNetwork network, IReadOnlyList<int> thresholds) => Math.Exp(
        NetworkThresholds.costLn(
            network.Capacity, network.Traffic(), [.. thresholds.Select(threshold => threshold - 1.0)])
        - NetworkOptimum.optimum(network.Capacity, network.Traffic()).CostLn) - 1;

    /// <summary>
    /// The default learner without its last estimate, which on small models takes longer than the search.
    /// </summary>
    public static (int[] Thresholds, Termination Termination, List<LearningStep> Path) Search<TState>(
        IAdmissionSimulator<TState> simulator,
        IReadOnlyList<int> start,
        RunSettings? settings = null,
        LearnerOptions? options = null)
    {
        (SearchState state, List<LearningStep> path, _) =
            new ThresholdSearch<TState>(simulator, [.. start], options ?? new()).TakeSteps(settings ?? Seeded(), null);
        return (state.Point, state.Termination!, path);
    }

    public static (int[] Thresholds, Termination Termination, List<LearningStep> Path) Search(
        this MarkovQueue queue, RunSettings? settings = null) =>
        Search(new QueueAdmission(queue), [queue.Capacity], settings);

    public static (int[] Thresholds, Termination Termination, List<LearningStep> Path) Search(
        this LossNetwork network, RunSettings? settings = null) =>
        Search(new NetworkAdmission(network), network.Thresholds, settings);

    public static LearningResult Paper(
        this MarkovQueue queue, double theta, PaperOptions options, long seed = 1, bool usesLaw = false)
    {
        var simulator = new QueueAdmission(queue);
        IEnumerable<(int, double)> Law(IReadOnlyList<double> at) =>
            QueueThreshold.lawLn(queue.Priced(), at[0]).Select((chanceLn, jobs) => (jobs, Math.Exp(chanceLn)));
        return PaperLearner.Learn(
            simulator,
            new ThresholdPolicy<int>(simulator),
            [theta],
            options with { EstimatesCost = false },
            Seeded(seed),
            usesLaw ? Law : null);
    }

    public static LearningResult Paper(
        this LossNetwork network, double[] theta, PaperOptions options, long seed = 1, bool usesLaw = false)
    {
        var simulator = new NetworkAdmission(network);
        double arrivals = network.Classes.Sum(job => job.ArrivalRate);
        IEnumerable<(NetworkState, double)> Law(IReadOnlyList<double> at) =>
            NetworkThresholds.law(network.Capacity, network.Traffic(), [.. at]).SelectMany(state =>
                network.Classes.Select(
                    (job, c) => (simulator.State(state.Item1, c), state.Item2 * job.ArrivalRate / arrivals)));
        return PaperLearner.Learn(
            simulator,
            new ThresholdPolicy<NetworkState>(simulator),
            theta,
            options with { EstimatesCost = false },
            Seeded(seed),
            usesLaw ? Law : null);
    }

    /// <summary>Every number of a path, as text that can be compared.</summary>
    public static string Numbers(this IEnumerable<LearningStep> path) =>
        System.Text.Json.JsonSerializer.Serialize(path);
}

/// <summary>Calls an action at once, on the reporting thread.</summary>
internal sealed class Watcher(Action<LearningStep> watch) : IProgress<LearningStep>
{
    public void Report(LearningStep value) => watch(value);
}
