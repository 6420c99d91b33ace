using Fvrl.Models;

namespace Fvrl.Families.Queueing;

/// <summary>
/// What one station adds to a way to the event: its own rarity up to the knee, and from there on only the slope that
/// its jobs are worth to the event.
/// </summary>
internal readonly record struct Share(int Station, double Knee, double AtKnee, double Slope)
{
    /// <summary>The station that they must go on to.</summary>
    public int Target { get; init; }

    /// <summary>The jobs that the event needs there. Any here beyond what it lacks of them are worth nothing.</summary>
    public double Needed { get; init; } = double.PositiveInfinity;

    /// <summary>The jobs here that bring one there.</summary>
    public double ForEach { get; init; } = 1;
}

/// <summary>A way to the event, as a sum over stations.</summary>
internal sealed record Way(double Offset, Share[] Shares);

/// <summary>
/// The parts of a network's own level, derived from its laws as if each station stood alone. They are on one scale,
/// about −log of the chance to be so high. Only the level is shaped by them, so they need be no more than roughly
/// right.
/// </summary>
internal sealed class QueueingGuide
{
    // The chances are known only roughly, so a way is not set back until it is under e^-3 of the likeliest.
    private const double Margin = 3;

    // The level is flat from so many nats past the event, which ends the climb where a tail would let it go on forever.
    private const double Headroom = 10;

    // A mean is aimed at as the time that one service in so many takes, behind some more for each server.
    private const double MeanSurvival = 1e-4, MeanServices = 10;

    private readonly Station[] stations;
    private readonly Routing routing;
    private readonly Gauge gauge;

    public QueueingGuide(Station[] stations, Routing routing, Gauge gauge)
    {
        (this.stations, this.routing, this.gauge) = (stations, routing, gauge);
        Targets = [.. Enumerable.Range(0, stations.Length).Where(IsTarget)];
        double? time = !gauge.IsTimed ? null : gauge.LongerThan ?? Targets.Select(s => stations[s].Service
            .TimeAt(MeanSurvival) + (MeanServices / stations[s].Throughput)).DefaultIfEmpty(1).Max();
        Scales = [.. stations.Select((station, s) => new StationScale(
            station, routing.Flows[s], !routing.IsFedByOthers(s), time ?? station.Patience?.Mean))];
        Urgencies = new Urgency[stations.Length];
        Downstream = [.. stations.Select(_ => Array.Empty<Share>())];
        ServiceMayBeLong = new bool[stations.Length];
        if (Targets.Length > 0 && time is { } length)
        {
            AimAtTime(length);
        }
        else if (Targets.Length > 0)
        {
            AimAtLosses();
        }
    }

    /// <summary>The stations at which something can be earned.</summary>
    public int[] Targets { get; }

    public StationScale[] Scales { get; }

    public Way[] Ways { get; private set; } = [];

    /// <summary>For each station whose jobs are timed, how promising one is.</summary>
    public Urgency[] Urgencies { get; }

    /// <summary>For each, what the queues that its jobs have yet to join add to that.</summary>
    public Share[][] Downstream { get; }

    /// <summary>For each, whether a job's own service is a likely way to a long response.</summary>
    public bool[] ServiceMayBeLong { get; }

    /// <summary>The highest level.</summary>
    public double Ceiling { get; private set; }

    /// <summary>About −log of the answer.</summary>
    public double Rarity { get; private set; }

    private bool IsTarget(int s) => gauge.Covers(s) && routing.Depths[s] >= 0 && gauge.Quantity switch
    {
        Quantity.Blocking or Quantity.Losses => stations[s].MayBlock,
        Quantity.Cost => stations[s] is { MayBlock: true, RejectionCost.Scale: > 0 },
        Quantity.Abandonment => stations[s].Patience is not null && !(stations[s].Capacity <= stations[s].Servers),
        Quantity.Wait => !(stations[s].Capacity <= stations[s].Servers),
        _ => stations[s].Capacity != 0,
    };

    // Each station that can lose jobs is a way. One that moves k times slower crosses a rung k times less often, so it
    // gets a head start of log k.
    private void AimAtLosses()
    {
        bool isAbandonment = gauge.Quantity == Quantity.Abandonment;
        int Jobs(int s) => isAbandonment ? stations[s].UsedServers + 1 : stations[s].Capacity!.Value;
        double Weight(int s) => Math.Log(routing.Flows[s]) - Scales[s].Rarity(Jobs(s))
            + (gauge.Quantity == Quantity.Cost ? Math.Log(stations[s].RejectionCost.At(Jobs(s))) : 0);

        // With several servers, old jobs can make a station that is far from full look more than full.
        double Highest(int s) => (stations[s].UsedServers > 1 && Scales[s].HasAges ? 2 : 1) * Scales[s].Rarity(Jobs(s));
        double best = Targets.Max(Weight), quickest = Targets.Max(s => stations[s].Throughput);
        Ways = [.. Targets.Select(s => WayTo(s, Jobs(s), isAbandonment ? double.PositiveInfinity : Jobs(s)) with
        {
            Offset = Math.Log(quickest / stations[s].Throughput) - Math.Clamp(best - Margin - Weight(s), 0, 1000),
        })];
        Rarity = Targets.Min(s => Scales[s].Rarity(Jobs(s)));
        Ceiling = Targets.Zip(Ways, (s, way) => way.Offset + Highest(s)).Max() + Headroom;
        foreach (int s in Targets.Where(s => isAbandonment && !stations[s].Patience!.IsExponential))
        {
            double patience = stations[s].Patience!.Mean;
            var target = new TimeTarget(stations[s], Scales[s], patience, includesService: false);
            Urgencies[s] = target.UrgencyAt(target.FindTilt());
            Ceiling = Math.Max(Ceiling, Ways.Max(way => way.Offset) + target.Rarity(Urgencies[s].PerTime) + Headroom);
        }
    }

    // From end to end there is one θ, that of the slowest station, less for each visit that a job pays it again.
    private void AimAtTime(double time)
    {
        bool isResponse = gauge.Quantity == Quantity.Response;
        Dictionary<int, TimeTarget> targets =
            Targets.ToDictionary(s => s, s => new TimeTarget(stations[s], Scales[s], time, isResponse));
        Dictionary<int, double> tilts = Targets.ToDictionary(
            s => s, s => targets[s].FindTilt() / (gauge.IsEndToEnd ? routing.Revisits(s) : 1));
        int slowest = Targets.MinBy(s => targets[s].Rarity(tilts[s]));
        double tilt = tilts[slowest];
        foreach (int s in Targets)
        {
            Urgencies[s] = targets[s].UrgencyAt(Math.Min(tilt, tilts[s])) with { PerTime = tilt };
            if (Backlog.Suits(stations, s, routing, gauge))
            {
                double first = Scales[s].Rarity(stations[s].UsedServers + 1);
                Urgencies[s] = Urgencies[s] with { Offset = first - Urgencies[s].PerPlace };
            }
        }

        double reached = Targets.Max(s => Urgencies[s].Offset + Urgencies[s].PerPlace) + (tilt * time);
        Ceiling = reached + Headroom + (tilt * Targets.Max(s => targets[s].Overshoot()));
        Ways = [gauge.IsEndToEnd
            ? new Way(0, [.. Targets.Select(s => ShareOf(s, Urgencies[s].PerPlace))])
            : WayTo(slowest, stations[slowest].UsedServers + 1, targets[slowest].LikeliestJobs(tilt))];
        foreach (int s in Targets)
        {
            ServiceMayBeLong[s] = isResponse && !stations[s].Service.IsExponential
                && stations[s].Service.Rarity(time) < reached + Margin;
            Downstream[s] = [.. Targets.Where(next => next != s && routing.Reach(s, next) > 0)
                .Select(next => ShareOf(next, Worth(routing.Reach(s, next), Urgencies[next].PerPlace)))];
        }

        Rarity = gauge.LongerThan is null ? RarityOfMean(slowest, isResponse) : Math.Min(
            targets[slowest].Rarity(tilt),
            isResponse ? Targets.Min(s => stations[s].Service.Rarity(time)) : double.MaxValue);
    }

    // Kingman's formula: the mean wait grows as the service's second moment.
    private double RarityOfMean(int s, bool isResponse)
    {
        Station station = stations[s];
        double spare = Math.Max(1 - (routing.Flows[s] / station.Throughput), 0.01);
        double wait = Math.Exp(-Scales[s].Rarity(station.UsedServers))
            * (1 + Math.Pow(station.Service.Variation, 2)) / (2 * spare * station.Throughput);
        return -Math.Log(wait + (isResponse ? station.Service.Mean : 0) + double.Epsilon);
    }

    // A job that will come to the target with chance r multiplies E z^jobs there by 1 + r (z − 1).
    private static double Worth(double reach, double slope) =>
        slope + Math.Log(reach + ((1 - reach) * Math.Exp(-slope)));

    private Way WayTo(int target, int jobs, double needed)
    {
        double slope = Scales[target].Rarity(jobs) - Scales[target].Rarity(jobs - 1);
        return new Way(0, [.. Enumerable.Range(0, stations.Length)
            .Where(s => routing.Depths[s] >= 0 && routing.Reach(s, target) > 0)
            .Select(s => s == target
                ? new Share(s, double.PositiveInfinity, 0, 0)
                : ShareOf(s, Worth(routing.Reach(s, target), slope)) with
                {
                    Target = target,
                    Needed = needed + Math.Sqrt(needed),
                    ForEach = 1 / routing.Reach(s, target),
                })]);
    }

    private Share ShareOf(int s, double slope)
    {
        int knee = Scales[s].Knee(slope);
        return new Share(s, knee, Scales[s].Rarity(knee), slope);
    }
}
