using Fvrl.Random;
using Fvrl.Statistics;

namespace Fvrl.Running;

/// <summary>
/// What an experiment may use to make its plan. Its streams are apart from those of the replications.
/// </summary>
internal sealed class Pilot(RunSettings settings, RunClock clock, EventMeter meter)
{
    /// <summary>Counts the pilot's events, against the whole run's budget.</summary>
    public EventMeter Meter => meter;

    /// <summary>The whole run's budget of events, or <see cref="long.MaxValue"/>.</summary>
    public long Budget => settings.MaxEvents ?? long.MaxValue;

    /// <summary>The status and reason to give if the run is stopped now. The experiment keeps it up to date.</summary>
    public (RunStatus Status, string Message) IfStopped { get; set; } =
        (RunStatus.Budget, "The budget ran out in the pilot. Give the run more events or more time.");

    /// <summary>How many families of streams have been handed out. Raise it to skip those of saved work.</summary>
    public long FamiliesUsed { get; set; }

    public RandomStream NewStream() => new(settings.Seed, NextFamily(), 0);

    /// <summary>Runs trial replications on all threads.</summary>
    public List<Replication> Try(Func<Replicator> createReplicator, int count, ReplicationGroups? groups = null)
    {
        var trials = new List<Replication>();
        var batch = new Batch(settings, clock)
        {
            Family = NextFamily(),
            End = count,
            Allowance = meter.Remaining,
            Groups = groups is null ? null : groups with { First = count },
        };
        batch.Run(createReplicator, (_, replication) =>
        {
            trials.Add(replication);
            meter.Count(replication.Events);
            return true;
        });
        meter.Count(batch.UnfinishedEvents);
        return trials.Count == count ? trials : throw new RunStoppedException();
    }

    // The replications' own families are positive.
    private long NextFamily() => -(++FamiliesUsed);
}
