using Fvrl.Analytic;
using Fvrl.Exploration;
using Fvrl.Models;

namespace Fvrl.Cli.Commands.Exploration;

/// <summary>
/// A file that describes a random walk or a Lévy process, for the simulator and for the analytic core.
/// </summary>
internal sealed class ProcessFile(BarrierProcess process) : ModelFile
{
    public BarrierProcess Process => process;

    public Motion Motion => process switch
    {
        RandomWalk walk => Motion.NewWalk(walk.UpProbability),
        GaussianWalk walk => Motion.NewGaussianWalk(walk.Drift, walk.Volatility),
        _ => ToMotion((LevyProcess)process),
    };

    public override string Title => process switch
    {
        RandomWalk => "random walk with steps of +1 and -1",
        GaussianWalk => "random walk with Gaussian steps",
        LevyProcess { UpJumps.Rate: 0, DownJumps.Rate: 0 } => "Brownian motion with drift",
        _ => "Levy process with exponential jumps",
    };

    public override string[] Commands => ["explore", "exact"];

    /// <summary>The exact chance that one of the copies passes, or null where no closed form is known.</summary>
    public Figure? Exact(double barrier, double budget, long copies, Restart? restart = null)
    {
        double? oneLn = restart switch
        {
            null => Passage.tryExactLn(Motion, barrier, budget / copies)?.Value,
            QuasiStationaryRestart when Confined.applies(Motion, barrier) =>
                Confined.restartLn(Motion, barrier, budget / copies),
            _ => null,
        };
        return oneLn is { } ln ? Figure.FromLn(Passage.anyOfLn(copies, ln)) : null;
    }

    /// <summary>Adds λ*, ψ′(λ*) and, given a barrier and a budget, the theory's best number of copies.</summary>
    public Result AddTheory(Result result, double? barrier, double? budget)
    {
        (double root, double speed) = (Cramer.root(Motion), Cramer.speed(Motion));
        long? best = barrier is { } x && budget is { } time ? Cramer.bestCopies(Motion, x, time) : null;
        result.Set("cramer_exponent", root).Set("passage_speed", speed).Set("best_copies", best)
            .Say("Cramer exponent", Plain.Number(root, 10)).Say("passage speed", Plain.Number(speed, 10));
        return best is null ? result : result.Say("best copies", $"{best}, by the theory for a distant barrier");
    }

    private static Motion ToMotion(LevyProcess levy) => Motion.NewLevy(
        levy.Drift,
        levy.Volatility,
        new JumpLaw(levy.UpJumps.Rate, levy.UpJumps.Mean),
        new JumpLaw(levy.DownJumps.Rate, levy.DownJumps.Mean));

    // Says where in the file the key that is most likely at fault stands.
    private static ProcessFile Describe(TomlSection table, string key, Func<BarrierProcess> create)
    {
        try
        {
            return new ProcessFile(create());
        }
        catch (ModelException exception)
        {
            throw table.Error(key, exception.Message);
        }
    }

    private sealed class WalkReader : IModelKind
    {
        public string Kind => "random-walk";

        public ModelFile Read(TomlSection table, ModelFolder folder) =>
            Describe(table, "up_probability", () => new RandomWalk(table.Number("up_probability", Bounds.Probability)));
    }

    private sealed class GaussianReader : IModelKind
    {
        public string Kind => "gaussian-walk";

        public ModelFile Read(TomlSection table, ModelFolder folder) => Describe(
            table,
            "drift",
            () => new GaussianWalk(table.Number("drift", Bounds.Any), table.Number("volatility", Bounds.NotNegative)));
    }

    private sealed class LevyReader : IModelKind
    {
        public string Kind => "levy";

        public ModelFile Read(TomlSection table, ModelFolder folder) => Describe(table, "drift", () => new LevyProcess(
            table.Number("drift", Bounds.Any),
            table.Number("volatility", Bounds.NotNegative),
            ReadJumps(table, "up_jumps"),
            ReadJumps(table, "down_jumps")));

        private static Jumps ReadJumps(TomlSection table, string key) => table.Section(key) is { } jumps
            ? new Jumps(jumps.Number("rate", Bounds.NotNegative), jumps.Number("mean", Bounds.Positive))
            : default;
    }
}
