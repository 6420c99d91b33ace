using Fvrl.Families.Queueing;
using static System.FormattableString;

namespace Fvrl.Models;

/// <summary>
/// One queue, or an open network of them, with any laws for its times. Each question takes the name of a station, or
/// none for the whole network, and throws a <see cref="ModelException"/> if there is no such station. Immutable.
/// </summary>
public sealed class QueueNetwork
{
    private readonly QueueingModels models;

    /// <summary>Describes the network.</summary>
    /// <exception cref="ModelException">
    /// A value is outside <see cref="Limits"/>, a route is wrong, or a station with endless room is overloaded.
    /// </exception>
    public QueueNetwork(params IEnumerable<Station> stations)
    {
        Station[] all = [.. stations];
        if (all.Length < 1 || all.Length > Limits.Stations)
        {
            throw new ModelException(
                Invariant($"There are {all.Length} stations; there must be from 1 to {Limits.Stations}."));
        }

        foreach (Station station in all)
        {
            Check(station, all);
        }

        models = new QueueingModels(all, new Routing(all));
    }

    /// <summary>The stations.</summary>
    public IReadOnlyList<Station> Stations => models.Stations;

    /// <summary>
    /// The model whose answer is the share of a station's arrivals that find it full, or the share of the jobs from
    /// outside that are lost so anywhere.
    /// </summary>
    public Model Blocking(string? station = null) => models.Build(models.Gauge(Quantity.Blocking, station));

    /// <summary>The same, with each lost job counted at its station's rejection cost.</summary>
    public Model Cost(string? station = null) => models.Build(models.Gauge(Quantity.Cost, station));

    /// <summary>The same for the jobs that give up waiting.</summary>
    public Model Abandonment(string? station = null) => models.Build(models.Gauge(Quantity.Abandonment, station));

    /// <summary>
    /// The model whose answer is the jobs that find a station full in a unit of time. It earns 1 on the step that loses
    /// one, so its first reward is the first loss.
    /// </summary>
    public Model Losses(string? station = null) => models.Build(models.Gauge(Quantity.Losses, station));

    /// <summary>The time before service at a station, or the sum of all a job's waits.</summary>
    public JobTime Wait(string? station = null) => new(models, models.Gauge(Quantity.Wait, station));

    /// <summary>
    /// The time from coming to a station until leaving it, or from entering the network until leaving it.
    /// </summary>
    public JobTime Response(string? station = null) => new(models, models.Gauge(Quantity.Response, station));

    private static void Check(Station station, Station[] all)
    {
        string of = $"of station '{station.Name}'";
        ArgumentNullException.ThrowIfNull(station.Service);
        Limits.CheckCount(station.Servers, 1, $"number of servers {of}");
        Limits.CheckCount(station.Capacity ?? 0, 0, $"capacity {of}");
        Limits.CheckCount(station.Sources ?? 1, 1, $"number of sources {of}");
        if (station is { Sources: not null, Arrivals: null })
        {
            throw new ModelException($"Station '{station.Name}' has sources, but no arrivals for them to make.");
        }

        if (all.Count(other => other.Name == station.Name) > 1)
        {
            throw new ModelException($"Two stations are named '{station.Name}'. Give each its own name.");
        }
    }
}
