using System.CommandLine;

namespace Fvrl.Cli.Families;

/// <summary>Which long-run figure of a queue or a loss network is wanted.</summary>
internal static class Measure
{
    public static readonly Option<string?> Option = Options.Choice(
        "--measure",
        "For TOML models: the share of arrivals lost, or the expected cost for each arrival. [default: blocking]",
        "blocking",
        "cost");

    public static bool IsCost(Invocation call) => call.Get(Option, "blocking") == "cost";
}
