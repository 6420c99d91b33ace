using Fvrl.Learning.Control;
using Fvrl.Learning.SinglePath;
using Fvrl.Models;
using Fvrl.Running;
using static System.FormattableString;

namespace Fvrl.Learning;

/// <summary>
/// Gradient ascent on the long-run reward along one simulated path: Marbach and Tsitsiklis, "Simulation-based
/// optimization of Markov reward processes", IEEE Transactions on Automatic Control 46(2), 2001. It needs no copies of
/// a state, and suits rewards that are not rare. It finds a local optimum, which need not be the best of all.
/// </summary>
public static class SinglePathLearner
{
    /// <summary>Learns the parameters of a reward process.</summary>
    /// <param name="process">What is optimised.</param>
    /// <param name="start">The first θ.</param>
    /// <param name="options">The learner, and when it stops.</param>
    /// <param name="settings">The seed and budgets of the whole run, and the precision of the last estimate.</param>
    /// <param name="isReset">
    /// The states in which the trace is cleared. What the future is worth on entering them must not depend on the past,
    /// as when they are one state. Null for the commonest state, or with forgetting for none.
    /// </param>
    /// <exception cref="ModelException">
    /// The start does not fit, the process broke its contract, or the learner diverged.
    /// </exception>
    public static LearningResult Learn<TState>(
        IRewardProcess<TState> process,
        IReadOnlyList<double> start,
        SinglePathOptions? options = null,
        RunSettings? settings = null,
        Predicate<TState>? isReset = null)
    {
        ArgumentNullException.ThrowIfNull(process);
        ArgumentNullException.ThrowIfNull(start);
        (options ??= new SinglePathOptions()).Validate();
        if (start.Count != process.Parameters || start.Count == 0)
        {
            throw new ModelException(
                Invariant(
                    $"Theta has {start.Count} values, but the process has {process.Parameters}, and needs ")
                    + Invariant($"at least 1."));
        }

        foreach ((int index, double value) in start.Index())
        {
            if (process.Range(index) is var (low, high) && !(double.IsFinite(value) && value >= low && value <= high))
            {
                throw new ModelException(
                    Invariant($"Value {index + 1} of theta is {value}; it must be a number from {low} to {high}."));
            }
        }

        double[] theta = [.. start], unread = new double[start.Count];
        string[] causes = ControlContract.Check(
            process.Start, (state, random) => process.Step(state, theta, random, unread, unread), process.Level,
            process.Copy, process.Comparer);
        bool compares = isReset is null && options.Method != SinglePathMethod.Forgetting;
        return new SinglePathAscent<TState>(process, theta, options, isReset)
            .Run(settings ?? new RunSettings(), options.Steps).After(compares ? causes : []);
    }

    /// <summary>Learns the parameters of a policy for a decision process.</summary>
    /// <param name="simulator">What is controlled.</param>
    /// <param name="policy">
    /// The family of policies. It must be smooth, and give every action that θ bears on some chance.
    /// </param>
    /// <param name="start">The first θ.</param>
    /// <param name="options">The learner, and when it stops.</param>
    /// <param name="settings">The seed and budgets of the whole run, and the precision of the last estimate.</param>
    /// <param name="isReset">The states in which the trace is cleared, as for a reward process.</param>
    /// <exception cref="ModelException">
    /// The start does not fit, a contract was broken, or the learner diverged.
    /// </exception>
    public static LearningResult Learn<TState>(
        IControlledSimulator<TState> simulator,
        IPolicy<TState> policy,
        IReadOnlyList<double> start,
        SinglePathOptions? options = null,
        RunSettings? settings = null,
        Predicate<TState>? isReset = null) =>
        Learn(
            new DecisionProcess<TState>(simulator, policy),
            Policies.Check(simulator, policy, start),
            options,
            settings,
            isReset);
}
