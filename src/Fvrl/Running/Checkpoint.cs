using System.Diagnostics;
using System.Text.Json;
using Fvrl.Models;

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
    private readonly Checkpoint? job;
    private readonly string? point;
    private Dictionary<string, List<RunRecord>>? records;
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

    private Checkpoint(Checkpoint job, string point)
        : this(job.load, job.save) =>
        (this.job, this.point, IsModelChecked) = (job, point, job.IsModelChecked);

    /// <summary>The time between saves; more if they prove slow. Zero saves after every replication.</summary>
    public TimeSpan Interval { get; init; } = TimeSpan.FromSeconds(3);

    /// <summary>
    /// Set it if you have made sure yourself that the state is from this model. A trial run that differs is then taken
    /// for a change of numerics, and the saved work is kept.
    /// </summary>
    public bool IsModelChecked { get; set; }

    /// <summary>Whether each run so far has computed the whole of its <see cref="RunSettings.Shard"/>.</summary>
    public bool IsShareComplete => !HasPointsLeft && (records?.Values.SelectMany(runs => runs).All(record =>
        record.Error is not null
        || (record.Shard?.Range(record.Total ?? 0) is var (start, end) && record.Replications == end - start)) ?? true);

    /// <summary>Whether a sweep was stopped before it had begun every point.</summary>
    internal bool HasPointsLeft { get; set; }

    /// <summary>Whether the work is only kept in memory, for a job that comes back to its points.</summary>
    internal bool IsTransient { get => job?.IsTransient ?? field; private init; }

    /// <summary>Whether a run has been opened through this checkpoint.</summary>
    internal bool IsOpen => opened > 0;

    /// <summary>The records of the runs of this checkpoint's point, or of its job if that has no points.</summary>
    internal List<RunRecord> Runs => (job ?? this).RunsAt(point ?? "");

    /// <summary>
    /// Joins the last states that the shares of a job saved, in any order. Running the job again with the result, and
    /// with no <see cref="RunSettings.Shard"/>, gives at once the numbers that one process would have.
    /// </summary>
    /// <exception cref="CheckpointException">A share is damaged, missing, given twice, or from another job.</exception>
    public static Checkpoint Merge(IEnumerable<string> shares) =>
        new(() => null, _ => { }) { records = ByPoint(ShareMerger.Join([.. shares.Select(Parse)])) };

    internal static Checkpoint Transient() => new(() => null, _ => { }) { IsTransient = true, IsModelChecked = true };

    /// <summary>
    /// A checkpoint for one attempt at one point of this job, so that points may be run in any order, and again. It
    /// saves only at intervals, since a job may have thousands of points: <see cref="Flush"/> the job's at its end.
    /// </summary>
    internal Checkpoint At(string point) => new(job ?? this, this.point is null ? point : $"{this.point}/{point}");

    /// <summary>Saves what there is, if anything was opened.</summary>
    internal void Flush()
    {
        if (job is null && records is not null)
        {
            Save(null);
        }
    }

    /// <summary>Puts the reason that this point cannot be run in place of its work.</summary>
    internal void Fail(string error, RunSettings settings)
    {
        Runs.Clear();
        Runs.Add(new RunRecord { Point = point, Error = error, Shard = settings.Shard, Total = settings.Replications });
    }

    /// <summary>The record of the job's next run, which is empty if that has not begun.</summary>
    internal RunRecord Open(string experiment, RunSettings settings, bool mayLackRecord)
    {
        List<RunRecord> runs = Runs;
        if (runs is [{ Error: { } error }])
        {
            throw new ModelException(error);
        }

        if (opened == runs.Count || (mayLackRecord && runs[opened].Experiment != experiment))
        {
            runs.Insert(opened, new RunRecord
            {
                Experiment = experiment,
                Point = point,
                Seed = settings.Seed,
                Shard = settings.Shard,
                Total = settings.Shard is null ? null : settings.Replications,
            });
        }

        runs[opened].CheckFits(experiment, settings);
        return runs[opened++];
    }

    internal void Save(Action? update)
    {
        update?.Invoke();
        if (job is not null)
        {
            job.SaveIfDue(null);
        }
        else if (!IsTransient)
        {
            save(JsonSerializer.Serialize(records!.Values.SelectMany(runs => runs), SavedJson.Record));
            lastSave = Stopwatch.GetTimestamp();
        }
    }

    internal void SaveIfDue(Action? update)
    {
        if (job is not null)
        {
            job.SaveIfDue(update);
            return;
        }

        long now = Stopwatch.GetTimestamp();
        TimeSpan since = Stopwatch.GetElapsedTime(lastSave, now);
        if (Interval == TimeSpan.Zero || (since >= Interval && since >= WorkPerSave * usualCost))
        {
            Save(update);
            TimeSpan cost = Stopwatch.GetElapsedTime(now, lastSave);
            (lastCost, usualCost) = (cost, cost < lastCost ? cost : lastCost);
        }
    }

    private static Dictionary<string, List<RunRecord>> ByPoint(IEnumerable<RunRecord> all) =>
        all.GroupBy(record => record.Point ?? "").ToDictionary(runs => runs.Key, runs => runs.ToList());

    private List<RunRecord> RunsAt(string name)
    {
        records ??= ByPoint(load() is { } state ? Parse(state) : []);
        return records.GetValueOrDefault(name) ?? (records[name] = []);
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
