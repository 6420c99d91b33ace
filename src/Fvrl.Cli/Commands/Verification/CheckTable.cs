using System.Text.Json.Nodes;
using Fvrl.Running;
using Fvrl.Verification;

namespace Fvrl.Cli.Commands.Verification;

/// <summary>Gathers the checks of <c>fvrl verify</c> into its result.</summary>
internal sealed class CheckTable(string title, double falseAlarmRate, bool isCountAsked)
{
    private readonly Result result = new(title);
    private readonly List<CheckResult> checks = [];
    private readonly List<string> leftOut = [];
    private readonly Table shown =
        new("method", "case", "exact", "runs", "bias", "z", "sees", "covered", "order", "verdict");

    private readonly Table table = new(
        "method", "case", "exact", "runs", "bias", "z", "detectable_bias", "covered",
        "intervals", "coverage", "order", "order_error", "events", "verdict");

    private bool isShort;

    public void LeaveOut(CheckRow row, string reason) => leftOut.Add($"{row.Method}: {reason}");

    public void Add(CheckRow row, Figure? exact, CheckResult found, int runsAsked)
    {
        result.Events += found.Events;
        if (row.ReasonToSkip is not null && found.Verdict == Verdict.Inconclusive)
        {
            LeaveOut(row, found.Reasons[0]);
            return;
        }

        checks.Add(found);
        result.Warnings.AddRange(found.Reasons.Select(reason => $"{row.Method}, {row.Case}: {reason}"));
        if (found.Runs < runsAsked)
        {
            isShort = true;
            result.Warnings.Add($"{row.Method}, {row.Case}: stopped after {found.Runs} of {runsAsked} runs.");
        }

        table.Add(
            row.Method, row.Case, exact, found.Runs, found.Bias, found.Z,
            found.DetectableBias, found.Covered, found.Intervals,
            (double)found.Covered / found.Intervals, found.Order, found.OrderError, found.Events, found.Verdict);
        shown.Add(
            row.Method,
            row.Case,
            exact?.ToString(3),
            found.Runs,
            found.Bias is { } bias ? Percent(bias) : null,
            found.Z is { } z ? $"{z:+0.0;-0.0;0.0}" : null,
            found.DetectableBias is { } least ? Percent(least) : null,
            found.Intervals > 0 ? $"{found.Covered}/{found.Intervals}" : null,
            found.Order is { } order ? $"{order:F2} ({found.OrderError:F2})" : null,
            found.Verdict == Verdict.Fail ? "FAIL" : found.Verdict);
    }

    public Result Conclude(CheckOptions options, bool wasInterrupted)
    {
        CheckResult pooled = Checks.Together(checks, options);
        Verdict verdict = pooled.Verdict == Verdict.Fail || checks.Exists(check => check.Verdict == Verdict.Fail)
            ? Verdict.Fail
            : checks.Count > 0 && checks.TrueForAll(check => check.Passed) && !wasInterrupted ? Verdict.Pass
            : Verdict.Inconclusive;
        result.Warnings.AddRange(
            pooled.Verdict == Verdict.Fail ? pooled.Reasons.Select(reason => $"The whole table: {reason}") : []);
        result.Warnings.AddRange(
            isShort && !wasInterrupted
                ? ["The time ran out. Raise --max-time, or lower --runs or the precision."]
                : []);
        result.FoundDifference = verdict == Verdict.Fail;
        result.Status = wasInterrupted ? RunStatus.Interrupted
            : isShort && (isCountAsked || verdict == Verdict.Inconclusive) ? RunStatus.Budget
            : verdict == Verdict.Inconclusive ? RunStatus.Unreliable
            : RunStatus.Ok;
        result.Table = table;

        JsonArray rows = table.ToJson();
        foreach ((JsonNode? row, CheckResult check) in rows.Zip(checks))
        {
            row!["reasons"] = ResultJson.From(check.Reasons);
            row["trials"] = ResultJson.From(check.Trials.Select(
                trial => new JsonObject { ["error"] = trial.Error, ["low"] = trial.Low, ["high"] = trial.High }));
        }

        result.Set("verdict", verdict)
            .Set("false_alarm", falseAlarmRate)
            .Set("confidence", new RunSettings().Confidence)
            .Set("covered", pooled.Covered)
            .Set("intervals", pooled.Intervals)
            .Set("left_out", leftOut)
            .Set("checks", rows)
            .Say("verdict",
                $"{ResultJson.Name(verdict)}: {checks.Count(check => check.Passed)} of {checks.Count} checks passed")
            .Say("false alarms", $"{Plain.Percent(falseAlarmRate)} for the whole table")
            .Say("95% intervals", $"{pooled.Covered:N0} of {pooled.Intervals:N0} cover the exact answer")
            .Say("sees", "the bias that a check would catch nine times in ten");
        leftOut.ForEach(note => result.Say("left out", note));
        return result.Show(shown);
    }

    private static string Percent(double share) => Math.Abs(share) < 1e-9 ? "0%" : Plain.Percent(share);
}
