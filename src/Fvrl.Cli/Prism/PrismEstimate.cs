using Fvrl.Cli.Input;
using Fvrl.Cli.Results;
using Fvrl.Prism;

namespace Fvrl.Cli.Prism;

/// <summary>What <c>fvrl estimate</c> asks of a PRISM model, and adds to its result.</summary>
internal static class PrismEstimate
{
    private const int LongestLevelShown = 100;

    public static Estimand Ask(PrismQuery query, string? level) => new(
        query.IsProbability ? "probability" : "reward",
        () => query.ToModel(level),
        () => throw new InputException("Use 'fvrl exact' for the exact value."))
    {
        AnnotateEstimate = (result, estimate) =>
        {
            string? shown = level ?? estimate.Level;
            result.Say("property", query.Text).Set("level", shown).Set("survey_events", estimate.SurveyEvents);
            if (shown is not null)
            {
                result.Say("level", Plain.Shorten(shown, LongestLevelShown));
            }
        },
    };
}
