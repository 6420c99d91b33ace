using System.CommandLine;

namespace Fvrl.Cli.Families;

/// <summary>Which long-run figure of a queue or a loss network is wanted.</summary>
internal static class Measure
{
    public static readonly Option<string?> Option = Options.Choice(
        "--measure",
        "For TOML models: the share of arrivals lost, or the expected cost for each arrival; first-loss is the mean "
        + "time from empty to the first lost job, and first-goal that to a simulator's goal. [default: blocking]",
        "blocking",
        "cost",
        FirstGoal.Loss,
        FirstGoal.Own);

    /// <summary>This option, and those that go with some of its values.</summary>
    public static IEnumerable<Symbol> Symbols => [Option, FirstGoal.Within];

    public static bool IsCost(Invocation call) => call.Get(Option, "blocking") switch
    {
        "blocking" => false,
        "cost" => true,
        var other => throw new InputException($"--measure {other} does not apply here."),
    };
}
