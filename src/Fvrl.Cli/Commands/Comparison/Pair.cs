using System.Text.Json.Nodes;

namespace Fvrl.Cli.Commands.Comparison;

/// <summary>How alike two results are, from the most to the least.</summary>
internal enum Likeness
{
    Identical,
    Equal,
    Inconclusive,
    Different,
}

/// <summary>The comparison of two results for one question.</summary>
internal sealed record Pair(Likeness Verdict, string? Reason = null)
{
    private const double LearnersTolerance = 0.01;

    public Figure? Old { get; private init; }

    public Figure? New { get; private init; }

    /// <summary>The test of the main answers.</summary>
    public Shift? Shift { get; private init; }

    /// <summary>New over old, as are the other ratios.</summary>
    public double? EventsRatio { get; private init; }

    /// <summary>Work is the relative variance times the events: what a given precision costs.</summary>
    public double? WorkRatio { get; private init; }

    /// <summary>Speed is events in a second.</summary>
    public double? SpeedRatio { get; private init; }

    /// <summary>Compares two results, with this chance of calling them different if both are sound.</summary>
    public static Pair Of(ResultFile old, ResultFile now, double falseAlarmRate)
    {
        if ((old.IsEmpty ? old : now.IsEmpty ? now : null) is { } empty)
        {
            return new Pair(Likeness.Inconclusive, $"{empty.Path} was stopped before it had found anything");
        }

        ResultQuestion.RequireSame(old, now);
        (StatedValue? before, StatedValue? after) = (StatedValue.Answer(old), StatedValue.Answer(now));
        (Dictionary<string, StatedValue> oldOthers, Dictionary<string, StatedValue> newOthers) =
            (StatedValue.Others(old), StatedValue.Others(now));
        string[] names = [.. oldOthers.Keys.Where(newOthers.ContainsKey)];

        // The main answer keeps half of the false-alarm rate, however many others there are.
        double share = falseAlarmRate / (names.Length > 0 ? 2 : 1), slack = Slack(old, now);
        bool isSigned = old.Command == "evaluate" || now.Command == "evaluate";
        Shift? main = before is null || after is null ? null : Shift.Between(before, after, share, slack, isSigned);
        (string Name, Shift? Shift)[] others =
            [.. names.Select(
                name => (name, Shift.Between(oldOthers[name], newOthers[name], share / names.Length, 0, isSigned)))];

        Pair pair = WithoutTest(old, now) ?? ComparePolicies(old, now, slack)
            ?? TestShifts(old, now, main, others, hasMain: before is not null);
        double? Variance(StatedValue? stated) =>
            stated is { Value: { } value, Error: { } error } ? Math.Pow(error.Over(value), 2) : null;
        return pair with
        {
            Old = before?.Value,
            New = after?.Value,
            Shift = main,
            EventsRatio = now.Events / old.Events,
            WorkRatio = old.Command == "learn" ? null : now.Events * Variance(after) / (old.Events * Variance(before)),
            SpeedRatio = now.Events / now.Seconds / (old.Events / old.Seconds),
        };
    }

    // Identical findings, exact answers and verdicts are compared without a statistical test.
    private static Pair? WithoutTest(ResultFile old, ResultFile now)
    {
        if (old.Command != now.Command)
        {
            return null;
        }

        if (JsonValues.Difference(old.Findings, now.Findings, tolerance: 0, sharedOnly: true) is null)
        {
            return new Pair(Likeness.Identical);
        }

        if (old.Command == "exact" && old.Status == "ok" && now.Status == "ok")
        {
            return JsonValues.Difference(old.Findings, now.Findings, Shift.Rounding, sharedOnly: true) is { } mismatch
                ? new Pair(Likeness.Different, $"{mismatch}")
                : new Pair(Likeness.Equal, "they differ only by rounding");
        }

        return old.Fields["verdict"] is not { } verdict ? null
            : JsonNode.DeepEquals(verdict, now.Fields["verdict"])
            ? new Pair(Likeness.Equal, "they have the same verdict")
            : new Pair(Likeness.Different, $"{new Mismatch("the verdict", verdict, now.Fields["verdict"])}");
    }

    // Two learners may end at different policies, so long as neither is better by more than their tolerance.
    private static double Slack(ResultFile old, ResultFile now) =>
        (old.Command != "learn" && now.Command != "learn")
            || (old.Fields["thresholds"] is JsonArray { Count: > 0 } && Thresholds(old, now) is null)
            ? 0
            : new[] { old, now }.Max(file => JsonValues.Number(file.Settings["tolerance"])) ?? LearnersTolerance;

    private static Mismatch? Thresholds(ResultFile old, ResultFile now) =>
        JsonValues.Difference(
            old.Fields["thresholds"], now.Fields["thresholds"], tolerance: 0, sharedOnly: false) is null
            ? null
            : new Mismatch("thresholds", old.Fields["thresholds"], now.Fields["thresholds"]);

    private static Pair? ComparePolicies(ResultFile old, ResultFile now, double slack)
    {
        if (old.Command != "learn" && now.Command != "learn")
        {
            return null;
        }

        if (Array.Find([old, now], file => file.Status != "ok") is { } open
            && (slack > 0 || open.Status is "unreliable" or "unseen"))
        {
            return new Pair(Likeness.Inconclusive,
                $"{open.Path} has the status {open.Status}, so its policy is only where it stopped");
        }

        return Thresholds(old, now) is { } mismatch && ThresholdCost.Ln(now) - ThresholdCost.Ln(old) is { } change
            && Math.Abs(change) > Math.Log(1 + slack)
            ? new Pair(Likeness.Different,
                $"{mismatch}, which changes the exact cost by {Plain.Percent(Math.Exp(change) - 1, 3)}")
            : null;
    }

    private static Pair TestShifts(
        ResultFile old, ResultFile now, Shift? main, (string Name, Shift? Shift)[] others, bool hasMain)
    {
        foreach ((string name, Shift? shift) in others.Prepend(("the answer", main)))
        {
            if (shift is { IsSignificant: true })
            {
                string size = double.IsFinite(shift.Share) ? $" by {Plain.Percent(shift.Share, 3)}" : "";
                return new Pair(Likeness.Different, $"{name} moved{size} (z = {shift.Z:F1})");
            }
        }

        if (main is not null || (!hasMain && others.Any(other => other.Shift is not null)))
        {
            return new Pair(Likeness.Equal, Thresholds(old, now) is { } tie ? $"{tie}, at about the same cost" : null);
        }

        ResultFile blank = StatedValue.Answer(old)?.Error is null ? old : now;
        return new Pair(Likeness.Inconclusive, blank.Status == "ok"
            ? $"{blank.Path} has no answer with an error to test"
            : $"{blank.Path} has the status {blank.Status}, and no interval to be trusted");
    }
}
