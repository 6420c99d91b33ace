using Fvrl.Decisions.Responses;
using Fvrl.Decisions.Sizing;
using Fvrl.Models;
using Fvrl.Running;

namespace Fvrl.Decisions;

/// <summary>A bound that a model's answer must keep to.</summary>
public sealed record SizeTarget
{
    private SizeTarget(double bound, bool isUpper)
    {
        OptionChecks.Require(double.IsFinite(bound), nameof(bound), "a finite number");
        (Bound, IsUpper) = (bound, isUpper);
    }

    /// <summary>The number.</summary>
    public double Bound { get; }

    /// <summary>Whether the answer may be at most the bound, rather than at least.</summary>
    public bool IsUpper { get; }

    /// <summary>The answer may not be above this.</summary>
    public static SizeTarget AtMost(double bound) => new(bound, isUpper: true);

    /// <summary>The answer may not be below this.</summary>
    public static SizeTarget AtLeast(double bound) => new(bound, isUpper: false);
}

/// <summary>The value at which a model just meets its target, and how far to trust that.</summary>
public sealed record SizingResult
{
    internal SizingResult()
    {
    }

    /// <summary>
    /// Read this first. It is <see cref="RunStatus.Budget"/> if a neighbour of the best value is too near the target to
    /// tell, and <see cref="RunStatus.Unreliable"/> if nothing meets the target or the answer crosses it more than
    /// once.
    /// </summary>
    public RunStatus Status { get; internal init; }

    /// <summary>The value nearest the boundary that was shown to meet the target; null if none was.</summary>
    public double? Best { get; internal init; }

    /// <summary>The answer there. An exact one has no error and no replications.</summary>
    public Estimate? Answer { get; internal init; }

    /// <summary>The points that were tried, from the lowest. Those far from the boundary are only rough.</summary>
    public IReadOnlyList<SweepRow> Rows { get; internal init; } = [];

    /// <summary>All the transitions simulated.</summary>
    public long Events { get; internal init; }

    /// <summary>Why the status is not <see cref="RunStatus.Ok"/>, and anything else worth knowing.</summary>
    public IReadOnlyList<string> Warnings { get; internal init; } = [];
}

/// <summary>Finds how many servers, or how large a buffer or a rate, a target takes.</summary>
public static class Sizer
{
    /// <summary>Finds the value of a constant at which the answer just meets a target, whichever way it runs.</summary>
    /// <param name="model">
    /// Makes the model at a point. One where it throws a <see cref="ModelException"/> does not meet the target.
    /// </param>
    /// <param name="range">The constant.</param>
    /// <param name="target">The bound.</param>
    /// <param name="settings">
    /// The confidence is that of the decision. The precision is that of the last estimate, and for a real constant also
    /// how near the target that must be. The budgets are for the whole search. There may be no share or replications.
    /// </param>
    /// <param name="exact">Gives the answer at a point in place of a simulation, or null where it cannot.</param>
    /// <exception cref="ModelException">The model is valid at none of the points that were tried.</exception>
    public static SizingResult Size(
        Func<IReadOnlyDictionary<string, double>, Model> model,
        ConstantRange range,
        SizeTarget target,
        RunSettings? settings = null,
        Func<IReadOnlyDictionary<string, double>, ExactAnswer?>? exact = null)
    {
        ArgumentNullException.ThrowIfNull(model);
        ArgumentNullException.ThrowIfNull(range);
        ArgumentNullException.ThrowIfNull(target);
        settings ??= new RunSettings();
        OptionChecks.Require(settings.Replications is null, nameof(settings.Replications), "left to the search");
        try
        {
            var response = new SimulatedResponse(model, [range], settings) { Exact = exact };
            return new BoundarySearch(response, target, settings).Run();
        }
        finally
        {
            settings.Checkpoint?.Flush();
        }
    }
}
