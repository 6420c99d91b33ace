using Fvrl.Statistics;

namespace Fvrl.Running;

/// <summary>
/// One run of an experiment: a pilot, then replications of its plan, then again with a refined plan for as long as a
/// doubt lasts. All that it has found is in its record, so a record from a checkpoint carries on as if nothing had
/// happened. A record from other numerics keeps its replications, and any more come from a fresh pilot.
/// </summary>
internal sealed class Run<TPlan>
    where TPlan : class
{
    private readonly Experiment<TPlan> experiment;
    private readonly RunSettings settings;
    private readonly RunLoop loop;
    private readonly RunRecord record;
    private readonly Provenance<TPlan> provenance;
    private readonly List<Part<TPlan>> parts;
    private readonly long start, end;

    public Run(Experiment<TPlan> experiment, RunSettings settings)
    {
        this.experiment = experiment;
        loop = new RunLoop(settings, experiment.SavedName);
        record = loop.Record;
        provenance = new Provenance<TPlan>(experiment, settings, loop);
        (start, end) = settings.Shard?.Range(settings.Replications!.Value)
            ?? (0, settings.Replications ?? long.MaxValue);
        this.settings = settings.Shard is null ? settings : settings with { Replications = end - start };
        parts = [.. record.Parts.Where(part => part.Plan is not null)
            .Select(part => new Part<TPlan>(part.ReadPlan<TPlan>()!, part.Tally))];
    }

    private long Replications => parts.Sum(part => part.Tally.Count);

    private long ReplicationEvents => parts.Sum(part => part.Tally.Events);

    private long Spent => record.PilotEvents + ReplicationEvents;

    public Outcome<TPlan> Finish()
    {
        if (parts.Count > 0 && Recall().Stop is var (status, warnings))
        {
            return new Outcome<TPlan>(new Estimate { Status = status, Warnings = warnings }, null, new Tally());
        }

        if (record.Merged is { } merged)
        {
            provenance.CheckMerged(parts[0].Plan);
            Fold(merged);
            return Conclude(Summarise());
        }

        if (parts.Count > 0 && provenance.CanExtend(parts[^1].Plan))
        {
            return ReplicateAndRefine();
        }

        provenance.CheckAgreement(parts);
        bool isSuperseded = parts.Count > 0 && Refined() is not null;
        return isSuperseded || WantsMore() ? StartPart(isSuperseded) : Conclude(Summarise());
    }

    private Attempt<TPlan> Recall() => new RunLoop(settings with { MaxEvents = null }).Step(pilot =>
    {
        experiment.Recall(parts[^1].Plan, pilot.Meter);
        return parts[^1].Plan;
    });

    // The record is left alone until there is a plan, so a pilot that is stopped loses nothing.
    private Outcome<TPlan> StartPart(bool givesUpLatest)
    {
        // A saved plan with no replications is forgotten, so that the run is the same as one without it.
        record.PilotEvents = Replications == 0 ? 0 : record.PilotEvents;
        Attempt<TPlan> pilot = loop.Step(experiment.Plan, Spent);
        if (pilot.Stop is var (status, warnings))
        {
            Estimate saved = Replications > 0
                ? Summarise(loop.Clock.IsInterrupted)
                : new Estimate { Status = status, Warnings = warnings };
            loop.Save();
            return Conclude(
                saved with { Events = saved.Events + pilot.Events, PilotEvents = saved.PilotEvents + pilot.Events });
        }

        if (givesUpLatest)
        {
            GiveUpLatest();
        }
        else if (record.Tally.Count > 0)
        {
            record.ClosePart();
        }

        record.PilotEvents += pilot.Events;
        Adopt(pilot.Result!);
        return ReplicateAndRefine();
    }

    private Outcome<TPlan> ReplicateAndRefine()
    {
        Batch batch = Replicate();
        while (!batch.WasCutShort && Refined() is { } refined)
        {
            GiveUpLatest();
            Adopt(refined);
            batch = Replicate();
        }

        loop.Save();
        Estimate estimate = Summarise(batch.WasCutShort && loop.Clock.IsInterrupted);
        return Conclude(estimate with { Events = estimate.Events + batch.UnfinishedEvents });
    }

    /// <summary>A better plan than the latest, if a lasting doubt calls for one.</summary>
    private TPlan? Refined() =>
        settings.Replications is null && Assess([parts[^1]]).FindDoubt() is { IsLasting: true }
            ? experiment.Refine(parts[^1].Plan, parts[^1].Tally, loop.EventsLeft(Spent))
            : null;

    private void GiveUpLatest()
    {
        parts.RemoveAt(parts.Count - 1);
        record.GiveUpPart();
    }

    private void Adopt(TPlan plan)
    {
        parts.RemoveAll(part => part.Tally.Count == 0);
        parts.Add(new Part<TPlan>(plan, record.Tally));
        loop.Save(() => record.WritePlan(plan, provenance.TakeFingerprint(plan)));
    }

    private Batch Replicate()
    {
        (TPlan plan, Tally tally) = parts[^1];
        var batch = new Batch(settings, loop.Clock)
        {
            Family = record.Generation + 1,
            Start = start + Replications,
            End = end,
            Groups = experiment.Groups(plan),
            Allowance = loop.EventsLeft(Spent - tally.Events),
        };
        bool Take(Replication replication)
        {
            if (settings.Shard is not null)
            {
                record.Log.Add(replication, end - start);
            }

            tally.Add(replication);
            return WantsMore();
        }

        // A share has to be complete, whatever the merged run will make of it.
        bool isPointless =
            settings.Shard is null && parts.Count == 1 && experiment.FindFlaw(plan, new Tally()) is not null;
        if (!isPointless && (tally.Count == 0 || WantsMore()))
        {
            loop.Replicate(batch, () => experiment.CreateReplicator(plan), Take, () => Summarise());
        }

        return batch;
    }

    // Shares that were computed under the same numerics have the same plan, and make one part.
    private void Fold(IEnumerable<(RunPart Source, Replication Replication)> merged)
    {
        parts.Clear();
        Dictionary<(int, string?, string?), Tally> tallies = [];
        (RunPart? source, Tally? tally) = (null, null);
        using IEnumerator<(RunPart Source, Replication Replication)> next = merged.GetEnumerator();
        while (WantsMore() && next.MoveNext())
        {
            if (next.Current.Source != source)
            {
                source = next.Current.Source;
                var key = (source.Revision, source.Arithmetic, source.Plan);
                if (!tallies.TryGetValue(key, out tally))
                {
                    tallies[key] = tally = new Tally();
                    parts.Add(new Part<TPlan>(source.ReadPlan<TPlan>()!, tally));
                }
            }

            tally!.Add(next.Current.Replication);
        }
    }

    // Stopping before the budget, on what is known so far, favours neither short replications nor long ones. A share
    // cannot know where the whole run would stop, only that it has once the share alone is over the budget.
    private bool WantsMore()
    {
        long count = Replications;

        // There must be room for one more replication, even if it is half as long again as the mean.
        double headroom = settings.Shard is null ? 1 + (1.5 / count) : 1;
        return count == 0
            || (!IsFinished(count) && ReplicationEvents * headroom <= loop.EventsLeft(record.PilotEvents));
    }

    // It depends on the tallies alone, so a resumed run stops where a whole one would.
    private bool IsFinished(long count) => settings.Replications is { } wanted
        ? count >= wanted
        : StoppingRule.IsLook(parts[^1].Tally.Count) && Assess(parts).MayStop();

    private Assessment<TPlan> Assess(List<Part<TPlan>> assessed) => new(experiment, assessed, settings);

    private Estimate Summarise(bool wasInterrupted = false) =>
        Summary.Of(Assess(parts), record.PilotEvents, wasInterrupted);

    private Outcome<TPlan> Conclude(Estimate estimate)
    {
        estimate = settings.Shard is null
            ? estimate with { Warnings = [.. estimate.Warnings, .. provenance.Notes(parts)] }
            : AsShare(estimate);
        Part<TPlan>? largest = Enumerable.Reverse(parts).MaxBy(part => part.Tally.Count);
        return new Outcome<TPlan>(estimate, largest?.Plan, largest?.Tally ?? new Tally()) { Parts = parts };
    }

    // The diagnostics are for the merged run: a share only has to be complete.
    private Estimate AsShare(Estimate estimate) => parts.Count == 0 ? estimate : new()
    {
        Status = estimate.Replications == end - start ? RunStatus.Ok
            : estimate.Status == RunStatus.Interrupted ? RunStatus.Interrupted
            : RunStatus.Budget,
        Replications = estimate.Replications,
        Events = estimate.Events,
        PilotEvents = estimate.PilotEvents,
    };
}
