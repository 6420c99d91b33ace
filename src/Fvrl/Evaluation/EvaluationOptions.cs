using static Fvrl.Running.OptionChecks;

namespace Fvrl.Evaluation;

/// <summary>How the steps that a value is learned from are drawn.</summary>
public enum EvaluationMethod
{
    /// <summary>Rare-event adaptive stochastic approximation: learns how often to draw the rare step.</summary>
    Reasa,

    /// <summary>TD(λ), which draws the rare step as seldom as it really happens.</summary>
    TemporalDifference,

    /// <summary>
    /// Adaptive stochastic approximation (Ahamed, Borkar and Juneja), which tilts every transition. It needs their
    /// probabilities, so it takes only a <see cref="RareEventChain"/>.
    /// </summary>
    Asa,
}

/// <summary>The settings of the learner that follows one path. None of them can bias an estimate.</summary>
public sealed record EvaluationOptions
{
    /// <summary>
    /// Null for REASA, or for ASA on a <see cref="RareEventChain"/> with a probability below 1e-3 in it, which REASA
    /// would seldom draw.
    /// </summary>
    public EvaluationMethod? Method { get; init; }

    /// <summary>The path's transitions. Null for 20,000, or a twentieth of a run's budget if that is less.</summary>
    public long? Steps { get; init; }

    /// <summary>λ, from 0 to 1: how much of the eligibility trace is kept at each step, beside the discount.</summary>
    public double TraceDecay { get; init; }

    /// <summary>δ, above 0 and at most 1/2: REASA's sampling rate stays between δ and 1 − δ.</summary>
    public double Clamp { get; init; } = 0.05;

    /// <summary>α, positive. Null for a falling schedule that suits the discount and any scale of rewards.</summary>
    public double? StepSize { get; init; }

    /// <summary>
    /// <see cref="StepSize"/> holds for this many transitions, half of it for twice as many, and so on. Null keeps it
    /// constant.
    /// </summary>
    public long? HalvingSteps { get; init; }

    /// <summary>The path returns to the start after this many transitions. Null for 100 + 10 / (1 − γ).</summary>
    public long? EpisodeLength { get; init; }

    /// <summary>
    /// With features: whether updates carry the likelihood ratio c of the whole episode so far. The weights then tend
    /// to those of plain TD(λ), but with far more variance.
    /// </summary>
    public bool UsesTrajectoryWeight { get; init; }

    /// <summary>How many evenly spaced points the learning curve has, from 1 to 1,000,000.</summary>
    public int CurvePoints { get; init; } = 100;

    internal void Validate()
    {
        Require(Method is null || Enum.IsDefined(Method.Value), nameof(Method), "a known method");
        Require(Steps is null or > 0, nameof(Steps), "positive");
        Require(TraceDecay is >= 0 and <= 1, nameof(TraceDecay), "from 0 to 1");
        Require(Clamp is > 0 and <= 0.5, nameof(Clamp), "above 0 and at most 0.5");
        Require(StepSize is null or (> 0 and < double.PositiveInfinity), nameof(StepSize), "a positive number");
        Require(HalvingSteps is null or > 0, nameof(HalvingSteps), "positive");
        Require(HalvingSteps is null || StepSize is not null, nameof(HalvingSteps), "given with a StepSize");
        Require(EpisodeLength is null or > 0, nameof(EpisodeLength), "positive");
        Require(CurvePoints is >= 1 and <= 1_000_000, nameof(CurvePoints), "from 1 to 1,000,000");
    }
}
