using Fvrl.Statistics;

namespace Fvrl.Running;

/// <summary>What a step made, or why it was stopped, and the events that it took in either case.</summary>
internal readonly record struct Attempt<T>(T? Result, long Events, (RunStatus Status, string[] Warnings)? Stop);

/// <summary>
/// The one loop's budgets, cancellation, progress and checkpoint. All work is either a step, which follows the last (a
/// pilot, a learner's update, a path), or a range of independent replications. Work that is cut short leaves no trace
/// but its events.
/// </summary>
internal sealed class RunLoop
{
    private readonly RunSettings settings;
    private readonly ProgressReporter reporter;

    /// <param name="settings">The budgets are those of the whole run.</param>
    /// <param name="savedName">The method's name in the checkpoint, or null if it keeps no record.</param>
    /// <param name="mayLackRecord">Whether older states pass over the method, which did not always keep one.</param>
    public RunLoop(RunSettings settings, string? savedName = null, bool mayLackRecord = false)
    {
        settings.Validate();
        this.settings = savedName is null ? settings with { Checkpoint = null } : settings;
        Clock = new RunClock(settings);
        reporter = new ProgressReporter(settings, Clock);
        Record = this.settings.Checkpoint?.Open(savedName!, settings, mayLackRecord) ?? new RunRecord();
    }

    public RunClock Clock { get; }

    /// <summary>What the last attempt at the run saved, and what the next save stores.</summary>
    public RunRecord Record { get; }

    /// <summary>The settings for more work within the same budgets, after so many events.</summary>
    public RunSettings Remainder(long spent) => settings with
    {
        MaxEvents = settings.MaxEvents is null ? null : Math.Max(1, EventsLeft(spent)),
        MaxTime = settings.MaxTime is { } time ? TimeSpan.FromTicks(Math.Max(1, (time - Clock.Elapsed).Ticks)) : null,
    };

    public long EventsLeft(long spent) => (settings.MaxEvents ?? long.MaxValue) - spent;

    /// <summary>
    /// For a run of steps: whether its record, if it has one, is from this model and these numerics. The fingerprint's
    /// first word is the start, which is all that can be compared under other numerics.
    /// </summary>
    /// <exception cref="CheckpointException">The record is from another model or start.</exception>
    public bool CheckFingerprint(string fingerprint)
    {
        if (Record.Plan is null || (Record.HasPresentNumerics && Record.Fingerprint == fingerprint))
        {
            return true;
        }

        bool hasSameStart = Record.Fingerprint?.Split(' ')[0] == fingerprint.Split(' ')[0];
        return settings.Checkpoint!.IsModelChecked || (hasSameStart && !Record.HasPresentNumerics)
            ? false
            : throw new CheckpointException("The saved run is from another model or start.");
    }

    /// <summary>Takes one step.</summary>
    /// <param name="step">The work, which counts on the pilot's meter.</param>
    /// <param name="spent">The run's events so far.</param>
    /// <param name="told">The settings that the step is told of, if not the run's. The run's still stop it.</param>
    public Attempt<T> Step<T>(Func<Pilot, T> step, long spent = 0, RunSettings? told = null)
    {
        var meter = new EventMeter(Clock, EventsLeft(spent))
        {
            Checked = events => reporter.ReportStep(spent + events),
        };
        var pilot = new Pilot(told ?? Remainder(spent), Clock, meter);
        try
        {
            T result = step(pilot);
            return new Attempt<T>(result, meter.Events, null);
        }
        catch (RunStoppedException)
        {
            (RunStatus status, string message) = pilot.IfStopped;
            return new Attempt<T>(
                default, meter.Events, Clock.IsInterrupted ? (RunStatus.Interrupted, []) : (status, [message]));
        }
    }

    /// <summary>Runs a batch until it ends, the run is stopped, or no more is wanted.</summary>
    /// <param name="batch">The replications' streams.</param>
    /// <param name="createReplicator">Makes one thread's replicator.</param>
    /// <param name="take">Adds the next replication to the record, and says whether more are wanted.</param>
    /// <param name="summarise">The estimate so far, for progress.</param>
    public void Replicate(
        Batch batch, Func<Replicator> createReplicator, Func<Replication, bool> take, Func<Estimate> summarise) =>
        batch.Run(createReplicator, (_, replication) =>
        {
            bool wantsMore = take(replication);
            SaveIfDue();
            reporter.Report(summarise);
            return wantsMore;
        });

    /// <summary>Saves the record, after <paramref name="update"/> has brought it up to date.</summary>
    public void Save(Action? update = null) => settings.Checkpoint?.Save(update);

    /// <summary>Saves the record if the checkpoint's interval has passed.</summary>
    public void SaveIfDue(Action? update = null) => settings.Checkpoint?.SaveIfDue(update);
}
