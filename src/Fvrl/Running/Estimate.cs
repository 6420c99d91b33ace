namespace Fvrl.Running;

/// <summary>
/// A number estimated from independent replications, with its interval and how far to trust it. What is not known is
/// null. Below 1e-308 a double loses digits and then becomes 0; <see cref="Log10"/> and the relative errors stay right.
/// </summary>
public sealed record Estimate
{
    internal Estimate()
    {
    }

    /// <summary>Read this first: only <see cref="RunStatus.Ok"/> means that the answer is as asked.</summary>
    public RunStatus Status { get; internal init; }

    /// <summary>The estimate.</summary>
    public double? Value { get; internal init; }

    /// <summary>The decimal logarithm of the estimate's magnitude.</summary>
    public double? Log10 { get; internal init; }

    /// <summary>The estimate's standard error.</summary>
    public double? StandardError { get; internal init; }

    /// <summary>The lower end of the interval.</summary>
    public double? Low { get; internal init; }

    /// <summary>The upper end of the interval.</summary>
    public double? High { get; internal init; }

    /// <summary>The standard error, as a share of the estimate's magnitude.</summary>
    public double? RelativeError { get; internal init; }

    /// <summary>The interval's half-width, as a share of the estimate's magnitude.</summary>
    public double? RelativeHalfWidth { get; internal init; }

    /// <summary>How many replications the estimate rests on.</summary>
    public long Replications { get; internal init; }

    /// <summary>The transitions simulated, the pilot's included.</summary>
    public long Events { get; internal init; }

    /// <summary>The part of <see cref="Events"/> that was spent on planning.</summary>
    public long PilotEvents { get; internal init; }

    /// <summary>
    /// Why the status is not <see cref="RunStatus.Ok"/> and what to try, and anything else worth knowing.
    /// </summary>
    public IReadOnlyList<string> Warnings { get; internal init; } = [];

    /// <summary>Each of the first 1,000 replications, divided by the estimate.</summary>
    public IReadOnlyList<double> Spread { get; internal init; } = [];

    /// <summary>The estimate as it stood after more and more replications.</summary>
    public IReadOnlyList<ConvergencePoint> Convergence { get; internal init; } = [];

    /// <summary>The ladder's rungs, from the lowest. Empty for other methods, and where the target is common.</summary>
    public IReadOnlyList<Rung> Rungs { get; internal init; } = [];

    /// <summary>
    /// For a probability that seems to be above one half: the estimate of one minus it, which is what the run found,
    /// and what its precision applies to. Otherwise null.
    /// </summary>
    public Estimate? Complement { get; internal init; }

    /// <summary>The level that led the run: in the model's own language where it can be shown, or "learned".</summary>
    public string? Level { get; internal init; }

    /// <summary>How a level was learned, if one was.</summary>
    public LevelTraining? Training { get; internal init; }

    /// <summary>The part of <see cref="PilotEvents"/> that went to the survey of a PRISM model.</summary>
    public long SurveyEvents { get; internal init; }

    /// <summary>
    /// For a deadline: the chance of the goal by earlier times too. The run is sized for the last point, so the others
    /// are rougher, and those that it never saw are left out.
    /// </summary>
    public IReadOnlyList<CurvePoint> Curve { get; internal init; } = [];

    /// <summary>The sizes that the method ran with, given or found, by names such as <c>warm_up</c>.</summary>
    public IReadOnlyDictionary<string, double> Plan { get; internal init; } = new Dictionary<string, double>();

    /// <summary>For a question with a grid, the ratio beyond each of its points.</summary>
    internal Statistics.TailPoint[] Tail { get; init; } = [];

    /// <summary>The standard errors in the half-width of an interval of that tail.</summary>
    internal double ErrorsInHalfWidth { get; init; }

    /// <summary>The method's own plan, for a run of a like model to start from.</summary>
    internal object? PlanForNeighbours { get; init; }
}

/// <summary>One rung of the ladder.</summary>
/// <param name="Level">The level from which a state is on or above the rung.</param>
/// <param name="Particles">The particles started there in each replication.</param>
/// <param name="Log10Flux">
/// The decimal logarithm of the rate of entrances from below, as a geometric mean over the replications that got there;
/// null if none did.
/// </param>
public readonly record struct Rung(double Level, long Particles, double? Log10Flux);

/// <summary>An estimate part of the way through its run.</summary>
/// <param name="Replications">The replications done by then.</param>
/// <param name="Events">Their transitions, without the pilot's.</param>
/// <param name="Ratio">The estimate then, divided by the final one.</param>
/// <param name="HalfWidth">The interval's half-width then, divided by the final estimate's magnitude.</param>
public readonly record struct ConvergencePoint(long Replications, long Events, double Ratio, double HalfWidth);

/// <summary>The chance of reaching a goal by some time.</summary>
/// <param name="Time">The time.</param>
/// <param name="Log10">The decimal logarithm of the chance.</param>
public readonly record struct CurvePoint(double Time, double Log10);
