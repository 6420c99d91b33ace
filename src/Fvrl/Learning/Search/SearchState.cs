namespace Fvrl.Learning.Search;

/// <summary>Where the search for thresholds stands between two steps. Plain data.</summary>
/// <param name="Thresholds">Those to try next; or the answer, once the search has ended.</param>
/// <param name="Highest">The highest that each may become.</param>
/// <param name="Brackets">What the signs so far say of each.</param>
internal sealed record SearchState(int[] Thresholds, int[] Highest, Bracket[] Brackets) : LearnerState
{
    /// <summary>The last thresholds whose cost was seen.</summary>
    public int[]? Previous { get; init; }

    /// <summary>Whether the next thresholds have been compared with those, and won by a single step.</summary>
    public bool HasWon { get; init; }

    /// <summary>The thresholds from which the last leap or exchange was made.</summary>
    public int[]? Origin { get; init; }

    /// <summary>The step at which the present local search began.</summary>
    public int FirstStep { get; init; }

    /// <summary>How the first local search ended, while a second one looks for something better.</summary>
    public SearchState? Holder { get; init; }

    /// <summary>Whether the second search has ended, so that the two answers are to be compared next.</summary>
    public bool IsChallenging { get; init; }
}
