using System.Text.Json.Nodes;
using Fvrl.Learning;
using Fvrl.Running;

namespace Fvrl.Cli.Commands.Learning;

/// <summary>Shows what a learner does and found, the same way for every method.</summary>
internal static class LearningFields
{
    /// <summary>
    /// Makes a learner's answer the result's: its status, events, warnings, fields, table and summary lines.
    /// <paramref name="keys"/> names the parts of θ, where they are a model's constants.
    /// </summary>
    public static Result SetLearning(
        this Result result,
        string label,
        LearningResult learned,
        double confidence,
        Figure? exact,
        string[]? keys = null)
    {
        (result.Status, result.Events, result.Table) = (learned.Status, learned.Events, PathTable(learned, keys));
        result.Warnings.AddRange(learned.Warnings);
        result.Set("thresholds", learned.Thresholds.Count > 0 ? learned.Thresholds : null)
            .Set("theta", learned.Theta)
            .Set("cost", learned.Cost is { } estimate ? EstimateFields.ToJson(estimate, exact) : null)
            .Set("path", learned.Path.Select(step => new JsonObject
            {
                ["step"] = step.Step,
                ["theta"] = ResultJson.From(step.Theta),
                ["cost"] = ResultJson.From(step.Cost),
                ["gradient"] = ResultJson.From(step.Gradient),
                ["events"] = step.Events,
            }));
        if (learned.Thresholds.Count > 0)
        {
            result.Say(
                learned.Status == RunStatus.Ok ? "thresholds" : "stopped at", string.Join(", ", learned.Thresholds));
        }

        if (keys is null && (learned.Thresholds.Count == 0 || !learned.Theta.All(double.IsInteger)))
        {
            result.Say("theta", List(learned.Theta));
        }

        return (learned.Cost is { } cost ? result.SayEstimate(label, cost, confidence, exact) : result)
            .Say(
                "path",
                $"{learned.Path.Count:N0} {(learned.Path.Count == 1 ? "entry" : "entries")}, in --json or "
                + $"--out FILE.csv");
    }

    /// <summary>
    /// Shows θ and the cost as they move. <paramref name="steps"/> is how many there will be, if that is known.
    /// </summary>
    public static IProgress<LearningStep> Progress(Invocation call, string label, long? steps) =>
        new StepDisplay(call.Progress, label, steps);

    private static string List(IEnumerable<double> values) =>
        string.Join(", ", values.Select(value => Plain.Number(value, 5)));

    private static Table PathTable(LearningResult learned, string[]? keys)
    {
        var table = new Table(
            ["step", "events", "cost", .. keys ?? learned.Theta.Select((_, index) => $"theta_{index + 1}")]);
        foreach (LearningStep step in learned.Path)
        {
            table.Add([step.Step, step.Events, step.Cost, .. step.Theta.Cast<object>()]);
        }

        return table;
    }

    private sealed class StepDisplay(ProgressDisplay display, string label, long? steps) : IProgress<LearningStep>
    {
        // A search of unknown length is guessed to be half done after this many steps.
        private const double UsualSteps = 6;

        public void Report(LearningStep value) => display.Show(
            (value.Step + 1) / (steps ?? (value.Step + 1 + UsualSteps)),
            $"step {value.Step}, theta {Plain.Shorten(List(value.Theta), 40)}, "
            + (value.Cost is { } cost ? $"{label} {Plain.Number(cost, 3)}" : $"no {label} seen"));
    }
}
