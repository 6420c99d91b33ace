using System.Globalization;
using System.Text.Json.Nodes;
using Fvrl.Running;

namespace Fvrl.Cli.Results;

/// <summary>Puts estimates and exact values into results, the same way for every command.</summary>
internal static class EstimateFields
{
    /// <summary>
    /// Makes an estimate the result's main answer: its status, events, warnings, fields and summary lines.
    /// </summary>
    public static Result SetEstimate(
        this Result result, string label, Estimate estimate, double confidence, Figure? exact = null)
    {
        if (estimate is { Complement: { } small } and not { Status: RunStatus.Unreliable, Value: null })
        {
            return result.SetEstimate("complement", small, confidence).TurnToComplement(label, estimate, exact);
        }

        (result.Status, result.Events, result.Quantity) = (estimate.Status, estimate.Events, label);
        result.Warnings.AddRange(estimate.Warnings);
        Fill(result.Fields, estimate, exact);
        if (estimate.Training is { } training)
        {
            result.Set("training", ToJson(training));
        }

        if (estimate.Curve.Count > 0)
        {
            result.Set(
                "chance_by_time", estimate.Curve.Select(point =>
                    new JsonObject { ["time"] = point.Time, ["log10"] = point.Log10 }));
        }

        return result.SayEstimate(label, estimate, confidence, exact)
            .Set("pilot_events", estimate.PilotEvents)
            .Set("plan", estimate.Plan.ToDictionary())
            .Set("rungs", estimate.Rungs.Select(rung => new JsonObject
            {
                ["level"] = rung.Level,
                ["particles"] = rung.Particles,
                ["log10_flux"] = rung.Log10Flux,
            }))
            .Set("spread", estimate.Spread)
            .Set("convergence", estimate.Convergence.Select(point => new JsonObject
            {
                ["replications"] = point.Replications,
                ["events"] = point.Events,
                ["ratio"] = point.Ratio,
                ["half_width"] = point.HalfWidth,
            }));
    }

    /// <summary>Adds an estimate's lines to the summary, and nothing else.</summary>
    public static Result SayEstimate(
        this Result result, string label, Estimate estimate, double confidence, Figure? exact = null)
    {
        result.Say(label, Hedged(Brief(estimate), estimate));
        if (estimate.Status != RunStatus.Unreliable && Interval(estimate) is [var low, var high])
        {
            int digits = Digits(estimate);
            result.Say(
                $"{Plain.Percent(confidence, 8)} interval",
                $"{low.ToString(digits)} to {high.ToString(digits)}, from {estimate.Replications:N0} replications");
        }

        return exact is null ? result : result.Say("exact", exact.ToString(Math.Max(6, Digits(estimate))));
    }

    /// <summary>Makes an exact value the result's main answer.</summary>
    public static Result SetExact(this Result result, string label, Figure exact)
    {
        result.Quantity = label;
        return double.IsPositiveInfinity(exact.Log10)
            ? result.Set("exact", null).Set("log10", null).Set("infinite", true).Say(label, "infinite")
            : result.Set("exact", exact).Set("log10", exact.Log10).Say(label, exact.ToString(12));
    }

    /// <summary>Adds one minus an exact probability, which has digits of its own.</summary>
    public static Result SetExactComplement(this Result result, Figure small) => result
        .Say("complement", small.ToString(12))
        .Set("complement", new JsonObject { ["exact"] = small.ToJson(), ["log10"] = ResultJson.From(small.Log10) });

    /// <summary>An estimate as an object of its own, for one among several.</summary>
    public static JsonObject ToJson(Estimate estimate, Figure? exact = null) =>
        Fill(
            new JsonObject { ["status"] = ResultJson.Name(estimate.Status), ["events"] = estimate.Events },
            estimate,
            exact);

    /// <summary>Such as "1.91e-7 +/- 4.8%".</summary>
    public static string Brief(Estimate estimate) => Figure.Of(estimate) is { } value
        ? value.ToString(Digits(estimate))
            + (estimate.RelativeHalfWidth is { } width ? $" +/- {Plain.Percent(width)}" : "")
        : estimate.Status == RunStatus.Unseen ? "never seen" : "not known";

    /// <summary>The interval's two ends, or null.</summary>
    public static Figure[]? Interval(Estimate estimate)
    {
        if (estimate is not { Low: { } low, High: { } high })
        {
            return null;
        }

        if (Tiny(estimate) is not { } value || estimate.RelativeHalfWidth is not { } width)
        {
            return [Figure.Of(low), Figure.Of(high)];
        }

        // An end that has underflowed keeps its sign, which tells whether the interval was cut at zero.
        return double.IsNegative(value.Value)
            ? [value.Times(1 + width), value.Times(1 - width)]
            : [width > 1 && !double.IsNegative(low) ? Figure.Of(0) : value.Times(1 - width), value.Times(1 + width)];
    }

    // The result holds the small side. That moves to a field of its own, and the probability takes its place.
    private static Result TurnToComplement(this Result result, string label, Estimate estimate, Figure? exact)
    {
        result.Quantity = label;
        string[] names = ["estimate", "log10", "std_error", "relative_error", "interval"];
        result.Fields["complement"] =
            new JsonObject(names.Select(name => KeyValuePair.Create(name, result.Fields[name]?.DeepClone())));
        if (estimate is not { Value: { } value, Complement.Value: { } small })
        {
            result.Warnings.Add("The condition is usually true, so the event in question is its complement.");
            return result;
        }

        Fill(result.Fields, estimate, exact);
        double finest = Math.Min(small, estimate.High - estimate.Low ?? small);
        int decimals = 2 - (int)Math.Floor(Math.Log10(Math.Max(1e-300, finest)));
        string shown =
            decimals <= 15 ? value.ToString($"F{decimals}", CultureInfo.InvariantCulture) : "1, less the complement";
        return result.Say(label, Hedged(shown, estimate));
    }

    // A number that cannot be trusted must not look like an answer.
    private static string Hedged(string number, Estimate estimate) =>
        estimate is { Status: RunStatus.Unreliable, Value: not null }
            ? $"not to be trusted (the run gave {number})"
            : number;

    private static JsonObject ToJson(LevelTraining training) => new()
    {
        ["used"] = training.IsUsed,
        ["rounds"] = ResultJson.From(training.Rounds.Select(round => new JsonObject
        {
            ["events"] = round.Events,
            ["log10"] = round.Log10,
            ["work"] = round.Work,
        })),
        ["importance"] = ResultJson.From(training.Importance.OrderByDescending(each => each.Value)
            .Select(each => new JsonObject { ["name"] = each.Key, ["share"] = each.Value })),
    };

    private static Figure? Tiny(Estimate estimate) => estimate.Log10 < -290 ? Figure.Of(estimate) : null;

    private static int Digits(Estimate estimate) =>
        estimate.RelativeHalfWidth is > 0 and var width ? Math.Clamp(2 - (int)Math.Floor(Math.Log10(width)), 3, 12) : 6;

    private static JsonObject Fill(JsonObject fields, Estimate estimate, Figure? exact)
    {
        fields["estimate"] = Figure.Of(estimate)?.ToJson();
        fields["log10"] = estimate.Log10;
        fields["std_error"] = Tiny(estimate) is { } value && estimate.RelativeError is { } error
            ? value.Times(double.CopySign(error, value.Value)).ToJson()
            : ResultJson.From(estimate.StandardError);
        fields["relative_error"] = ResultJson.From(estimate.RelativeError);
        fields["interval"] = ResultJson.From(Interval(estimate));
        fields["replications"] = estimate.Replications;
        fields["exact"] = exact?.ToJson();
        fields["exact_log10"] = ResultJson.From(exact?.Log10);
        return fields;
    }
}
