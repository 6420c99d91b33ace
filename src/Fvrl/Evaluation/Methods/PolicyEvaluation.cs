using Fvrl.Evaluation.Linear;
using Fvrl.Evaluation.Tabular;
using Fvrl.Models;
using Fvrl.Random;
using Fvrl.Running;

namespace Fvrl.Evaluation;

/// <summary>
/// The discounted value of a policy under rare failures. <c>Learn</c> follows one path, as in "Reinforcement learning
/// in the presence of rare events" (ICML 2008). <c>Estimate</c> does that as its pilot, then carries on from what was
/// learned in independent replications whose bias is bounded or nil, and so gives an interval.
/// </summary>
public static class PolicyEvaluation
{
    /// <summary>Estimates the start state's value, with a table of values.</summary>
    /// <exception cref="ModelException">The simulator breaks its contract, or the learner diverges.</exception>
    public static ValueEstimate Estimate(
        ITabularSimulator simulator, EvaluationOptions? options = null, RunSettings? settings = null)
    {
        settings ??= new RunSettings();
        var experiment = new SweepExperiment(new TabularModel(simulator), Checked(options), settings.Precision);
        return experiment.Conclude(Runner.Run(experiment, settings));
    }

    /// <summary>
    /// Estimates the start state's value, with linear features. Poor features cost time, but do not bias the answer.
    /// </summary>
    /// <exception cref="ModelException">The simulator breaks its contract, or the learner diverges.</exception>
    public static ValueEstimate Estimate<TState>(
        IFeatureSimulator<TState> simulator, EvaluationOptions? options = null, RunSettings? settings = null)
    {
        var experiment = new ResidualExperiment<TState>(simulator, Checked(options));
        return experiment.Conclude(Runner.Run(experiment, settings ?? new RunSettings()));
    }

    /// <summary>Learns a table of values along one path: the paper's Algorithm 1, TD(λ) or ASA.</summary>
    /// <exception cref="ModelException">The simulator breaks its contract, or the learner diverges.</exception>
    /// <exception cref="OperationCanceledException">It was cancelled.</exception>
    public static LearnedValues Learn(
        ITabularSimulator simulator, EvaluationOptions? options = null, long seed = 1,
        CancellationToken cancellation = default) =>
        Follow(new TabularLearner(new TabularModel(simulator), Checked(options)), seed, cancellation);

    /// <summary>Learns the features' weights along one path: the paper's Algorithm 2, or TD(λ).</summary>
    /// <exception cref="ModelException">The simulator breaks its contract, or the learner diverges.</exception>
    /// <exception cref="OperationCanceledException">It was cancelled.</exception>
    public static LearnedValues Learn<TState>(
        IFeatureSimulator<TState> simulator, EvaluationOptions? options = null, long seed = 1,
        CancellationToken cancellation = default) =>
        Follow(new LinearLearner<TState>(simulator, Checked(options)), seed, cancellation);

    private static EvaluationOptions Checked(EvaluationOptions? options)
    {
        options?.Validate();
        return options ?? new EvaluationOptions();
    }

    private static LearnedValues Follow(PathLearner learner, long seed, CancellationToken cancellation)
    {
        Attempt<LearnedValues> path = new RunLoop(new RunSettings { MaxTime = null, Cancellation = cancellation })
            .Step(pilot => learner.Learn(new RandomStream(seed), pilot.Meter));
        return path.Result ?? throw new OperationCanceledException(cancellation);
    }
}
