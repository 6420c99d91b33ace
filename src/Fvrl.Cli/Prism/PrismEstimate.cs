using System.Globalization;
using System.Text.Json.Nodes;
using Fvrl.Cli.Input;
using Fvrl.Cli.Results;
using Fvrl.Prism;

namespace Fvrl.Cli.Prism;

/// <summary>What <c>fvrl estimate</c> asks of a PRISM model, and adds to its result.</summary>
internal static class PrismEstimate
{
    private const int LongestLevelShown = 100;

    public static Estimand Ask(PrismQuery query, string? level)
    {
        PrismSimulation simulation = query.Compile(level);
        string quantity = simulation.IsComplement ? "complement" : query.IsProbability ? "probability" : "reward";
        return new Estimand(
            quantity, () => simulation.Model, () => throw new InputException("Use 'fvrl exact' for the exact value."))
        {
            Annotate = result =>
            {
                if (simulation.IsComplement)
                {
                    TurnToComplement(result);
                }

                string? shown = level ?? simulation.Level;
                result.Say("property", query.Text)
                    .Say("level", Plain.Shorten(shown ?? "derived, and too long to show", LongestLevelShown));
                result.Set("level", shown)
                    .Set("survey_events", simulation.SurveyEvents).Warnings.AddRange(simulation.Warnings);
            },
        };
    }

    // The result holds the complement's estimate. It moves to a field of its own, and the property's takes its place.
    private static void TurnToComplement(Result result)
    {
        JsonObject fields = result.Fields, small = [];
        foreach (string name in new[] { "estimate", "log10", "std_error", "relative_error", "interval" })
        {
            small[name] = fields[name]?.DeepClone();
        }

        fields["complement"] = small;
        if (Read(small["estimate"]) is not { } value)
        {
            result.Warnings.Add("The condition is usually true, so the event in question is its complement.");
            return;
        }

        double[]? ends = small["interval"] is JsonArray interval
            ? [Math.Max(0, 1 - Read(interval[1])!.Value), 1 - Read(interval[0])!.Value]
            : null;
        result.Set("estimate", 1 - value).Set("log10", Math.Log10(1 - value)).Set("interval", ends);
        result.Set("relative_error", Read(small["std_error"]) / (1 - value));
        int decimals = 2 - (int)Math.Floor(Math.Log10(Math.Max(1e-300, Math.Min(value, ends?[1] - ends?[0] ?? value))));
        result.Say("probability", decimals <= 15 ? (1 - value)
            .ToString($"F{decimals}", CultureInfo.InvariantCulture) : "1, less the complement");
    }

    private static double? Read(JsonNode? number) =>
        number is null ? null : double.Parse(number.ToJsonString(), CultureInfo.InvariantCulture);
}
