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
    /// <returns>Null, with nothing done or drawn, if the chunk needs the whole step.</returns>
    Sifted? Sift(int start, int count, RandomLanes random, int kept, (Population States, int At) entrances);
}

/// <summary>How many particles of a chunk are alive, how many rose, and what those below the ceiling earned.</summary>
internal readonly record struct Sifted(int Alive, int Risen, double Reward);
