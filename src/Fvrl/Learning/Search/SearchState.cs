using System.Text.Json.Serialization;

namespace Fvrl.Learning.Search;

/// <summary>
/// The latest point whose cost was not surely above the last such point's. The search moves on sure signs, so this is a
/// better guess than the least of the rough costs, which on a plateau only picks the luckiest.
/// </summary>
internal sealed record Incumbent(int[] Point, Measured Cost);

/// <summary>Where a search stands between two steps. Plain data.</summary>
/// <param name="Point">The thresholds or coordinates to try next; or the answer, once the search has ended.</param>
/// <param name="Highest">The highest that each may become.</param>
/// <param name="Brackets">What the signs so far say of each.</param>
internal sealed record SearchState(
    [property: JsonPropertyName("Thresholds")] int[] Point, int[] Highest, Bracket[] Brackets) : LearnerState
{
    public Incumbent? Incumbent { get; init; }

    /// <summary>The last point whose cost was seen.</summary>
    public int[]? Previous { get; init; }

    /// <summary>Whether the next point has been compared with that, and won by a single step.</summary>
    public bool HasWon { get; init; }

    /// <summary>The point from which the last leap or exchange was made.</summary>
    public int[]? Origin { get; init; }

    /// <summary>The step at which the present local search began.</summary>
    public int FirstStep { get; init; }

    /// <summary>How the first local search ended, while a second one looks for something better.</summary>
    public SearchState? Holder { get; init; }

    /// <summary>Whether the second search has ended, so that the two answers are to be compared next.</summary>
    public bool IsChallenging { get; init; }

    /// <summary>The point, moved along one axis but kept within its limits.</summary>
    public int[] Moved(int axis, long by) =>
        [.. Point.Select((each, index) => index == axis ? (int)Math.Clamp(each + by, 0, Highest[axis]) : each)];
}
