using Fvrl.Vectors;

namespace Fvrl.Models;

/// <summary>A stay in one state: its mean length, and all that is earned in it.</summary>
internal readonly record struct Visit(double Time, double Reward)
{
    /// <summary>
    /// The length of a stay that never ends, where dynamics tell that: longer than any other, and finite.
    /// </summary>
    public const double Forever = 1e105;
}

/// <summary>The visits that one step of a chunk of particles ended.</summary>
/// <param name="needsTimes">False if the reader ignores <see cref="Times"/>, so that a model may skip them.</param>
internal sealed class Visits(bool needsTimes)
{
    public bool NeedsTimes { get; } = needsTimes;

    /// <summary>The reader ignores rewards earned at this level or above, so that a model may skip them.</summary>
    public float Ceiling { get; set; } = float.PositiveInfinity;

    public PinnedBuffer<double> Times { get; } = new(Population.ChunkSize);

    public PinnedBuffer<double> Rewards { get; } = new(Population.ChunkSize);

    /// <summary>
    /// Where a question sorts the rewards, what each is sorted by: the share of a deadline at which it was earned, or
    /// the time that a job took.
    /// </summary>
    public PinnedBuffer<double> Marks { get; } = new(Population.ChunkSize);
}
