using Fvrl.Analytic;
using Fvrl.Cli.Families;
using Fvrl.Learning;
using Fvrl.Models;
using Fvrl.Running;

namespace Fvrl.Cli.Commands.Learning;

/// <summary>A model file whose thresholds can be learned, with what the analytic core knows of it.</summary>
internal abstract class ThresholdProblem
{
    /// <summary>The file's own thresholds.</summary>
    public abstract IReadOnlyList<int> Start { get; }

    public static ThresholdProblem Of(ModelFile file, string purpose) => file switch
    {
        QueueFile queue => new QueueProblem(queue.Queue),
        NetworkFile { HasRewards: false } network => new NetworkProblem(network),
        LinksFile links => new LinksProblem(links),
        _ => throw new InputException(
            $"{purpose} takes an M/M/c/K queue, or a loss network with rejection costs and no rewards. This model "
            + $"is neither ({file.Title})."),
    };

    public abstract LearningResult Learn(LearnerOptions options, RunSettings settings);

    /// <summary>
    /// Runs the paper's learner. Only with <paramref name="usesLaw"/> does it see anything of the analytic core.
    /// </summary>
    public abstract LearningResult Learn(double[] theta, PaperOptions options, RunSettings settings, bool usesLaw);

    /// <summary>The exact cost of some thresholds, or null where it would take more than a moment.</summary>
    public abstract Figure? CheapCost(IReadOnlyList<int> thresholds);

    /// <summary>The best thresholds, or null if the cost falls without end.</summary>
    public abstract Optimum? Optimum();

    public Result Describe(ModelFile file, LearningResult learned, RunSettings settings) => new Result(file.Title)
        .Say("start", string.Join(
            ", ", learned.Path is [var first, ..] ? first.Theta.Select(theta => (int)Math.Ceiling(theta) + 1) : Start))
        .SetLearning("cost", learned, settings.Confidence, CheapCost(learned.Thresholds));

    private static LearningResult Descend<TState>(
        IAdmissionSimulator<TState> simulator,
        double[] theta,
        PaperOptions options,
        RunSettings settings,
        StationaryLaw<TState>? law) =>
        PaperLearner.Learn(simulator, new ThresholdPolicy<TState>(simulator), theta, options, settings, law);

    private sealed class QueueProblem(MarkovQueue queue) : ThresholdProblem
    {
        private readonly PricedQueue priced = new(
            queue.ArrivalRate,
            queue.ServiceRate,
            queue.Servers,
            queue.RejectionCost.Scale,
            queue.RejectionCost.Base ?? 0,
            queue.RejectionCost.Reference);

        public override IReadOnlyList<int> Start => [queue.Capacity];

        public override LearningResult Learn(LearnerOptions options, RunSettings settings) =>
            Learner.Learn(queue, options, settings);

        public override LearningResult Learn(double[] theta, PaperOptions options, RunSettings settings, bool usesLaw)
        {
            var simulator = new QueueAdmission(queue);
            IEnumerable<(int, double)> Law(IReadOnlyList<double> at) =>
                QueueThreshold.lawLn(priced, at[0]).Select((chanceLn, jobs) => (jobs, Math.Exp(chanceLn)));
            return Descend(simulator, theta, options, settings, usesLaw ? Law : null);
        }

        public override Figure CheapCost(IReadOnlyList<int> thresholds) =>
            Figure.FromLn(QueueThreshold.costLn(priced, thresholds[0] - 1));

        public override Optimum? Optimum() => QueueThreshold.optimum(priced, Limits.Capacity)?.Value;
    }

    private sealed class LinksProblem(LinksFile file) : ThresholdProblem
    {
        public override IReadOnlyList<int> Start => file.Network.Thresholds;

        public override LearningResult Learn(LearnerOptions options, RunSettings settings) =>
            Learner.Learn(file.Network, options, settings);

        public override LearningResult Learn(double[] theta, PaperOptions options, RunSettings settings, bool usesLaw)
        {
            var simulator = usesLaw
                ? throw new InputException("--method exact takes one link without reserves. Use another method.")
                : new NetworkAdmission(file.Network);
            return Descend(simulator, theta, options, settings, law: null);
        }

        public override Figure? CheapCost(IReadOnlyList<int> thresholds) =>
            file.Solve(thresholds, isCost: true, jobClass: null).SolveIfCheap();

        public override Optimum Optimum() =>
            throw new InputException("The exact search takes one link without reserves. Use 'fvrl learn'.");
    }

    private sealed class NetworkProblem(NetworkFile file) : ThresholdProblem
    {
        private readonly int capacity = file.Network.Capacity;

        public override IReadOnlyList<int> Start => file.Network.Thresholds;

        public override LearningResult Learn(LearnerOptions options, RunSettings settings) =>
            Learner.Learn(file.Network, options, settings);

        public override LearningResult Learn(double[] theta, PaperOptions options, RunSettings settings, bool usesLaw)
        {
            var simulator = new NetworkAdmission(file.Network);
            Traffic[] classes = file.Traffic;
            double arrivals = classes.Sum(job => job.ArrivalRate);
            IEnumerable<(NetworkState, double)> Law(IReadOnlyList<double> at) =>
                WithinLimits(
                    () => NetworkThresholds.law(capacity, classes, [.. at]),
                    "The network has too many states for --method exact. Use another method.")
                    .SelectMany(
                        state =>
                            classes.Select((job, c) =>
                                (simulator.State(state.Item1, c), state.Item2 * job.ArrivalRate / arrivals)));
            return Descend(simulator, theta, options, settings, usesLaw ? Law : null);
        }

        public override Figure? CheapCost(IReadOnlyList<int> thresholds)
        {
            Traffic[] classes = file.TrafficUnder(thresholds);
            return ProductForm.work(capacity, classes) <= NetworkFile.CheapWork
                ? Figure.FromLn(ProductForm.costLn(capacity, classes))
                : null;
        }

        public override Optimum Optimum() => WithinLimits(
            () => NetworkOptimum.optimum(capacity, file.Traffic),
            "The network is too large for an exact search: capacity x the jobs that fit, summed over the classes, x "
            + $"(classes + 1) may be at most {Plain.Number(NetworkOptimum.MostWork)}. Use 'fvrl learn'.");

        // The file has been checked, so the only thing that the analytic core can still refuse is its size.
        private static T WithinLimits<T>(Func<T> solve, string refusal)
        {
            try
            {
                return solve();
            }
            catch (ArgumentException)
            {
                throw new InputException(refusal);
            }
        }
    }
}
