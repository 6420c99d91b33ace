using static Fvrl.Running.OptionChecks;

namespace Fvrl.Learning;

/// <summary>The three learners of Marbach and Tsitsiklis.</summary>
public enum SinglePathMethod
{
    /// <summary>
    /// §V: updates at every step, with a trace that fades. It has far less variance, and a small bias.
    /// </summary>
    Forgetting,

    /// <summary>§IV: updates at every step, with a trace that is cleared in a reset state.</summary>
    EveryStep,

    /// <summary>§III: updates only on reaching a reset state.</summary>
    Regenerative,
}

/// <summary>The settings of <see cref="SinglePathLearner"/>. The defaults suit any scale of rewards.</summary>
public sealed record SinglePathOptions
{
    /// <summary>Which learner.</summary>
    public SinglePathMethod Method { get; init; }

    /// <summary>
    /// α, from 0 to 1: the share of the trace that <see cref="SinglePathMethod.Forgetting"/> keeps at each step. The
    /// bias is small if 1 / (1 − α) steps outlast the effects of a decision.
    /// </summary>
    public double Forgetting { get; init; } = 0.99;

    /// <summary>
    /// A change in a parameter that alters the process markedly. Positive. It sizes the default steps.
    /// </summary>
    public double Scale { get; init; } = 1;

    /// <summary>
    /// Stop when moving every parameter by <see cref="Scale"/> could, to first order, gain no more than this share of
    /// the reward. With the default steps, values further off are then tried, until none gains twice as much. Positive.
    /// </summary>
    public double Tolerance { get; init; } = 0.005;

    /// <summary>Learn from this many transitions, in place of a tolerance. The last cycle may run over.</summary>
    public long? Transitions { get; init; }

    /// <summary>
    /// γ, the factor on each update; 0 holds θ still, so that the path's gradients are all taken there. Null for a
    /// factor of each parameter's own, scaled by its recent gradients.
    /// </summary>
    public double? StepSize { get; init; }

    /// <summary>
    /// After k transitions, <see cref="StepSize"/> is divided by 1 + k / this. Null keeps it constant.
    /// </summary>
    public long? DecayTransitions { get; init; }

    /// <summary>
    /// The transitions in each block, which is one entry of the path. Null for blocks that grow from 16,384.
    /// </summary>
    public long? BlockLength { get; init; }

    /// <summary>Told of each block as it ends.</summary>
    public IProgress<LearningStep>? Steps { get; init; }

    internal void Validate()
    {
        Require(Enum.IsDefined(Method), nameof(Method), "a known method");
        Require(Forgetting is >= 0 and <= 1, nameof(Forgetting), "from 0 to 1");
        Require(Scale > 0 && double.IsFinite(Scale), nameof(Scale), "a positive number");
        Require(Tolerance > 0, nameof(Tolerance), "positive");
        Require(Transitions is not <= 0, nameof(Transitions), "positive");
        Require(StepSize is null or (>= 0 and < double.PositiveInfinity), nameof(StepSize), "a number, at least 0");
        Require(
            DecayTransitions is null || (DecayTransitions > 0 && StepSize is not null),
            nameof(DecayTransitions),
            "positive, with a StepSize");
        Require(BlockLength is null or (> 0 and <= 1L << 50), nameof(BlockLength), "from 1 to 2^50");
    }
}
