using System.Reflection;
using System.Text.Json;
using System.Text.Json.Serialization.Metadata;
using Fvrl.Estimation;
using Fvrl.Running;

namespace Fvrl.Decisions.Responses;

/// <summary>
/// The estimates that a search was given at one point, in order, kept in its checkpoint. A search is a pure function of
/// them, so it needs no state of its own: when it is run again it passes through them at no cost, and carries on.
/// </summary>
internal sealed class ReadingLog
{
    // Only the library may make an estimate, so the serializer has to be shown how.
    private static readonly Lazy<JsonSerializerOptions> Json = new(() => new(SavedJson.Plan)
    {
        TypeInfoResolver = SavedJson.Plan.TypeInfoResolver!.WithAddedModifier(OpenEstimates),
    });

    private readonly RunLoop? loop;
    private readonly List<Entry> entries = [];
    private int next;

    /// <param name="settings">With the point's seed, and a checkpoint for its log alone.</param>
    public ReadingLog(RunSettings settings)
    {
        loop = settings.Checkpoint is { IsTransient: false } ? new RunLoop(settings, "ReadingLog") : null;
        try
        {
            entries = loop?.Record.Plan is { } saved ? JsonSerializer.Deserialize<List<Entry>>(saved, Json.Value)! : [];
        }
        catch (JsonException)
        {
            throw new CheckpointException("The saved state is damaged.");
        }
    }

    /// <summary>The next estimate, if it answered the same request. Otherwise the rest is forgotten.</summary>
    public Estimate? Recall(string request)
    {
        if (next < entries.Count && entries[next].Request == request)
        {
            Entry entry = entries[next++];
            return entry.Estimate with { PlanForNeighbours = entry.Plan };
        }

        entries.RemoveRange(next, entries.Count - next);
        return null;
    }

    public void Add(string request, Estimate estimate)
    {
        entries.Add(new Entry(request, estimate, estimate.PlanForNeighbours as LadderPlan));
        next++;
        loop?.Save(() => loop.Record.Plan = JsonSerializer.Serialize(entries, Json.Value));
    }

    private static void OpenEstimates(JsonTypeInfo type)
    {
        if (type.Type == typeof(Estimate))
        {
            type.CreateObject = () => new Estimate();
            foreach (JsonPropertyInfo property in type.Properties)
            {
                property.Set ??= property.AttributeProvider is PropertyInfo { CanWrite: true } member
                    ? member.SetValue
                    : null;
            }
        }
    }

    private sealed record Entry(string Request, Estimate Estimate, LadderPlan? Plan);
}
