using Fvrl.Random;
using Fvrl.Statistics;

namespace Fvrl.Running;

/// <summary>Computes several independent replications at once, each from its own stream and on its own meter.</summary>
internal delegate Replication[] GroupReplicator(RandomStream[] randoms, EventMeter[] meters);

/// <summary>
/// Replications that are computed together, where that is cheaper. A group is a fixed range of indices, and a pure
/// function of their streams. It is computed whole even if only some are wanted, so that threads, shares and resumption
/// still change no number. The first groups are smaller, so that a short run wastes little and soon has a result.
/// </summary>
/// <param name="Size">The replications in the largest group: a power of 2.</param>
/// <param name="CreateReplicator">Makes one thread's replicator.</param>
internal sealed record ReplicationGroups(int Size, Func<GroupReplicator> CreateReplicator)
{
    /// <summary>The most in the first group: by default, as many as a search's first look at a point takes.</summary>
    public int First { get; init; } = 8;

    /// <summary>
    /// The group that holds a replication. The second ends with the shortest run, and later ones double.
    /// </summary>
    public (long Start, long End) Around(long index)
    {
        (long start, long end) = (0, Math.Min(First, Size));
        while (end <= index && end < Size)
        {
            (start, end) = (end, Math.Min(Size, Math.Max(StoppingRule.LeastReplications, 2 * end)));
        }

        return index < end ? (start, end) : (index / Size * Size, (index / Size * Size) + Size);
    }
}
