using System.Text.Json;
using System.Text.Json.Serialization;
using Fvrl.Statistics;

namespace Fvrl.Running;

/// <summary>A plan and the tally of its replications. A run has several if it outlived a change of numerics.</summary>
internal sealed record Part<TPlan>(TPlan Plan, Tally Tally);

/// <summary>The saved form of a <see cref="Part{TPlan}"/>. Its settable properties are its whole state.</summary>
internal class RunPart
{
    /// <summary>The <see cref="Numerics.Revision"/> that made the plan.</summary>
    public int Revision { get; set; }

    /// <summary>The <see cref="Numerics.Arithmetic"/> that made the plan.</summary>
    public string? Arithmetic { get; set; }

    /// <summary>The plan as JSON, once the pilot is done.</summary>
    public string? Plan { get; set; }

    /// <summary>See <see cref="Running.Fingerprint"/>.</summary>
    [JsonPropertyName("Witness")]
    public string? Fingerprint { get; set; }

    public Tally Tally { get; set; } = new();

    /// <summary>A share's replications, packed. Sums depend on their order, so the merge needs each of them.</summary>
    public byte[] Packed
    {
        get => Log.ToBytes();
        set => Log = new ReplicationLog(value);
    }

    [JsonIgnore]
    public ReplicationLog Log { get; private set; } = new([]);

    [JsonIgnore]
    public bool HasPresentNumerics => (Revision, Arithmetic) == (Numerics.Revision, Numerics.Arithmetic);

    public TPlan? ReadPlan<TPlan>()
        where TPlan : class
    {
        try
        {
            return Plan is null ? null : JsonSerializer.Deserialize<TPlan>(Plan, SavedJson.Plan);
        }
        catch (JsonException)
        {
            throw new CheckpointException("The saved plan is damaged.");
        }
    }

    public void WritePlan<TPlan>(TPlan plan, string? fingerprint)
    {
        (Revision, Arithmetic, Fingerprint) = (Numerics.Revision, Numerics.Arithmetic, fingerprint);
        Plan = JsonSerializer.Serialize(plan, SavedJson.Plan);
    }
}
