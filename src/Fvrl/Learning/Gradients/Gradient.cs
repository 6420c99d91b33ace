using Fvrl.Learning.Control;
using Fvrl.Learning.Gradients;
using Fvrl.Models;
using Fvrl.Running;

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
        var driver = new Driver<TState>(simulator, policy);
        string[] causes = ControlContract.Check(driver, at);
        GradientEstimate found = new GradientRun<TState>(driver, at, settings ?? new RunSettings()).Finish();
        return found with { Warnings = [.. causes, .. found.Warnings] };
    }
}
