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
internal sealed class Lockstep(Model model, LadderPlan plan, int size)
{
    // A call of this many times its own cost, in states, spends about a tenth of its time on itself.
    private const int FullCall = 8;

    // Some seconds of work. A short run should not pay more for fuller calls, nor a stopped one lose more, unless the
    // calls themselves take longer.
    private const double MostEventsToFill = 4e7;

    // The warm-up is some tens of relaxation times, and some thousand particles drain in about eight of them.
    private const double DrainOfWarmUp = 1 / 4.0;

    private readonly LadderReplicator[] members =
        [.. Enumerable.Range(0, size).Select(_ => new LadderReplicator(model, plan))];

    /// <summary>The groups that fill a plan's calls, or null if its replications are best left alone.</summary>
    /// <param name="model">The model, with the plan's level.</param>
    /// <param name="plan">The plan.</param>
    /// <param name="most">The most in a group, a power of 2: no more than the shortest run needs.</param>
    public static ReplicationGroups? Groups(Model model, LadderPlan plan, int most = StoppingRule.LeastReplications)
    {
        double events = Math.Max(EventsThatFill(model, plan), 2 * CostOfCalls(model, plan));
        double wanted = Math.Min(events / plan.Events(), most);
        int size = wanted > 1 ? 1 << (int)Math.Ceiling(Math.Log2(wanted)) : 1;
        return size > 1 ? new ReplicationGroups(size, () => new Lockstep(model, plan, size).Run) : null;
    }

    /// <summary>The fewest events in a replication with which the largest group fills its calls.</summary>
    public static double LeastEvents(Model model, LadderPlan plan) =>
        EventsThatFill(model, plan) / StoppingRule.LeastReplications;

    private static double EventsThatFill(Model model, LadderPlan plan) =>
        Math.Min(FullCall * CostOfCalls(model, plan), MostEventsToFill);

    // Of one replication or of one group, in events.
    private static double CostOfCalls(Model model, LadderPlan plan) => model.Dynamics.CallCost
        * (plan.WarmUp + plan.Steps + (plan.Rungs.Length * DrainOfWarmUp * plan.WarmUp));

    private Replication[] Run(RandomStream[] randoms, EventMeter[] meters)
    {
        var shared = new RandomStream(randoms[0].NextInt64());
        List<IEnumerator<Swarm>> running =
            [.. members.Select((member, i) => member.Steps(randoms[i], meters[i], pauses: true).GetEnumerator())];
        List<(Population States, int Count)> swarms = [];
        for (running.RemoveAll(IsOver); running.Count > 0; running.RemoveAll(IsOver))
        {
            swarms.Clear();
            running.ForEach(member => swarms.Add((member.Current.Particles, member.Current.Count)));
            swarms[0].States.Core.DrawAhead(CollectionsMarshal.AsSpan(swarms), shared);
        }

        return Array.ConvertAll(members, member => member.Result);
    }

    // Takes the step that was drawn ahead, and goes on to the next.
    private static bool IsOver(IEnumerator<Swarm> member) => !member.MoveNext();
}
