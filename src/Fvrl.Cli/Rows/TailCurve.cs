using System.Text.Json.Nodes;
using Fvrl.Cli.Shell;
using Fvrl.Estimation;
using Fvrl.Running;

namespace Fvrl.Cli.Rows;

/// <summary>
/// The whole tail of a wait or a response, for a report. A run's level is made for its own time, and would miss the
/// jobs that take half as long, so each point is a rough run of its own. They share what is left of the budgets.
/// </summary>
internal static class TailCurve
{
    private const int EstimatedPoints = 8, ExactPoints = 60;

    // On an axis of many decades, an interval of this relative width is thinner than the plotted line.
    private const double Precision = 0.2;

    // A point that has not been reached in so many events, or in those of the main run, is left out.
    private const long LeastAllowance = 60_000_000;

    /// <summary>Adds the fields, if the answer has a tail and a report is wanted.</summary>
    /// <param name="call">The call.</param>
    /// <param name="estimand">What was asked.</param>
    /// <param name="result">The result, with its answer.</param>
    /// <param name="settings">Those of the main run, or null for an exact answer.</param>
    public static void Add(Invocation call, Estimand estimand, Result result, RunSettings? settings)
    {
        if (estimand.Tail is not { } tail || call.Row is not null || !Destinations.WantsReport(call)
            || settings?.Shard is not null
                || JsonValues.Number(result.Fields[settings is null ? "exact" : "estimate"]) is not { } answer)
        {
            return;
        }

        double end = tail.End(answer);
        IEnumerable<double> Times(int count) => Enumerable.Range(0, count + 1).Select(point => end * point / count);
        JsonArray exact = [.. Times(ExactPoints)
            .Select(time => (Time: time, Share: tail.At(time).CheapExact()))
            .Where(point => double.IsFinite(point.Share?.Log10 ?? double.NaN))
            .Select(point => new JsonObject { ["time"] = point.Time, ["log10"] = point.Share!.Log10 })];
        if (exact.Count > 0)
        {
            result.Fields["exact_tail"] = exact;
        }

        if (settings is not null)
        {
            call.ResultSoFar = () => result;
            result.Fields["tail"] = Estimate(call, tail, [.. Times(EstimatedPoints)], result.Events, settings);
        }
    }

    private static JsonArray Estimate(Invocation call, TimeTail tail, double[] times, long spent, RunSettings settings)
    {
        JsonArray points = [];
        long allowance = Math.Max(LeastAllowance, spent);
        foreach (double time in times)
        {
            long left = Math.Min(allowance, settings.MaxEvents - spent ?? allowance);
            if (left <= 0 || call.Deadline.SecondsLeft <= 0 || settings.Cancellation.IsCancellationRequested)
            {
                break;
            }

            call.Progress.Label = $"tail at {Plain.Number(time)}";
            Estimate share = Ladder.Estimate(tail.At(time).Model(), settings with
            {
                Precision = Precision,
                Replications = null,
                Checkpoint = null,
                MaxEvents = left,
                MaxTime = call.Deadline.Left,
            });
            spent += share.Events;
            JsonObject point = EstimateFields.ToJson(share);
            point.Insert(0, "time", time);
            points.Add(point);
        }

        return points;
    }
}
