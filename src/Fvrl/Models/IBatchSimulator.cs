using Fvrl.Random;

namespace Fvrl.Models;

/// <summary>
/// A simulator that steps many states in one call. A state is a fixed number of doubles, and holds all that the future
/// depends on. <see cref="Model.From(IBatchSimulator)"/> lifts it to a model. Its methods are called from several
/// threads at once.
/// </summary>
public interface IBatchSimulator
{
    /// <summary>The state that every run starts from: from 1 to 1,024 numbers, none of them NaN.</summary>
    IReadOnlyList<double> Start { get; }

    /// <summary>
    /// Optional: the names of the state's first numbers, from which a level is learned. Any further numbers are only
    /// carried along. By default all count.
    /// </summary>
    IReadOnlyList<string>? Names => null;

    /// <summary>Whether <see cref="Level"/> is given. Without it the ladder finds a level of its own.</summary>
    bool HasLevel => false;

    /// <inheritdoc cref="ISimulator{TState}.DurationsAreMeans"/>
    bool DurationsAreMeans => false;

    /// <summary>Moves each state by one transition, in place, and independently of the others.</summary>
    /// <param name="states">From one state to some thousands.</param>
    /// <param name="random">The source of all randomness.</param>
    /// <param name="durations">For the time that each spent before its transition, at least 0. All 1 on entry.</param>
    /// <param name="rewards">For all that each earned: an amount, not a rate. All 0 on entry.</param>
    void Step(StateBatch states, RandomStream random, Span<double> durations, Span<double> rewards);

    /// <summary>
    /// Optional: writes for each state, which it leaves unchanged, a measure of progress toward the rare reward. See
    /// <see cref="ISimulator{TState}.Level"/>.
    /// </summary>
    void Level(StateBatch states, Span<double> levels) => levels.Clear();
}
