using Fvrl.Learning.Control;
using Fvrl.Learning.Search;
using Fvrl.Models;
using Fvrl.Running;
using static System.FormattableString;

namespace Fvrl.Learning;

/// <summary>Options of <see cref="Learner"/>. None needs tuning.</summary>
public sealed record LearnerOptions
{
    /// <summary>
    /// The learner stops when no neighbour can be better by more than this share of the cost, from 1e-6 to 0.5. It
    /// tells apart much smaller differences where that is cheap.
    /// </summary>
    public double Tolerance { get; init; } = 0.01;

    /// <summary>
    /// The highest threshold to try in any class. By default, all that fit, or the simulator's horizon.
    /// </summary>
    public int? HighestThreshold { get; init; }

    /// <summary>Told of each step as it ends, on the thread that called the learner.</summary>
    public IProgress<LearningStep>? Steps { get; init; }

    /// <summary>
    /// With one class, a threshold above which the cost has a single minimum. An answer below it may be only a local
    /// one, so a second search starts there.
    /// </summary>
    internal int RegularFrom { get; init; }

    internal void Validate() =>
        OptionChecks.Require(Tolerance is >= 1e-6 and <= 0.5, nameof(Tolerance), "from 1e-6 to 0.5");
}

/// <summary>
/// The default learner. It needs no tuning, does not depend on the cost's scale, stops by itself, and ends by
/// estimating the cost of its answer. In the settings, the precision and the replications are those of that last
/// estimate, and the budgets are for the whole run.
/// </summary>
public static class Learner
{
    /// <summary>Learns a queue's best capacity, from its present one.</summary>
    /// <exception cref="ModelException">The rejection cost overflows at that capacity.</exception>
    public static LearningResult Learn(MarkovQueue queue, LearnerOptions? options = null, RunSettings? settings = null)
    {
        ArgumentNullException.ThrowIfNull(queue);

        // Until every server is busy, each place more divides the blocking by more than the last did.
        options = (options ?? new LearnerOptions()) with { RegularFrom = queue.Servers > 1 ? queue.Servers : 0 };
        return Learn(new QueueAdmission(queue), [queue.Capacity], options, settings);
    }

    /// <summary>Learns a loss network's best thresholds, from its present ones.</summary>
    public static LearningResult Learn(
        LossNetwork network, LearnerOptions? options = null, RunSettings? settings = null)
    {
        ArgumentNullException.ThrowIfNull(network);
        return Learn(new NetworkAdmission(network), network.Thresholds, options, settings);
    }

    /// <summary>Learns the best thresholds of a simulator, from a start with one threshold for each class.</summary>
    /// <exception cref="ModelException">
    /// The start is outside the model, or the simulator broke its contract.
    /// </exception>
    public static LearningResult Learn<TState>(
        IAdmissionSimulator<TState> simulator,
        IReadOnlyList<int> start,
        LearnerOptions? options = null,
        RunSettings? settings = null)
    {
        ArgumentNullException.ThrowIfNull(simulator);
        ArgumentNullException.ThrowIfNull(start);
        (options ??= new LearnerOptions()).Validate();
        if (start.Count != simulator.Classes || start.Count == 0)
        {
            throw new ModelException(
                Invariant($"The start has {start.Count} thresholds, but the model has {simulator.Classes} classes."));
        }

        foreach ((int c, int threshold) in start.Index())
        {
            int most = Math.Min(simulator.MostJobs(c) ?? Limits.Capacity, options.HighestThreshold ?? int.MaxValue);
            if (threshold < 0 || threshold > most)
            {
                throw new ModelException(
                    Invariant($"The start is outside the model: the threshold of class {c + 1} is {threshold}, ")
                    + Invariant($"and must be from 0 to {most}."));
            }
        }

        // A start whose cost overflows is refused here, before anything runs.
        _ = simulator.Under(start);
        string[] causes = ControlContract.Check(
            new Driver<TState>(simulator, new ThresholdPolicy<TState>(simulator)), CoupledCandidate.Theta([.. start]));
        return new ThresholdSearch<TState>(simulator, [.. start], options)
            .Run(settings ?? new RunSettings(), options.Steps).After(causes);
    }

    /// <summary>
    /// Learns a local optimum of a smooth policy, with any number of actions. Its parameters should be scaled so that a
    /// change of 1 is a large one: it stops where such a change would gain less than the tolerance.
    /// </summary>
    /// <exception cref="ModelException">
    /// The start does not fit the policy, or the simulator or the policy broke its contract.
    /// </exception>
    public static LearningResult Learn<TState>(
        IControlledSimulator<TState> simulator,
        IPolicy<TState> policy,
        IReadOnlyList<double> start,
        LearnerOptions? options = null,
        RunSettings? settings = null)
    {
        double[] theta = Policies.Check(simulator, policy, start);
        (options ??= new LearnerOptions()).Validate();
        var driver = new Driver<TState>(simulator, policy);
        if (driver.Admission is { } admission)
        {
            return Learn(admission, [.. theta.Select(value => (int)Math.Floor(value + 1.5))], options, settings);
        }

        string[] causes = ControlContract.Check(driver, theta);
        return new SignDescent<TState>(driver, theta, options.Tolerance)
            .Run(settings ?? new RunSettings(), options.Steps).After(causes);
    }
}
