using Fvrl.Models;

namespace Fvrl.Families.Queueing;

/// <summary>A network and its gauge, as a step reads them. Immutable.</summary>
internal sealed class QueueingRules
{
    // In units of the shortest mean time. Rounding stays near 1e-13 while the clock is below 1,024, so two events that
    // are 1e-11 apart were meant to coincide.
    private const double RunLength = 1024, Tick = 1e-11;

    public QueueingRules(Station[] stations, Routing routing, Gauge gauge, Func<int, Urgency> urgency)
    {
        Gauge = gauge;
        Stations =
            [.. stations.Select((_, s) => new StationRule(stations, s, routing, gauge) { Urgency = urgency(s) })];
        double shortest = stations.SelectMany(station => new[] { station.Arrivals, station.Service, station.Patience })
            .Min(law => law?.Mean)!.Value;
        int count = stations.Length;
        int[] order = [.. Enumerable.Range(0, count).OrderByDescending(s => routing.Depths[s])];
        Delays = [.. Enumerable.Range(0, 3 * count)
            .Select(slot => shortest * Tick * ((count * (slot % 3)) + Array.IndexOf(order, slot / 3)))];
        (LongestRun, Tolerance) = (RunLength * shortest, (3 * count * Tick) * shortest);
        OnlyEntry = (byte)Array.FindIndex(stations, station => station.Arrivals is not null);
        HasTrueTime = gauge.Quantity == Quantity.Losses;
    }

    public Gauge Gauge { get; }

    public StationRule[] Stations { get; }

    /// <summary>
    /// For each station's patience, service and arrival clocks in turn, what is added to a time to settle ties, which
    /// fixed and measured times make common. Jobs first give up, then finish from the last station back, and then
    /// arrive, so that a place freed at an instant can be taken at that instant.
    /// </summary>
    public double[] Delays { get; }

    /// <summary>Times that differ by no more than this are the same.</summary>
    public double Tolerance { get; }

    /// <summary>The time after which a state's clock is set back to 0.</summary>
    public double LongestRun { get; }

    /// <summary>
    /// The origin of a job that is only counted. Where it matters, there is one station with arrivals.
    /// </summary>
    public byte OnlyEntry { get; }

    /// <summary>Whether every visit's time is drawn, and is time rather than a count of jobs.</summary>
    public bool HasTrueTime { get; }
}
