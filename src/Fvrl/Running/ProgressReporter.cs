namespace Fvrl.Running;

/// <summary>Passes progress on a few times a second, with a guess at how much of the run is done.</summary>
internal sealed class ProgressReporter(RunSettings settings, RunClock clock)
{
    private const int MillisecondsBetweenReports = 200;
    private long lastReport = Environment.TickCount64;

    public void ReportStep(long events)
    {
        if (IsDue())
        {
            settings.Progress!.Report(new RunProgress(events, Math.Min(1, BudgetUsed(events)), null));
        }
    }

    public void Report(Func<Estimate> summarise)
    {
        if (!IsDue())
        {
            return;
        }

        Estimate estimate = summarise();
        long? share = settings.Shard?.Range(settings.Replications!.Value) is var (start, end) ? end - start : null;
        double done = (share ?? settings.Replications) is { } wanted
            ? (double)estimate.Replications / wanted
            : Math.Min(
                (double)estimate.Replications / StoppingRule.LeastReplications,
                Math.Pow(settings.Precision / estimate.RelativeHalfWidth ?? 0, 2));
        double fraction = Math.Min(1, Math.Max(done, BudgetUsed(estimate.Events)));
        settings.Progress!.Report(new RunProgress(estimate.Events, fraction, estimate));
    }

    private double BudgetUsed(long events) =>
        Math.Max((double)events / settings.MaxEvents ?? 0, clock.Elapsed / settings.MaxTime ?? 0);

    private bool IsDue()
    {
        if (settings.Progress is null || Environment.TickCount64 - lastReport < MillisecondsBetweenReports)
        {
            return false;
        }

        lastReport = Environment.TickCount64;
        return true;
    }
}
