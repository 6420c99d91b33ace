using static System.FormattableString;

namespace Fvrl.Running;

/// <summary>
/// Tells whether a saved run is from this model and these numerics. Under the same numerics its fingerprint decides.
/// Under others that cannot be repeated, so only a clear difference from a short fresh run shows another model.
/// </summary>
internal sealed class Provenance<TPlan>(Experiment<TPlan> experiment, RunSettings settings, RunLoop loop)
    where TPlan : class
{
    // Half of the shortest run that stops on precision: enough to show a difference of about one replication's spread.
    private const int TrialReplications = StoppingRule.LeastReplications / 2;

    private bool isModelInDoubt;

    private bool IsModelChecked => settings.Checkpoint?.IsModelChecked ?? true;

    /// <summary>The fingerprint of a plan that this build made, or null if the run was stopped first.</summary>
    public string? TakeFingerprint(TPlan plan) => settings.Checkpoint is { IsTransient: true }
        ? null
        : Fingerprint.Take(experiment.CreateReplicator(plan), settings, loop.Clock);

    /// <summary>Whether this build computes the saved plan's replications just as the one that saved it did.</summary>
    /// <exception cref="CheckpointException">The plan is from another model.</exception>
    public bool CanExtend(TPlan plan)
    {
        if (!loop.Record.HasPresentNumerics)
        {
            isModelInDoubt = !IsModelChecked;
            return false;
        }

        bool matches = TakeFingerprint(plan) is not { } fingerprint
            || (loop.Record.Fingerprint ??= fingerprint) == fingerprint;
        return matches || IsModelChecked ? matches : throw new CheckpointException(
            "The saved run is from another model.");
    }

    /// <summary>Throws if merged shares can be told to be from another model.</summary>
    public void CheckMerged(TPlan plan) => _ = IsModelChecked || CanExtend(plan);

    /// <summary>Throws if replications that may be from another model differ from fresh ones.</summary>
    public void CheckAgreement(List<Part<TPlan>> saved)
    {
        if (!isModelInDoubt || !saved.Exists(part => part.Tally.Count > 0))
        {
            return;
        }

        // Another seed keeps the trial apart from the replications that the run will count.
        RunSettings brief = loop.Remainder(0) with
        {
            Replications = TrialReplications,
            Seed = ~settings.Seed,
            Checkpoint = null,
            Shard = null,
            Progress = null,
        };
        Outcome<TPlan> trial = Runner.Run(experiment, brief);
        if (trial.Estimate.Status == RunStatus.Ok
            && new Assessment<TPlan>(experiment, [.. saved, .. trial.Parts], settings).FindDisagreement() is not null)
        {
            throw new CheckpointException(
                "The saved run is from another model: a short fresh run gives a clearly different answer.");
        }
    }

    /// <summary>What a reader of the result should know of where its replications came from.</summary>
    public IEnumerable<string> Notes(List<Part<TPlan>> parts)
    {
        long[] counts = [.. parts.Select(part => part.Tally.Count).Where(count => count > 0)];
        if (counts.Length > 1)
        {
            yield return Invariant($"The estimate pools {string.Join(" + ", counts)} replications from builds with ")
                + "different numerics, so the seed alone will not repeat it.";
        }

        if (isModelInDoubt && counts.Length > 0)
        {
            yield return Numerics.UncheckedModel;
        }
    }
}
