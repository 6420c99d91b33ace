using System.CommandLine;

namespace Fvrl.Cli.Families;

/// <summary>The options that say which figure of a queue or a network is wanted.</summary>
internal static class Measure
{
    public static readonly Option<string?> Option = Options.Choice(
        "--measure",
        "For TOML models: for each arrival, the jobs turned away, their cost, or those that give up; or the time that "
        + "a served job waits, or takes in all. first-loss is the mean time from empty to the first lost job, and "
        + "first-goal that to a simulator's goal. [default: blocking, where the room is finite]",
        "blocking",
        "cost",
        "abandonment",
        "wait",
        "response",
        FirstGoal.Loss,
        FirstGoal.Own);

    public static readonly Option<double?> LongerThan = Options.Number(
        "--longer-than", "T", "For wait and response: the share of jobs that take longer than T.", Bounds.NotNegative);

    public static readonly Option<double?> Quantile = Options.Parsed<double?>(
        "--quantile",
        "Q",
        "For wait and response: the time within which the share Q is done, as 0.99, 99.9% or 1-1e-9.",
        text => new Bounds(share => share is > 0 and < 1, "between 0 and 1, as in 0.99 or 99%").Check(
            text.Replace(" ", "", StringComparison.Ordinal) is ['1', '-' or '\u2212', .. var rest]
                ? 1 - Numerals.Share(rest)
                : Numerals.Share(text)));

    public static readonly Option<string?> Class =
        Options.Text("--class", "NAME", "For a loss network: measure one class, by its name or its number from 1.");

    public static readonly Option<string?> Station =
        Options.Text("--station", "NAME", "For a network of queues: measure one station, by its name or number.");

    /// <summary>--measure, and the options that go with some of its values.</summary>
    public static IEnumerable<Symbol> Symbols => [Option, LongerThan, Quantile, Class, Station, FirstGoal.Within];

    /// <summary>Whether an option is given that only a wait or a response takes.</summary>
    public static bool AsksOfTime(Invocation call) => call.IsGiven(LongerThan) || call.IsGiven(Quantile);

    public static InputException Unfit(string measure, ModelFile file) =>
        new($"--measure {measure} does not apply to this model ({file.Title}).");
}
