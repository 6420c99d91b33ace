namespace Fvrl.Models;

/// <summary>What a survey has found of the paths toward a goal. By default nothing is known.</summary>
/// <param name="Traps">
/// <see cref="Hopeless"/> or <see cref="Absorbed"/> in the states known to be so, and else 0.
/// </param>
/// <param name="HasTraps">Whether an undecided path is known to be able to come to one.</param>
/// <param name="IsUnreachable">Whether no path leads to the goal.</param>
internal readonly record struct PathFacts(Level? Traps, bool HasTraps, bool IsUnreachable)
{
    /// <summary>The goal is out of reach from the state; the state is never left.</summary>
    public const float Hopeless = 1, Absorbed = 2;
}
