namespace Fvrl.Models;

/// <summary>One queue of a <see cref="QueueNetwork"/>. Its jobs are served first come, first served.</summary>
/// <param name="Service">The law of one service.</param>
public sealed record Station(TimeLaw Service)
{
    /// <summary>What routes and questions call it. Two stations may not share a name.</summary>
    public string Name { get; init; } = "queue";

    /// <summary>How many jobs are served at once, at least 1.</summary>
    public int Servers { get; init; } = 1;

    /// <summary>
    /// The most jobs, those in service included; one that finds so many is lost. Null for endless room.
    /// </summary>
    public int? Capacity { get; init; }

    /// <summary>The law of the gaps between arrivals from outside, or null if there are none.</summary>
    public TimeLaw? Arrivals { get; init; }

    /// <summary>
    /// How many sources the arrivals come from, or null for an endless stream. A source sends one job after a time
    /// from <see cref="Arrivals"/>, and begins another such time when that job leaves the network or is lost.
    /// </summary>
    public int? Sources { get; init; }

    /// <summary>The law of the time after which a job that is still waiting leaves, or null if none does.</summary>
    public TimeLaw? Patience { get; init; }

    /// <summary>The cost of a job that finds the station full.</summary>
    public RejectionCost RejectionCost { get; init; } = RejectionCost.Constant(1);

    /// <summary>
    /// By name, the chance that a served job goes on to each station, this one included. The rest leave.
    /// </summary>
    public IReadOnlyDictionary<string, double> Next { get; init; } = new Dictionary<string, double>();

    /// <summary>Whether a job can ever find it full.</summary>
    internal bool MayBlock => Capacity is not null;

    /// <summary>The servers that can be busy at once.</summary>
    internal int UsedServers => Math.Max(1, Math.Min(Servers, Capacity ?? int.MaxValue));

    /// <summary>The jobs that it can finish in a unit of time.</summary>
    internal double Throughput => UsedServers / Service.Mean;
}
