using Fvrl.Learning.Control;
using Fvrl.Running;
using Fvrl.Statistics;
using static System.FormattableString;

namespace Fvrl.Learning.Gradients;

/// <summary>
/// One run of <see cref="Gradient"/>: a pilot, then rounds of replications, which the checkpoint keeps. The plan holds
/// states of the user's own type, so it is not saved, and the pilot is repeated. A round's totals mean the same under
/// any plan, so those from other numerics count like the rest.
/// </summary>
internal sealed class GradientRun<TState>(Driver<TState> driver, double[] theta, RunSettings settings)
{
    // A derivative need not be known better than the precision's share of this much of the cost.
    private const double NegligibleShareOfCost = 0.01;

    // Rounds follow one another, so every share of a job runs them all.
    private readonly RunLoop loop = new(settings, settings.Shard is null ? "Gradient" : null, mayLackRecord: true);

    private GradientEstimate estimate = new();

    private string Start => string.Join(",", theta.Select(value => Invariant($"{value:R}")));

    public GradientEstimate Finish()
    {
        Saved saved = loop.Record.ReadPlan<Saved>() ?? new Saved([], 0, 0);
        Attempt<GradientEstimate> attempt = loop.Step(pilot => Sample(saved, pilot), saved.Events, told: settings);
        GradientEstimate result = attempt.Result ?? (loop.Clock.IsInterrupted
            ? estimate with { Status = RunStatus.Interrupted }
            : estimate with { Status = RunStatus.Budget, Warnings = [Notes.OutOfBudget, .. estimate.Warnings] });
        return result with { Events = saved.Events + attempt.Events };
    }

    private GradientEstimate Sample(Saved saved, Pilot pilot)
    {
        SplittingPlan<TState> plan = SplittingPilot.Run(driver, theta, pilot);
        if (!plan.HasSignal)
        {
            (RunStatus status, string warning) = Notes.NoSignal(plan.Doubt);
            return estimate with { Status = status, Warnings = [warning] };
        }

        long startEvents = pilot.Meter.Events - saved.Events;
        string fingerprint = Invariant($"{Start} {plan.Unit:R}");
        bool isModelKnown = loop.CheckFingerprint(fingerprint) || settings.Checkpoint!.IsModelChecked;
        var estimator = new GradientEstimator<TState>(driver, theta, plan, pilot);
        saved.Rounds.ForEach(estimator.Add);
        pilot.FamiliesUsed = Math.Max(pilot.FamiliesUsed, saved.Families);
        void Write() => loop.Record.WritePlan(saved, fingerprint);
        try
        {
            while (saved.Rounds.Count == 0 || !IsFinished(estimator, plan.Unit))
            {
                saved.Rounds.Add(
                    estimator.RunRound(settings.Replications - estimator.Rounds.Replications ?? long.MaxValue));
                saved = saved with { Events = pilot.Meter.Events - startEvents, Families = pilot.FamiliesUsed };
                loop.SaveIfDue(Write);
            }
        }
        catch (RunStoppedException)
        {
            loop.Save(Write);
            throw;
        }

        loop.Save(Write);
        return isModelKnown ? estimate : estimate with { Warnings = [.. estimate.Warnings, Numerics.UncheckedModel] };
    }

    /// <summary>Brings the estimate up to date, and says whether it is as asked.</summary>
    private bool IsFinished(GradientEstimator<TState> estimator, double unit)
    {
        long count = estimator.Rounds.Replications;
        double[] errors = [.. estimator.Tallies.Select(each => each.Absolute().Error * unit)];
        if (!errors.All(double.IsFinite))
        {
            estimate = new GradientEstimate
            {
                Status = RunStatus.Unreliable,
                Warnings = ["Too few replications saw the cost to give an error. Run more of them."],
            };
            return count >= settings.Replications;
        }

        double squaredSkew = estimator.Tallies.Max(each => Math.Pow(each.Skewness(errors.Max() / unit), 2));
        bool isSkewed = count < StoppingRule.SkewToTrust * squaredSkew;
        string?[] doubts = [isSkewed ? StoppingRule.Skewed : null, StoppingRule.TooFew(count)];
        estimate = new GradientEstimate
        {
            Status = isSkewed ? RunStatus.Unreliable : RunStatus.Ok,
            Values = estimator.Values,
            StandardErrors = errors,
            Cost = estimator.Rounds.Cost.Value,
            TruncatedShare = estimator.Rounds.TruncatedShare,
            Warnings = [.. doubts.OfType<string>(), .. Notes.Truncation(estimator.Rounds.TruncatedShare)],
        };
        double scale = Math.Max(estimate.Values.Max(Math.Abs), NegligibleShareOfCost * Math.Abs(estimate.Cost.Value));
        return settings.Replications is { } wanted
            ? count >= wanted
            : count >= Math.Max(StoppingRule.LeastReplications, StoppingRule.SkewToStop * squaredSkew)
                && Student.Factor(settings.Confidence, count) * errors.Max() <= settings.Precision * scale;
    }

    /// <summary>The rounds so far, their events, and the families of streams that they and the pilot drew on.</summary>
    private sealed record Saved(List<GradientRound> Rounds, long Events, long Families);
}
