using System.CommandLine;
using System.Globalization;
using Fvrl.Exploration;
using Fvrl.Models;

namespace Fvrl.Cli.Commands.Exploration;

/// <summary>The options that state a question about a barrier, for <c>explore</c> and <c>exact</c>.</summary>
internal static class BarrierOptions
{
    public static readonly Option<double?> Barrier = Options.Number(
        "--barrier",
        "X",
        "For a random walk or Levy process: the level to reach, or pass.",
        new Bounds(value => value is >= 1e-30 and <= 1e15, "positive, from 1e-30 to 1e15"));

    public static readonly Option<double?> Budget = Options.Number(
        "--budget",
        "T",
        "The simulated time of all the copies together; a walk takes one step in each unit.",
        new Bounds(value => value is >= 1e-30 and <= 1e18, "positive, from 1e-30 to 1e18"));

    public static readonly Option<long?> Copies =
        Options.Integer("--copies", "How many copies share the budget.", 1, 1_000_000_000_000_000);

    public static readonly Option<string?> RestartLaw = Options.Parsed<string?>(
        "--restart",
        "LAW",
        "Start, and restart on falling to 0, from exponential:MEAN, from the quasi-stationary law (qsd), "
        + "or from a Fleming-Viot population (fv, or fv:PARTICLES).",
        text => Spell(Parse(text)));

    public static IEnumerable<Symbol> All => [Barrier, Budget, Copies, RestartLaw];

    public static Restart? ReadRestart(Invocation call) => call.Get(RestartLaw) is { } text ? Parse(text) : null;

    public static string Spell(Restart? restart) => restart switch
    {
        ExponentialRestart law => string.Create(CultureInfo.InvariantCulture, $"exponential:{law.Mean}"),
        FlemingViotRestart population => $"fv:{population.Particles}",
        QuasiStationaryRestart => "qsd",
        _ => "none",
    };

    private static Restart? Parse(string text)
    {
        string[] parts = text.Split([':', '='], 2);
        string name = Spelling.Choose(parts[0], ["qsd", "exponential", "fv", "fleming-viot", "none"]);
        return (name, parts) switch
        {
            ("none", [_]) => null,
            ("qsd", [_]) => new QuasiStationaryRestart(),
            ("exponential", [_, var mean]) =>
                new ExponentialRestart(Part("mean", () => Bounds.Between(1e-30, 1e30).Check(Numerals.Number(mean)))),
            ("fv" or "fleming-viot", [_]) => new FlemingViotRestart(),
            ("fv" or "fleming-viot", [_, var count]) =>
                new FlemingViotRestart(
                    (int)Part("number of particles", () => Numerals.Integer(count, 2, Limits.Capacity))),
            _ => throw new FormatException($"is {Plain.Quote(text)}. Write qsd, exponential:MEAN, fv or fv:PARTICLES."),
        };
    }

    private static double Part(string name, Func<double> read)
    {
        try
        {
            return read();
        }
        catch (FormatException exception)
        {
            throw new FormatException($"has a {name} that {exception.Message}");
        }
    }
}
