using System.CommandLine;
using Fvrl.Cli.Saving;
using Fvrl.Running;

namespace Fvrl.Cli.Shell;

/// <summary>The options of a command that simulates.</summary>
internal static class RunOptions
{
    public static readonly Option<double?> Precision = Options.Share(
        "--precision",
        "Stop when the interval's half-width is this share of the estimate, as 0.05 or 5%. [default: 0.05]",
        new Bounds(share => share is > 0 and <= 1, "above 0 and at most 1, as in 0.05 or 5%"));

    public static readonly Option<double?> Confidence = Options.Share(
        "--confidence",
        "The chance that the interval covers the truth. [default: 0.95]",
        new Bounds(share => share is > 0 and < 1, "between 0 and 1, as in 0.95 or 95%"));

    public static readonly Option<long?> Replications =
        Options.Integer("--replications", "Run exactly N replications, in place of a precision.", 1);

    public static readonly Option<long?> MaxEvents =
        Options.Integer("--max-events", "A budget of simulated transitions, such as 1e9.", 1);

    public static readonly Option<double?> MaxTime = Options.Parsed<double?>(
        "--max-time",
        "SECONDS",
        "A budget of time, such as 30, 5m or 1h30m, or 'none'. [default: 120 where it simulates]",
        text => Spelling.Fold(text) is "none" or "inf"
            ? double.PositiveInfinity
            : Bounds.Between(0.001, 1e9).Check(Durations.Seconds(text)));

    public static readonly Option<long?> Seed =
        Options.Integer("--seed", "Chooses the random streams. [default: 1]", long.MinValue);

    public static readonly Option<long?> Threads =
        Options.Integer(
            "--threads", "How many threads to use. The numbers do not depend on it. [default: all cores]", 1, 1024);

    /// <summary>For a command whose estimates all come from the replication runner.</summary>
    public static IEnumerable<Symbol> All =>
        [
            Precision,
            Confidence,
            Replications,
            MaxEvents,
            MaxTime,
            Seed,
            Threads,
            CheckpointFile.Option,
            ShardInput.Option,
        ];

    /// <summary>For a command that schedules its own runs.</summary>
    public static (long Seed, int Threads) ReadSeedAndThreads(Invocation call)
    {
        var defaults = new RunSettings();
        return (call.Get(Seed, defaults.Seed), (int?)call.Peek(Threads) ?? defaults.Threads);
    }

    /// <summary>
    /// Reads those of these options that the command lists, and adds progress and interruption. What is not given comes
    /// from <paramref name="defaults"/>. The time is what is left of the call's, so a later run takes
    /// <see cref="Deadline.Left"/> afresh.
    /// </summary>
    public static RunSettings Read(Invocation call, RunSettings? defaults = null)
    {
        if (call.IsGiven(Precision) && call.IsGiven(Replications))
        {
            throw new InputException("--precision and --replications both say when to stop. Give only one of them.");
        }

        call.Progress.Begin("planning");
        defaults ??= new RunSettings();
        long? replications = call.Get(Replications) ?? (call.IsGiven(Precision) ? null : defaults.Replications);
        double seconds = call.Get(MaxTime, defaults.MaxTime?.TotalSeconds ?? double.PositiveInfinity);

        // The default limit is for each row, so a call with rows has none as a whole.
        bool isForRow = call.Row is not null && !call.IsGiven(MaxTime);
        call.Deadline.Seconds = isForRow ? double.PositiveInfinity : seconds;
        RunSettings settings = defaults with
        {
            Precision = replications is null ? call.Get(Precision, defaults.Precision) : defaults.Precision,
            Confidence = call.Get(Confidence, defaults.Confidence),
            Replications = replications is { } count ? call.Get(Replications, count) : null,
            MaxEvents = call.Get(MaxEvents) ?? defaults.MaxEvents,
            MaxTime = isForRow ? defaults.MaxTime : call.Deadline.Left,
            Seed = call.Get(Seed, defaults.Seed),
            Threads = (int?)call.Peek(Threads) ?? defaults.Threads,
            Progress = call.Progress,
            Cancellation = call.Cancellation,
        };

        if (call.Row is { } row)
        {
            return row.Narrow(settings);
        }

        // A command that saves its work but has no --shard, such as learn, attaches the checkpoint itself.
        return call.Offers(ShardInput.Option) ? call.Persistence.Attach(settings) : settings;
    }
}
