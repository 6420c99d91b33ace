using System.Runtime.InteropServices;
using Fvrl.Models;
using Fvrl.Random;
using Fvrl.Running;
using Fvrl.Statistics;

namespace Fvrl.Estimation;

/// <summary>
/// Replications of a ladder that share their calls of a simulator. The ground's chains are few, and a rung's particles
/// drain away over many steps, so one replication alone would make mostly small calls. Each particle still gets random
/// numbers of its own, so the replications stay independent.
/// </summary>
internal sealed class Lockstep(Model model, LadderPlan plan)
{
    // A call of this many times its own cost, in states, spends about a tenth of its time on itself.
    private const int FullCall = 8;

    // Some seconds of work. A run that is stopped should not lose more, unless the calls themselves take longer.
    private const double MostEventsToFill = 4e7;

    // Each has buffers of its own, and beyond so many they leave the cache.
    private const int MostTogether = 128;

    // The warm-up is some tens of relaxation times, and some thousand particles drain in about eight of them.
    private const double DrainOfWarmUp = 1 / 4.0;

    private readonly List<LadderReplicator> members = [];

    /// <summary>The groups that fill a plan's calls, or null if its replications are best left alone.</summary>
    public static ReplicationGroups? Groups(Model model, LadderPlan plan)
    {
        // One replication makes about as many calls as a group does. Their cost is in events.
        double calls = plan.WarmUp + plan.Steps + (plan.Rungs.Length * DrainOfWarmUp * plan.WarmUp);
        double cost = calls * model.Dynamics.CallCost;
        double events = Math.Max(Math.Min(FullCall * cost, MostEventsToFill), 2 * cost);
        double size = Math.Min(events / plan.Events(), MostTogether);
        return size > 1 ? new(1 << (int)Math.Ceiling(Math.Log2(size)), () => new Lockstep(model, plan).Run) : null;
    }

    private Replication[] Run(RandomStream[] randoms, EventMeter[] meters)
    {
        while (members.Count < randoms.Length)
        {
            members.Add(new LadderReplicator(model, plan));
        }

        var shared = new RandomStream(randoms[0].NextInt64());
        List<IEnumerator<Swarm>> running =
            [.. randoms.Select((random, i) => members[i].Steps(random, meters[i], pauses: true).GetEnumerator())];
        List<(Population States, int Count)> swarms = [];
        for (running.RemoveAll(IsOver); running.Count > 0; running.RemoveAll(IsOver))
        {
            swarms.Clear();
            running.ForEach(member => swarms.Add((member.Current.Particles, member.Current.Count)));
            swarms[0].States.Core.DrawAhead(CollectionsMarshal.AsSpan(swarms), shared);
        }

        return [.. members.Take(randoms.Length).Select(member => member.Result)];
    }

    // Takes the step that was drawn ahead, and goes on to the next.
    private static bool IsOver(IEnumerator<Swarm> member) => !member.MoveNext();
}
