using static Fvrl.Running.OptionChecks;

namespace Fvrl.Running;

/// <summary>
/// When a run stops, and who computes it. The same model, settings and seed give the same numbers, bit for bit,
/// whatever the thread count; only a run cut short by the clock or by cancellation may differ.
/// </summary>
public sealed record RunSettings
{
    /// <summary>Stop when the interval's half-width is this share of the estimate. Positive.</summary>
    public double Precision { get; init; } = 0.05;

    /// <summary>The chance that the interval covers the truth, between 0 and 1.</summary>
    public double Confidence { get; init; } = 0.95;

    /// <summary>Exactly this many replications, in place of a precision.</summary>
    public long? Replications { get; init; }

    /// <summary>A budget of simulated transitions, the pilot's included. Null for none.</summary>
    public long? MaxEvents { get; init; }

    /// <summary>A budget of wall-clock time. Null for none.</summary>
    public TimeSpan? MaxTime { get; init; } = TimeSpan.FromSeconds(120);

    /// <summary>Chooses the random streams.</summary>
    public long Seed { get; init; } = 1;

    /// <summary>How many replications run at once, from 1 to 1,024.</summary>
    public int Threads { get; init; } = Math.Min(Environment.ProcessorCount, 1024);

    /// <summary>Told a few times a second how the run stands, from any of its threads, one call at a time.</summary>
    public IProgress<RunProgress>? Progress { get; init; }

    /// <summary>Stops the run, which then returns what it has with <see cref="RunStatus.Interrupted"/>.</summary>
    public CancellationToken Cancellation { get; init; }

    /// <summary>Saves the work as it goes, and carries on from what was saved before. Null for none.</summary>
    public Checkpoint? Checkpoint { get; init; }

    /// <summary>
    /// Computes only this share of the <see cref="Replications"/>, and saves it to the <see cref="Checkpoint"/>; both
    /// must be set. The estimate then has no value: see <see cref="Checkpoint.Merge"/>.
    /// </summary>
    public Shard? Shard { get; init; }

    /// <summary>Throws if a setting is out of range.</summary>
    internal void Validate()
    {
        Require(Precision > 0 && double.IsFinite(Precision), nameof(Precision), "a positive number");
        Require(Confidence is > 0 and < 1, nameof(Confidence), "between 0 and 1");
        Require(Replications is null or > 0, nameof(Replications), "positive");
        Require(MaxEvents is null or > 0, nameof(MaxEvents), "positive");
        Require(MaxTime is null || MaxTime > TimeSpan.Zero, nameof(MaxTime), "positive");
        Require(Threads is >= 1 and <= 1024, nameof(Threads), "from 1 to 1,024");
        if (Shard is { } shard)
        {
            Require(
                shard.Index >= 0 && shard.Index < shard.Count, nameof(Shard), "numbered from 0 to its count less 1");
            Require(
                Replications >= shard.Count,
                nameof(Replications),
                "set for a share, and at least the number of shares");
            Require(Checkpoint is not null, nameof(Checkpoint), "set for a share, to receive it");
        }
    }
}
