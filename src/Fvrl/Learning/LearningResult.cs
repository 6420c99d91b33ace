using Fvrl.Running;

namespace Fvrl.Learning;

/// <summary>What a learner found, how it got there, and how far to trust it.</summary>
public sealed record LearningResult
{
    internal LearningResult()
    {
    }

    /// <summary>
    /// Read this first. Unless it is <see cref="RunStatus.Ok"/>, θ is only where the learner stopped.
    /// </summary>
    public RunStatus Status { get; internal init; }

    /// <summary>The policy's parameters at the end.</summary>
    public IReadOnlyList<double> Theta { get; internal init; } = [];

    /// <summary>
    /// For a threshold policy, the most jobs of each class to admit: θ rounded, plus 1. Otherwise empty.
    /// </summary>
    public IReadOnlyList<int> Thresholds { get; internal init; } = [];

    /// <summary>For a model's constants, θ by their names. Otherwise empty.</summary>
    public IReadOnlyDictionary<string, double> Best { get; internal init; } = new Dictionary<string, double>();

    /// <summary>
    /// The long-run cost (or reward) of <see cref="Thresholds"/>, or of θ if there are none, from a fresh run. Null if
    /// the learner was stopped before that run, or told to leave it out.
    /// </summary>
    public Estimate? Cost { get; internal init; }

    /// <summary>Each θ that was tried, in order, from the start.</summary>
    public IReadOnlyList<LearningStep> Path { get; internal init; } = [];

    /// <summary>All the transitions simulated, those of the last estimate included.</summary>
    public long Events { get; internal init; }

    /// <summary>
    /// Why the status is not <see cref="RunStatus.Ok"/> and what to try, and anything else worth knowing.
    /// </summary>
    public IReadOnlyList<string> Warnings { get; internal init; } = [];
}

/// <summary>One step of a learner: a θ, and what was measured there.</summary>
/// <param name="Step">The step's number, from 0.</param>
/// <param name="Theta">The policy's parameters during the step.</param>
/// <param name="Events">The transitions simulated from the start to the end of the step.</param>
public sealed record LearningStep(long Step, IReadOnlyList<double> Theta, long Events)
{
    /// <summary>A rough estimate of the long-run cost (or reward) at θ; null if the step saw none.</summary>
    public double? Cost { get; init; }

    /// <summary>The estimate of that cost's gradient, if the learner made one.</summary>
    public IReadOnlyList<double>? Gradient { get; init; }

    /// <summary>
    /// For <see cref="PaperLearner"/>, the transitions that this step spent on the stationary weights.
    /// </summary>
    public long? WeightEvents { get; init; }
}
