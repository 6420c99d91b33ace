using Fvrl.Models;
using Fvrl.Running;

namespace Fvrl.Decisions;

/// <summary>One point of a sweep, and what was found there.</summary>
/// <param name="Point">The constants, by name.</param>
/// <param name="Estimate">Null if the model is not valid there, or the sweep was stopped first.</param>
/// <param name="Outcome">The point's status and events, and its error if it has one.</param>
public sealed record SweepRow(IReadOnlyDictionary<string, double> Point, Estimate? Estimate, PointOutcome Outcome);

/// <summary>How the work at one point ended.</summary>
/// <param name="Status">That of its result; <see cref="RunStatus.Unreliable"/> if it has an error.</param>
/// <param name="Events">The transitions simulated for it.</param>
public sealed record PointOutcome(RunStatus Status, long Events)
{
    /// <summary>The message of the <see cref="ModelException"/> that the point ended in, if it did.</summary>
    public string? Error { get; init; }
}
