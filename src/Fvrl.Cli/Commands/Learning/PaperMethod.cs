using System.CommandLine;
using Fvrl.Learning;
using Fvrl.Running;

namespace Fvrl.Cli.Commands.Learning;

/// <summary>The published learner, with each source of stationary weights.</summary>
internal sealed class PaperMethod : ILearnMethod
{
    /// <summary>Any method with parameters may share this option and the next two.</summary>
    public static readonly Option<double[]?> Theta = Options.List(
        "--theta", "T1,T2", "Where theta starts, with a value for each class. [default: from the model]",
        value => Bounds.Any.Check(Numerals.Number(value)));

    public static readonly Option<long?> Steps = Options.Integer(
        "--steps", "The updates for fv, or the transitions for call admission. [default: 100; automatic]", 1);

    public static readonly Option<double?> StepSize =
        Options.Number(
            "--step-size",
            "ALPHA",
            "The factor on the gradient. [default: 10 for fv; automatic for call admission]",
            Bounds.Positive);

    private const int MostSteps = 1_000_000;

    private static readonly Option<string?> Schedule =
        Options.Choice(
            "--schedule",
            "For fv: the step size at step k is ALPHA, or ALPHA / k. [default: constant]",
            "constant",
            "1/k");

    private static readonly Option<double?> Clip =
        Options.Number(
            "--clip", "X", "For fv: the most that theta moves in a step. [default: no limit]", Bounds.Positive);

    private static readonly Option<double?> LowestTheta =
        Options.Number("--lowest-theta", "X", "For fv: the least theta. [default: 0.1]", Bounds.Between(-1, 1e6));

    private static readonly Option<double?> HighestTheta =
        Options.Number(
            "--highest-theta",
            "X",
            "For fv: the greatest theta. [default: 1.1 under the highest threshold]",
            Bounds.Between(-1, 1e6));

    private static readonly Option<double?> AbsorptionShare = Options.Share(
        "--absorption-share",
        "For fv: J as a share of the threshold K. [default: 0.5]",
        new Bounds(share => share is > 0 and <= 1, "above 0 and at most 1"));

    private static readonly Option<long?> Particles =
        Options.Integer("--particles", "For fv: N. [default: from --particle-error, within 50 to 500]", 2, 1_000_000);

    private static readonly Option<long?> Arrivals =
        Options.Integer(
            "--arrivals", "For fv: T. [default: from --cycle-error, within 100 to 5,000]", 1, 1_000_000_000_000);

    private static readonly Option<double?> ParticleError =
        Options.Share(
            "--particle-error", "For fv: the relative error that N is sized for. [default: 1]", Bounds.Positive);

    private static readonly Option<double?> CycleError =
        Options.Share(
            "--cycle-error", "For fv: the relative error that T is sized for. [default: 0.2]", Bounds.Positive);

    private static readonly Option<long?> LeastCycles =
        Options.Integer(
            "--least-cycles", "For fv: a step needs more return cycles than this. [default: 0]", 0, int.MaxValue);

    private static readonly Option<long?> Pairs =
        Options.Integer("--pairs", "For fv: V, the coupled pairs from each state. [default: 100]", 1, int.MaxValue);

    private static readonly Option<long?> PairSteps =
        Options.Integer(
            "--pair-steps", "For fv: S, the arrivals after which a pair is cut off. [default: 250]", 1, int.MaxValue);

    private static readonly Option<double?> Growth =
        Options.Number(
            "--growth",
            "EPSILON",
            "For fv: N and T grow as k^EPSILON, and S as its logarithm. [default: 0]",
            Bounds.Between(0, 2));

    private static readonly Option<long?> StepEvents =
        Options.Integer(
            "--step-events",
            "For mc: the plain run's length in each step. [default: fv's mean, with the same seed]",
            1);

    public string[] Names => ["fv", "mc", "exact", "paper-ladder"];

    public string Summary =>
        "fv is the published FVRL, and mc, exact and paper-ladder are its steps with weights from a plain run, the "
        + "exact law or the ladder";

    public IEnumerable<Symbol> Symbols =>
    [
        Theta,
        Steps,
        StepSize,
        Schedule,
        Clip,
        LowestTheta,
        HighestTheta,
        AbsorptionShare,
        Particles,
        Arrivals,
        ParticleError,
        CycleError,
        LeastCycles,
        Pairs,
        PairSteps,
        Growth,
        StepEvents,
    ];

    public Result Learn(string name, ModelFile file, Invocation call)
    {
        var problem = ThresholdProblem.Of(file, $"--method {name}");

        // The paper starts a tenth above a whole theta, where the gradient is defined: 28.1 for a threshold of 30.
        double[] theta = call.Get(Theta)
            ?? [.. problem.Start.Select(threshold => Math.Max(-10, (10 * threshold) - 19) / 10.0)];
        PaperOptions options = ReadSchedule(call);
        options = name == "paper-ladder" ? options with { Weights = WeightSource.Ladder } : ReadPairs(call, options);
        options = name == "mc"
            ? options with { Weights = WeightSource.MonteCarlo, MonteCarloEvents = call.Get(StepEvents) }
            : options;
        options = name is "fv" or "mc" && options.MonteCarloEvents is null ? ReadParticles(call, options) : options;
        RunSettings settings = LearnCommand.ReadSettings(call);
        call.RefuseUnread($"--method {name}" + (options.MonteCarloEvents is null ? "" : $" with {StepEvents.Name}"));
        return problem.Describe(file, problem.Learn(theta, options, settings, usesLaw: name == "exact"), settings);
    }

    private static PaperOptions ReadSchedule(Invocation call)
    {
        var defaults = new PaperOptions();
        long steps = call.Get(Steps, defaults.Updates);
        PaperOptions options = defaults with
        {
            Updates = steps <= MostSteps
                ? (int)steps
                : throw new InputException($"--steps is {steps}; for this method it must be at most {MostSteps:N0}."),
            StepSize = call.Get(StepSize, defaults.StepSize),
            Decays = call.Get(Schedule, "constant") != "constant",
            Clip = call.Get(Clip),
            LowestTheta = call.Get(LowestTheta),
            HighestTheta = call.Get(HighestTheta),
            Steps = LearningFields.Progress(call, "cost", steps),
        };
        return options.LowestTheta > options.HighestTheta
            ? throw new InputException("--lowest-theta is above --highest-theta. Swap them.")
            : options;
    }

    private static PaperOptions ReadPairs(Invocation call, PaperOptions options) => options with
    {
        Pairs = (int)call.Get(Pairs, options.Pairs),
        PairSteps = (int)call.Get(PairSteps, options.PairSteps),
        Growth = call.Get(Growth, options.Growth),
    };

    private static PaperOptions ReadParticles(Invocation call, PaperOptions options) => options with
    {
        AbsorptionShare = call.Get(AbsorptionShare, options.AbsorptionShare),
        Particles = (int?)call.Get(Particles),
        Arrivals = call.Get(Arrivals),
        ParticleError = call.Get(ParticleError, options.ParticleError),
        CycleError = call.Get(CycleError, options.CycleError),
        LeastCycles = (int)call.Get(LeastCycles, options.LeastCycles),
    };
}
