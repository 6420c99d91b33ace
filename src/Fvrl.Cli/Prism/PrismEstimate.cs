using Fvrl.Cli.Input;
using Fvrl.Cli.Results;
using Fvrl.Models;
using Fvrl.Prism;
using Fvrl.Running;

namespace Fvrl.Cli.Prism;

/// <summary>What <c>fvrl estimate</c> asks of a PRISM model, and adds to its result.</summary>
internal static class PrismEstimate
{
    private const int LongestLevelShown = 100;

    public static Estimand Ask(PrismQuery query, string? level) => new(
        Quantity(query),
        () => ToModel(query, level),
        () => throw new InputException("Use 'fvrl exact' for the exact value."))
    {
        HasReadLevel = true,
        AnnotateEstimate = (result, estimate) =>
        {
            string? shown = LevelInput.Choice(level) is null ? level ?? estimate.Level : estimate.Level;
            result.Say("property", query.Text).Set("level", shown).Set("survey_events", estimate.SurveyEvents);
            if (query.HasBound)
            {
                SetHolds(
                    result,
                    estimate is { Status: not RunStatus.Unreliable, Low: { } low, High: { } high } ? query.Holds(low,
                        high) : null);
            }

            if (shown is not null)
            {
                result.Say("level", Plain.Shorten(shown, LongestLevelShown));
            }
        },
    };

    public static string Quantity(PrismQuery query) =>
        query.IsProbability ? "probability" : query.IsLongRun ? "reward" : "value";

    /// <summary>Says whether a bound is met; null where that is not known.</summary>
    public static void SetHolds(Result result, bool? holds) =>
        result.Set("holds", holds).Say("holds", holds is { } known ? known ? "true" : "false" : "not known");

    // A model may have a variable or a formula called learn or derived, and then the word means that.
    private static Model ToModel(PrismQuery query, string? level)
    {
        try
        {
            return query.ToModel(level);
        }
        catch (PrismException) when (LevelInput.Choice(level) is { } choice)
        {
            return query.ToModel().WithLevel(choice);
        }
    }
}
