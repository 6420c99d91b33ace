using System.Text.Json.Nodes;

namespace Fvrl.Benchmarks.Ratios;

/// <summary>Checks that the timed models give the same numbers without AVX-512, and with no vectors at all.</summary>
internal sealed class WidthRatios : IRatios
{
    private static readonly string[] Switches = ["DOTNET_EnableAVX512=0", "DOTNET_EnableHWIntrinsic=0"];

    public string Name => "widths";

    public void Measure(Bench bench)
    {
        foreach (TimedModel model in TimedModel.All(bench))
        {
            string[] command = [.. model.Command(model.FewEvents), "--threads", "1", "--json"];
            string usual = Numbers(Bench.Tool(command));
            foreach (string setting in Switches)
            {
                string other = Numbers(Bench.ToolWith(setting, command));
                Console.WriteLine(other == usual
                    ? $"{model.Name}, {setting}: the same, {usual}"
                    : throw new InvalidOperationException($"{model.Name} gives {usual}, but {other} under {setting}."));
            }
        }
    }

    private static string Numbers(ProcessRun run) => run.Json is var result && result["estimate"] is JsonNode estimate
        ? $"{estimate} +/- {result["std_error"]} after {result["events"]} events"
        : throw new InvalidOperationException($"There is no estimate to compare: {run.Output}");
}
