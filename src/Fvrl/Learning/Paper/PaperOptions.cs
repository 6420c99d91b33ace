using static Fvrl.Running.OptionChecks;

namespace Fvrl.Learning;

/// <summary>Where <see cref="PaperLearner"/> gets its stationary weights.</summary>
public enum WeightSource
{
    /// <summary>One Fleming-Viot system with one absorption set: the paper's FVRL.</summary>
    FlemingViot,

    /// <summary>One plain run: the paper's benchmark.</summary>
    MonteCarlo,

    /// <summary>The estimator of <see cref="Gradient"/>, whose pairs climb the ladder too. It sizes itself.</summary>
    Ladder,
}

/// <summary>Options of <see cref="PaperLearner"/>. The defaults are those of the paper's figure 4(b).</summary>
public sealed record PaperOptions
{
    /// <summary>Where the weights come from, unless an exact law is passed.</summary>
    public WeightSource Weights { get; init; }

    /// <summary>L, how many times θ is updated: from 1 to 1,000,000.</summary>
    public int Updates { get; init; } = 100;

    /// <summary>α, the factor on the gradient. Positive.</summary>
    public double StepSize { get; init; } = 10;

    /// <summary>Whether update k uses α / k.</summary>
    public bool Decays { get; init; }

    /// <summary>The most that a parameter may move in one update. Null for no limit.</summary>
    public double? Clip { get; init; }

    /// <summary>The least θ. By default 0.1 for thresholds, and the policy's own limit otherwise.</summary>
    public double? LowestTheta { get; init; }

    /// <summary>
    /// The greatest θ. By default 1.1 under all that fit (or the horizon) for thresholds, and the policy's own limit
    /// otherwise.
    /// </summary>
    public double? HighestTheta { get; init; }

    /// <summary>
    /// J / K, above 0 and at most 1: particles are absorbed where every class has fewer than ⌈share × K⌉ jobs.
    /// </summary>
    public double AbsorptionShare { get; init; } = 0.5;

    /// <summary>
    /// Absorb below this level instead. A policy that is not a <see cref="ThresholdPolicy{TState}"/> needs it.
    /// </summary>
    public double? AbsorptionLevel { get; init; }

    /// <summary>
    /// N, from 2 to 1,000,000. By default it is sized at each step for <see cref="ParticleError"/>, from 50 to 500.
    /// </summary>
    public int? Particles { get; init; }

    /// <summary>
    /// T, the steps of the run that measures the cycle time. By default it is sized for <see cref="CycleError"/>,
    /// from 100 to 5,000.
    /// </summary>
    public long? Arrivals { get; init; }

    /// <summary>ε_φ, the relative error of the conditioned law that N is sized for.</summary>
    public double ParticleError { get; init; } = 1;

    /// <summary>ε_ET, the relative error of the mean cycle time that T is sized for.</summary>
    public double CycleError { get; init; } = 0.2;

    /// <summary>M₀. A step with no more cycles than this gives no weights, and leaves θ as it is.</summary>
    public int LeastCycles { get; init; }

    /// <summary>V, the coupled pairs from each state.</summary>
    public int Pairs { get; init; } = 100;

    /// <summary>S, the steps after which a pair that has not met is cut off.</summary>
    public int PairSteps { get; init; } = 250;

    /// <summary>
    /// ε, from 0 to 2. At update k, N and T are k^ε times as large, and S is log k^ε times as large if that is over 1.
    /// </summary>
    public double Growth { get; init; }

    /// <summary>
    /// The length of Monte Carlo's run in each step. By default, the mean <see cref="LearningStep.WeightEvents"/> of
    /// the Fleming-Viot learner with the same options and seed, which is run first and is not counted in the events.
    /// </summary>
    public long? MonteCarloEvents { get; init; }

    /// <summary>
    /// Whether to end by estimating the answer's cost, which may take longer than the learning itself.
    /// </summary>
    public bool EstimatesCost { get; init; } = true;

    /// <summary>Told of each step as it ends, on the thread that called the learner.</summary>
    public IProgress<LearningStep>? Steps { get; init; }

    internal void Validate()
    {
        Require(Enum.IsDefined(Weights), nameof(Weights), "one of the named sources");
        Require(Updates is >= 1 and <= 1_000_000, nameof(Updates), "from 1 to 1,000,000");
        Require(StepSize > 0 && double.IsFinite(StepSize), nameof(StepSize), "a positive number");
        Require(Clip is null or > 0, nameof(Clip), "positive");
        Require(
            (LowestTheta ?? double.MinValue) <= (HighestTheta ?? double.MaxValue),
            nameof(LowestTheta),
            "at most HighestTheta");
        Require(AbsorptionShare is > 0 and <= 1, nameof(AbsorptionShare), "above 0 and at most 1");
        Require(double.IsFinite(AbsorptionLevel ?? 0), nameof(AbsorptionLevel), "a number");
        Require(Particles is null or (>= 2 and <= 1_000_000), nameof(Particles), "from 2 to 1,000,000");
        Require(Arrivals is null or (> 0 and <= 1_000_000_000_000), nameof(Arrivals), "from 1 to 1e12");
        Require(ParticleError > 0, nameof(ParticleError), "positive");
        Require(CycleError > 0, nameof(CycleError), "positive");
        Require(LeastCycles >= 0, nameof(LeastCycles), "at least 0");
        Require(Pairs > 0, nameof(Pairs), "positive");
        Require(PairSteps > 0, nameof(PairSteps), "positive");
        Require(Growth is >= 0 and <= 2, nameof(Growth), "from 0 to 2");
        Require(MonteCarloEvents is null or > 0, nameof(MonteCarloEvents), "positive");
    }
}
