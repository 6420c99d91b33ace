using System.Runtime.CompilerServices;
using Fvrl.Random;

namespace Fvrl.Models;

/// <summary>
/// A simulator of your own. <see cref="Model.From{TState}(ISimulator{TState})"/> lifts it to a model. Its methods are
/// called from several threads at once, so everything that changes must live in the state.
/// </summary>
/// <typeparam name="TState">
/// All that the future depends on, the time left on non-exponential clocks included.
/// </typeparam>
public interface ISimulator<TState>
{
    /// <summary>The state that every run starts from.</summary>
    TState Start { get; }

    /// <summary>
    /// Whether each duration is the mean of an exponential time, such as 1 / (total rate), and not the time itself. It
    /// changes no long-run average, but it does change the state at a given time.
    /// </summary>
    bool DurationsAreMeans => false;

    /// <summary>Draws one transition, taking all its randomness from <paramref name="random"/>.</summary>
    Transition<TState> Step(TState state, RandomStream random);

    /// <summary>
    /// Optional: a measure of progress toward the rare reward, higher where it is likelier to come soon. It is a hint.
    /// The ladder checks it against the numbers in the state, and learns a level where it is missing or poor. Only the
    /// order of levels matters, to about seven digits.
    /// </summary>
    double Level(TState state) => 0;

    /// <summary>
    /// Copies a state. A struct without references needs nothing here. Any other state needs a deep copy, or the state
    /// itself if it is never changed in place.
    /// </summary>
    TState Copy(TState state) => RuntimeHelpers.IsReferenceOrContainsReferences<TState>()
        ? throw new ModelException(
            $"{typeof(TState).Name} holds references, so copies of a particle could share them. Implement Copy on "
            + $"{GetType().Name}: make a deep copy, or return the state itself if it is never changed in place.")
        : state;
}
