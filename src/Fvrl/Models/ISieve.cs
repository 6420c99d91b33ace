using Fvrl.Random;

namespace Fvrl.Models;

/// <summary>
/// A short cut for a population whose step is so cheap that sorting the particles afterwards would cost more. It gives
/// the same numbers as <see cref="Population.Step"/> followed by <see cref="Population.Select"/>.
/// </summary>
internal interface ISieve
{
    /// <summary>
    /// Moves a chunk of particles by one transition each. Those still at or above the floor are packed into the slots
    /// from <paramref name="kept"/>, which is at most the chunk's start. Those that rose to the ceiling are also copied
    /// to <paramref name="entrances"/>, which must have room for the whole chunk.
    /// </summary>
    /// <returns>
    /// How many there are of each; or null, with nothing done or drawn, if the chunk needs the whole step, as it does
    /// where a particle earns below the ceiling.
    /// </returns>
    (int Alive, int Risen)? Sift(
        (int Start, int Count) chunk,
        RandomLanes random,
        (float Floor, float Ceiling) band,
        int kept,
        (Population States, int At) entrances);
}
