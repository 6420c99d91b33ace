using System.Diagnostics;
using System.Text.Json;

namespace Fvrl.Running;

/// <summary>
/// Lets a run carry on where it stopped, and carries a share's replications to the merge. The library touches no files:
/// it hands its state over as JSON text, and asks for it back. Make a new one for each attempt at the job. If the job
/// has several runs, give them all the same one, one after another and always in the same order.
/// </summary>
/// <remarks>
/// A state from another seed, method or share is refused, and a short trial run tells most other models apart. A state
/// from a build with other numerics keeps its replications, and is refused only if its answer is clearly not this
/// model's. To be certain, store a description of the model beside the state, and set <see cref="IsModelChecked"/>, as
/// the fvrl tool does.
/// </remarks>
public sealed class Checkpoint
{
    // Saving may take a hundredth of the time, however large the state or slow the disk. One slow save is let pass.
    private const int WorkPerSave = 100;

    private readonly Func<string?> load;
    private readonly Action<string> save;
    private List<RunRecord>? records;
    private int opened;
    private long lastSave = Stopwatch.GetTimestamp();
    private TimeSpan lastCost, usualCost;

    /// <summary>Makes a checkpoint.</summary>
    /// <param name="load">
    /// Returns the last state saved, or null to start afresh. Called once, as the first run starts.
    /// </param>
    /// <param name="save">
    /// Stores a state, in place of the last. Called after the pilot, then at intervals, and when a run ends for any
    /// reason but an error; from any thread, one call at a time.
    /// </param>
    public Checkpoint(Func<string?> load, Action<string> save)
    {
        ArgumentNullException.ThrowIfNull(load);
        ArgumentNullException.ThrowIfNull(save);
        (this.load, this.save) = (load, save);
    }

    /// <summary>The time between saves; more if they prove slow. Zero saves after every replication.</summary>
    public TimeSpan Interval { get; init; } = TimeSpan.FromSeconds(3);

    /// <summary>
    /// Set it if you have made sure yourself that the state is from this model. A trial run that differs is then taken
    /// for a change of numerics, and the saved work is kept.
    /// </summary>
    public bool IsModelChecked { get; set; }

    /// <summary>Whether each run so far has computed the whole of its <see cref="RunSettings.Shard"/>.</summary>
    public bool IsShareComplete => records?.TrueForAll(record =>
        record.Shard?.Range(record.Total ?? 0) is var (start, end) && record.Replications == end - start) ?? true;

    /// <summary>
    /// Joins the last states that the shares of a job saved, in any order. Running the job again with the result, and
    /// with no <see cref="RunSettings.Shard"/>, gives at once the numbers that one process would have.
    /// </summary>
    /// <exception cref="CheckpointException">A share is damaged, missing, given twice, or from another job.</exception>
    public static Checkpoint Merge(IEnumerable<string> shares) =>
        new(() => null, _ => { }) { records = ShareMerger.Join([.. shares.Select(Parse)]) };

    /// <summary>The record of the job's next run, which is empty if that has not begun.</summary>
    internal RunRecord Open(string experiment, RunSettings settings, bool mayLackRecord)
    {
        records ??= load() is { } state ? Parse(state) : [];
        if (opened == records.Count || (mayLackRecord && records[opened].Experiment != experiment))
        {
            records.Insert(opened, new RunRecord
            {
                Experiment = experiment,
                Seed = settings.Seed,
                Shard = settings.Shard,
                Total = settings.Shard is null ? null : settings.Replications,
            });
        }

        records[opened].CheckFits(experiment, settings);
        return records[opened++];
    }

    internal void Save(Action? update)
    {
        update?.Invoke();
        save(JsonSerializer.Serialize(records, SavedJson.Record));
        lastSave = Stopwatch.GetTimestamp();
    }

    internal void SaveIfDue(Action? update)
    {
        long now = Stopwatch.GetTimestamp();
        TimeSpan since = Stopwatch.GetElapsedTime(lastSave, now);
        if (Interval == TimeSpan.Zero || (since >= Interval && since >= WorkPerSave * usualCost))
        {
            Save(update);
            TimeSpan cost = Stopwatch.GetElapsedTime(now, lastSave);
            (lastCost, usualCost) = (cost, cost < lastCost ? cost : lastCost);
        }
    }

    private static bool IsWhole(RunRecord? record) => record is { Tally.Powers.Length: 16 }
        && record.Earlier.TrueForAll(part => part is { Tally.Powers.Length: 16, Plan: not null })
        && (record.Plan is not null || record.Replications == 0);

    private static List<RunRecord> Parse(string state)
    {
        try
        {
            List<RunRecord>? parsed = JsonSerializer.Deserialize<List<RunRecord>>(state, SavedJson.Record);
            return parsed?.TrueForAll(IsWhole) == true
                ? parsed
                : throw new JsonException();
        }
        catch (JsonException)
        {
            throw new CheckpointException("The saved state is damaged.");
        }
    }
}
