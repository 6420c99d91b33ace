using Fvrl.Learning.Control;
using Fvrl.Learning.Gradients;
using Fvrl.Models;
using Fvrl.Running;
using Fvrl.Statistics;

namespace Fvrl.Learning;

/// <summary>The gradient of a long-run cost (or reward) in a policy's parameters.</summary>
public sealed record GradientEstimate
{
    internal GradientEstimate()
    {
    }

    /// <summary>Read this first: only <see cref="RunStatus.Ok"/> means that the answer is as asked.</summary>
    public RunStatus Status { get; internal init; }

    /// <summary>The derivative in each parameter. Empty if there is no estimate.</summary>
    public IReadOnlyList<double> Values { get; internal init; } = [];

    /// <summary>Their standard errors.</summary>
    public IReadOnlyList<double> StandardErrors { get; internal init; } = [];

    /// <summary>The long-run cost itself, from the same run.</summary>
    public double? Cost { get; internal init; }

    /// <summary>
    /// The share of the coupled pairs that had not met when they were cut off. What they earned is kept.
    /// </summary>
    public double TruncatedShare { get; internal init; }

    /// <summary>The transitions simulated, the pilot's included.</summary>
    public long Events { get; internal init; }

    /// <summary>
    /// Why the status is not <see cref="RunStatus.Ok"/> and what to try, and anything else worth knowing.
    /// </summary>
    public IReadOnlyList<string> Warnings { get; internal init; } = [];
}

/// <summary>
/// Estimates a policy's gradient as stationary weight × Q difference. Both factors climb a ladder of nested sets, so
/// the states that matter may be rare, and so may the cost that an action risks.
/// </summary>
public static class Gradient
{
    private const int LeastReplications = 32;

    /// <summary>
    /// Runs until each derivative's half-width is the precision's share of the largest derivative, or of 1% of the cost
    /// if that is more; or for the replications asked.
    /// </summary>
    /// <exception cref="ModelException">
    /// θ does not fit the policy, or the simulator or the policy broke its contract.
    /// </exception>
    public static GradientEstimate Estimate<TState>(
        IControlledSimulator<TState> simulator,
        IPolicy<TState> policy,
        IReadOnlyList<double> theta,
        RunSettings? settings = null)
    {
        double[] at = Policies.Check(simulator, policy, theta);
        (settings ??= new RunSettings()).Validate();
        var clock = new RunClock(settings);
        var pilot = new Pilot(settings, clock, new EventMeter(clock, settings.MaxEvents ?? long.MaxValue));
        var estimate = new GradientEstimate();
        try
        {
            var driver = new Driver<TState>(simulator, policy);
            SplittingPlan<TState> plan = SplittingPilot.Run(driver, at, pilot);
            if (!plan.HasSignal)
            {
                (RunStatus status, string warning) = Notes.NoSignal(plan.Doubt);
                return estimate with { Status = status, Warnings = [warning], Events = pilot.Meter.Events };
            }

            var estimator = new GradientEstimator<TState>(driver, at, plan, pilot);
            do
            {
                estimator.RunRound(settings.Replications - estimator.Rounds.Replications ?? long.MaxValue);
                estimate = Summarise(estimator, plan.Unit);
            }
            while (!IsFinished(estimate, estimator.Rounds.Replications, settings));
        }
        catch (RunStoppedException)
        {
            estimate = clock.IsInterrupted
                ? estimate with { Status = RunStatus.Interrupted }
                : estimate with { Status = RunStatus.Budget, Warnings = [Notes.OutOfBudget, .. estimate.Warnings] };
        }

        return estimate with { Events = pilot.Meter.Events };
    }

    private static GradientEstimate Summarise<TState>(GradientEstimator<TState> estimator, double unit) =>
        estimator.Tallies.Select(each => each.Absolute().Error * unit).ToArray() is var errors
            && errors.All(double.IsFinite)
        ? new()
        {
            Values = estimator.Values,
            StandardErrors = errors,
            Cost = estimator.Rounds.Cost.Value,
            TruncatedShare = estimator.Rounds.TruncatedShare,
            Warnings = [.. Notes.Truncation(estimator.Rounds.TruncatedShare)],
        }
        : new()
        {
            Status = RunStatus.Unreliable,
            Warnings = ["Too few replications saw the cost to give an error. "
            + "Run more of them."]
        };

    private static bool IsFinished(GradientEstimate estimate, long replications, RunSettings settings) =>
        settings.Replications is { } wanted
            ? replications >= wanted
            : replications >= LeastReplications && estimate.Cost is { } cost
                && Student.Factor(settings.Confidence, replications) * estimate.StandardErrors.Max()
                <= settings.Precision * Math.Max(estimate.Values.Max(Math.Abs), Math.Abs(cost) / 100);
}
