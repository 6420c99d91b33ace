using System.Text.Json.Serialization;
using Fvrl.Statistics;
using static System.FormattableString;

namespace Fvrl.Running;

/// <summary>
/// All that must be kept of one run to carry on with it: its latest part, and any earlier ones. Its settable properties
/// are its whole state.
/// </summary>
internal sealed class RunRecord : RunPart
{
    /// <summary>The <see cref="Experiment{TPlan}.SavedName"/> of the method.</summary>
    public string Experiment { get; set; } = "";

    /// <summary>Which point of a sweep or a search the run belongs to; null in a job of one point.</summary>
    [JsonIgnore(Condition = JsonIgnoreCondition.WhenWritingNull)]
    public string? Point { get; set; }

    /// <summary>Why the point cannot be run, if it cannot. The record then holds nothing else.</summary>
    [JsonIgnore(Condition = JsonIgnoreCondition.WhenWritingNull)]
    public string? Error { get; set; }

    public long Seed { get; set; }

    public Shard? Shard { get; set; }

    /// <summary>The replications of all the shares together; null if the run is not shared.</summary>
    public long? Total { get; set; }

    /// <summary>How many times the plan has been replaced. Each plan has streams of its own.</summary>
    public int Generation { get; set; }

    /// <summary>The events of every pilot, and of the replications of plans that were given up.</summary>
    public long PilotEvents { get; set; }

    /// <summary>The parts that were computed under other numerics, from the oldest.</summary>
    public List<RunPart> Earlier { get; set; } = [];

    [JsonIgnore]
    public IEnumerable<RunPart> Parts => [.. Earlier, this];

    [JsonIgnore]
    public long Replications => Parts.Sum(part => part.Tally.Count);

    /// <summary>After a merge, the replications of all the shares, to be folded in place of computing them.</summary>
    [JsonIgnore]
    public IEnumerable<(RunPart Source, Replication Replication)>? Merged { get; init; }

    /// <summary>Keeps the latest part among the earlier ones, and makes way for a new plan.</summary>
    public void ClosePart()
    {
        Earlier.Add(new RunPart
        {
            Revision = Revision,
            Arithmetic = Arithmetic,
            Plan = Plan,
            Fingerprint = Fingerprint,
            Tally = Tally,
            Packed = Packed,
        });
        MakeWay();
    }

    /// <summary>Counts the latest part's work as pilot, and makes way for a new plan.</summary>
    public void GiveUpPart()
    {
        PilotEvents += Tally.Events;
        MakeWay();
    }

    /// <summary>Throws unless these settings carry on this run.</summary>
    public void CheckFits(string experiment, RunSettings settings)
    {
        string? clash = Revision > Numerics.Revision ? "is from a later version of fvrl"
            : experiment != Experiment ? "is from another method"
            : settings.Seed != Seed ? Invariant($"has the seed {Seed}, not {settings.Seed}")
            : settings.Shard != Shard
                ? Shard is { } share ? Invariant($"is share {share.Index}/{share.Count}") : "is not a share"
            : Total is not null && settings.Replications != Total
            ? Invariant($"is part of a run of {Total} replications")
            : Replications > settings.Replications
                ? Invariant($"already has {Replications} replications, more than are asked for")
            : null;
        if (clash is not null)
        {
            throw new CheckpointException($"The saved run {clash}.");
        }
    }

    private void MakeWay()
    {
        (Plan, Tally, Packed) = (null, new Tally(), []);
        Generation++;
    }
}
