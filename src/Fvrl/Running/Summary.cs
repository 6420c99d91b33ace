using Fvrl.Statistics;
using static Fvrl.Running.StoppingRule;

namespace Fvrl.Running;

/// <summary>Turns an assessment into the estimate that the user sees.</summary>
internal static class Summary
{
    public static Estimate Of<TPlan>(Assessment<TPlan> run, long pilotEvents = 0, bool wasInterrupted = false)
        where TPlan : class
    {
        (RunStatus status, string? warning) = run.Flaw is var (flawed, cause) ? (flawed, cause) : Status(run);
        var estimate = new Estimate
        {
            Status = wasInterrupted ? RunStatus.Interrupted : status,
            Replications = run.Tally.Count,
            Events = pilotEvents + run.Tally.Events,
            PilotEvents = pilotEvents,
            ErrorsInHalfWidth = Student.Factor(run.Settings.Confidence, Math.Max(2, run.Tally.Count)),
            Warnings = warning is null || (wasInterrupted && status != RunStatus.Unreliable && run.Flaw is null)
                ? []
                : [warning],
        };
        return run.HasValue && run.Flaw is null ? WithNumbers(estimate, run) : estimate;
    }

    private static (RunStatus Status, string? Warning) Status<TPlan>(Assessment<TPlan> run)
        where TPlan : class
    {
        long count = run.Tally.Count;
        if (count == 0)
        {
            return (
                RunStatus.Budget,
                "The budget ran out before one replication was done. Give the run more events or more time.");
        }

        Doubt? doubt = run.FindDoubt();
        if (!run.HasValue)
        {
            // A known cause comes first, and the usual advice would not help against it.
            return (RunStatus.Unseen, doubt is { IsLasting: true, Message: [_, ..] known }
                ? $"{known} The event was never seen."
                : $"The event was never seen. {run.Experiment.UnseenAdvice}");
        }

        if (doubt is not null)
        {
            return (RunStatus.Unreliable, doubt.Message);
        }

        bool isDone = run.Settings.Replications is { } wanted ? count >= wanted : run.IsPrecise;
        string? few = TooFew(count);
        return isDone
            ? (RunStatus.Ok, few)
            : (RunStatus.Budget, $"The budget ran out first. Give the run more events or more time. {few}".TrimEnd());
    }

    private static Estimate WithNumbers<TPlan>(Estimate estimate, Assessment<TPlan> run)
        where TPlan : class
    {
        Tally tally = run.Tally;
        double ratio = tally.Ratio, size = Math.Abs(ratio);
        estimate = estimate with
        {
            Value = tally.Unscale(ratio),
            Log10 = size > 0 ? Math.Log10(size) + (tally.Exponent * Math.Log10(2)) : null,
        };
        if (tally.Count < 2)
        {
            return estimate;
        }

        double halfWidth = run.HalfWidth;
        estimate = estimate with
        {
            StandardError = tally.Unscale(run.Error),
            Low = tally.Unscale(run.Experiment.IsNonNegative ? Math.Max(0, ratio - halfWidth) : ratio - halfWidth),
            High = tally.Unscale(ratio + halfWidth),
        };
        return size == 0 ? estimate : estimate with
        {
            RelativeError = run.Error / size,
            RelativeHalfWidth = halfWidth / size,
            Spread = [.. tally.Values.Select(value => value / ratio)],
            Convergence = [.. tally.Marks.Select(mark => new ConvergencePoint(
                mark.Count,
                mark.Events,
                Math.ScaleB(mark.Ratio, mark.Exponent - tally.Exponent) / ratio,
                Math.ScaleB(mark.StandardError, mark.Exponent - tally.Exponent)
                * Student.Factor(run.Settings.Confidence, mark.Count) / size))],
        };
    }
}
