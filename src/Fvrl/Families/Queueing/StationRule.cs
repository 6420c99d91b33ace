using Fvrl.Families.Laws;
using Fvrl.Models;

namespace Fvrl.Families.Queueing;

/// <summary>
/// A station as a step reads it. Each of its three clocks has either a rate, if it is exponential, or stages.
/// Immutable.
/// </summary>
internal sealed class StationRule
{
    public StationRule(Station[] stations, int index, Routing routing, Gauge gauge)
    {
        Station station = stations[index];
        (Index, Servers, Capacity) = (index, station.Servers, station.Capacity ?? int.MaxValue);
        (HasSources, Sources) = (station.Sources is not null, station.Arrivals is null ? 0 : station.Sources ?? 1);
        (ArrivalRate, Gaps) = Clock(station.Arrivals);
        (ServiceRate, Service) = Clock(station.Service);
        (PatienceRate, Patience) = Clock(station.Patience);
        (PatienceLaw, Hops, IsGauged) = (station.Patience, routing.Hops[index], gauge.Covers(index));
        LossReward = !IsGauged || !station.MayBlock ? 0 : gauge.Quantity switch
        {
            Quantity.Blocking or Quantity.Losses => 1,
            Quantity.Cost => Limits.CheckCost(station.RejectionCost.At(Capacity), "rejection cost at capacity"),
            _ => 0,
        };

        // With several ways in, a job must remember its own, so that its source can be told when it has left.
        bool needsOrigins = stations.Any(each => each.Sources is not null)
            && stations.Count(each => each.Arrivals is not null) > 1;
        IsTimed = gauge.IsTimed && IsGauged;
        CountsArrivals = IsGauged && !gauge.IsTimed && gauge.Quantity != Quantity.Losses;
        CountsAbandonment = IsGauged && gauge.Quantity == Quantity.Abandonment;
        Backlog = Queueing.Backlog.Suits(stations, index, routing, gauge) ? new Backlog(station) : null;
        KeepsLine = IsTimed || needsOrigins || Patience is not null;
        KeepsServing = needsOrigins || Service is not null
            || (IsTimed && gauge is not { Quantity: Quantity.Wait, Station: not null });
    }

    public int Index { get; }

    public int Servers { get; }

    public int Capacity { get; }

    public bool HasSources { get; }

    /// <summary>How many arrival clocks run when the network is empty.</summary>
    public int Sources { get; }

    public double ArrivalRate { get; }

    public double ServiceRate { get; }

    public double PatienceRate { get; }

    public ClockStages? Gaps { get; }

    public ClockStages? Service { get; }

    public ClockStages? Patience { get; }

    public TimeLaw? PatienceLaw { get; }

    public Hop[] Hops { get; }

    /// <summary>Whether the gauge looks at this station.</summary>
    public bool IsGauged { get; }

    /// <summary>Whether it takes this station's arrivals for its time.</summary>
    public bool CountsArrivals { get; }

    /// <summary>Whether a job that gives up here earns.</summary>
    public bool CountsAbandonment { get; }

    /// <summary>Whether it times this station's jobs.</summary>
    public bool IsTimed { get; }

    /// <summary>What a job that finds the station full earns.</summary>
    public double LossReward { get; }

    /// <summary>Set if the jobs behind the first in line are left undrawn.</summary>
    public Backlog? Backlog { get; }

    /// <summary>Whether the waiting jobs are listed one by one.</summary>
    public bool KeepsLine { get; }

    /// <summary>Whether the jobs in service are.</summary>
    public bool KeepsServing { get; }

    /// <summary>By what the line ranks its jobs. It has no bearing on how they move.</summary>
    public Urgency Urgency { get; init; }

    private static (double Rate, ClockStages? Stages) Clock(TimeLaw? law) =>
        law is null ? (0, null) : law.IsExponential ? (1 / law.Mean, null) : (0, law.Stages);
}
