using System.CommandLine;
using Fvrl.Cli.Families;
using Fvrl.Estimation;
using Fvrl.Models;
using Fvrl.Running;

namespace Fvrl.Cli.Commands.Estimation;

/// <summary>The options of the published Fleming-Viot estimator.</summary>
internal static class FlemingViotInput
{
    private static readonly Option<long[]?> Absorption = Options.List(
        "--absorption",
        "J|J1,J2",
        "For fv: absorb with fewer than J (or Ji) jobs of each class, or below the level J of a PRISM model. "
        + "[default: from a pilot]",
        bound => Numerals.Integer(bound, int.MinValue, int.MaxValue)).WithAlias("-J");

    private static readonly Option<long?> Particles = Options.Integer(
        "--particles", "For fv: the particles. [default: from --particle-error]", 2, 100_000_000).WithAlias("-N");

    private static readonly Option<double?> Arrivals = Options.Number(
        "--arrivals",
        "T",
        "For fv: the length of the plain run, in arrivals. [default: from --cycle-error]",
        Bounds.Positive).WithAlias("-T");

    private static readonly Option<long?> BurnIn =
        Options.Integer("--burn-in", "For fv: the plain run's transitions before anything counts. [default: 20]", 0);

    private static readonly Option<long?> LeastCycles = Options.Integer(
        "--least-cycles", "For fv: a replication needs more return cycles than this. [default: 5]", 0, int.MaxValue);

    private static readonly Option<double?> ParticleError =
        Options.Share(
            "--particle-error", "For fv: the relative error that N is sized for. [default: 0.6]", Bounds.Positive);

    private static readonly Option<double?> CycleError =
        Options.Share(
            "--cycle-error", "For fv: the relative error that T is sized for. [default: 0.1]", Bounds.Positive);

    public static IEnumerable<Symbol> All =>
        [Absorption, Particles, Arrivals, BurnIn, LeastCycles, ParticleError, CycleError];

    public static FlemingViotOptions Read(Invocation call, ModelFile file)
    {
        var defaults = new FlemingViotOptions();
        return new FlemingViotOptions
        {
            Absorption = call.Get(Absorption) switch
            {
                null => null,
                [var level] when file is not LossFile => AbsorptionSet.Below(level),
                var bounds => AbsorptionSet.Box([.. bounds.Select(bound => (int)bound)]),
            },
            Particles = (int?)call.Get(Particles),
            Arrivals = call.Get(Arrivals),
            BurnIn = call.Get(BurnIn, defaults.BurnIn),
            LeastCycles = (int)call.Get(LeastCycles, defaults.LeastCycles),
            ParticleError = call.Get(ParticleError, defaults.ParticleError),
            CycleError = call.Get(CycleError, defaults.CycleError),
        };
    }

    /// <summary>Only the estimator knows how many particles of a model fit in memory.</summary>
    public static Estimate Estimate(Model model, FlemingViotOptions options, RunSettings settings)
    {
        try
        {
            return FlemingViot.Estimate(model, options, settings);
        }
        catch (ArgumentOutOfRangeException exception) when (exception.ParamName == nameof(options.Particles))
        {
            throw new InputException($"{Particles.Name} is too large. {exception.Message.Split(" (Parameter")[0]}");
        }
    }
}
