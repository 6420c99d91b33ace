using System.Runtime.CompilerServices;
using Fvrl.Statistics;

namespace Fvrl.Estimation;

/// <summary>The levels from one rung up to the next, and what is added up while particles run there.</summary>
/// <param name="floor">Particles below this are killed.</param>
/// <param name="ceiling">Visits below this count, and a rise to it is an entrance to the next band.</param>
internal sealed class Band(float floor, float ceiling)
{
    public float Floor { get; set; } = floor;

    public float Ceiling => ceiling;

    /// <summary>Where the entrances to the next band go. Needed unless the ceiling is infinite.</summary>
    public EntranceSample? Entrances { get; init; }

    /// <summary>Whether to add up <see cref="Time"/>.</summary>
    public bool IsTimed { get; init; }

    /// <summary>Whether <see cref="Time"/> takes in the visits above the ceiling too.</summary>
    public bool CountsAllTime { get; init; }

    /// <summary>Told of every step, while the pilot looks for the next rung.</summary>
    public CrossingProfile? Profile { get; init; }

    /// <summary>Gets a sample of the visits below the ceiling, in a pilot.</summary>
    public EntranceSample? Visited { get; set; }

    /// <summary>Told when each reward was earned, if attempts have a deadline.</summary>
    public TimeProfile? Timing { get; set; }

    /// <summary>Gets the rewards by their marks, for a question with a grid.</summary>
    public TailSums? Tail { get; set; }

    /// <summary>Whether it takes only the entrances and the sum of the rewards.</summary>
    public bool IsPlain
    {
        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        get => this is { IsTimed: false, Entrances: not null, Profile: null, Visited: null, Timing: null, Tail: null };
    }

    public double Reward { get; set; }

    public double Time { get; set; }
}
