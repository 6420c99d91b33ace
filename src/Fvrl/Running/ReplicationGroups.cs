using Fvrl.Random;
using Fvrl.Statistics;

namespace Fvrl.Running;

/// <summary>Computes several independent replications at once, each from its own stream and on its own meter.</summary>
internal delegate Replication[] GroupReplicator(RandomStream[] randoms, EventMeter[] meters);

/// <summary>
/// Replications that are computed together, where that is cheaper. Group g holds those from g × size on, and is a pure
/// function of their streams. It is computed whole even if only some are wanted, so that threads, shares and resumption
/// still change no number.
/// </summary>
/// <param name="Size">The replications in a group.</param>
/// <param name="CreateReplicator">Makes one thread's replicator.</param>
internal sealed record ReplicationGroups(int Size, Func<GroupReplicator> CreateReplicator);
