using Fvrl.Models;

namespace Fvrl.Families.Queueing;

/// <summary>A network of queues under a gauge. Each station shows a few numbers, however many jobs it holds.</summary>
internal sealed class QueueingDynamics : Dynamics
{
    private readonly StateReading[] readings;
    private readonly UnseenTimes unseen;
    private readonly bool canEarn;

    public QueueingDynamics(Station[] stations, Routing routing, Gauge gauge, QueueingGuide guide)
    {
        Rules = new QueueingRules(stations, routing, gauge, s => guide.Urgencies[s]);
        readings = [.. Rules.Stations.Where(rule => routing.Depths[rule.Index] >= 0).SelectMany(rule =>
            Readings(rule, guide, gauge).Select(reading => stations.Length == 1
                ? reading
                : reading with { Name = $"{stations[rule.Index].Name}.{reading.Name}" }))];
        (unseen, canEarn) = (new UnseenTimes(stations, routing, gauge, guide), guide.Targets.Length > 0);
        double counted = gauge.Station is { } one ? routing.Flows[one] : stations.Sum(Routing.Offered);
        TimeUnit = Rules.HasTrueTime ? 1 : 1 / counted;
    }

    public QueueingRules Rules { get; }

    public override bool IsNonNegative => true;

    public override double? LargestRewardRate => canEarn ? null : 0;

    public override bool HasOneState => Rules.Stations.All(rule => rule.Capacity == 0);

    public override HoldingLaw Holding => HoldingLaw.AsGiven;

    public override double TimeUnit { get; }

    public override double SlowestSteps => unseen.SlowestSteps;

    public override string ObservableName(int index) => readings[index].Name;

    public override Population CreatePopulation(Level level) => new QueueingPopulation(Rules, readings, level);

    public override string? Objection(long events, double halfWidth) => unseen.Objection(events);

    private static IEnumerable<StateReading> Readings(StationRule rule, QueueingGuide guide, Gauge gauge)
    {
        (int s, StationScale scale, bool timesWaits) = (rule.Index, guide.Scales[rule.Index], gauge.Quantity == Quantity.Wait);

        // Times are in means of a service, which keeps them in a float's range.
        double unit = scale.Service.Law.Mean;
        yield return new("jobs", state => state.Stations[s].Jobs);
        if (scale.HasAges)
        {
            yield return new("work", state => scale.Work(state.Stations[s], state.Now));
        }

        if (rule.Urgency.PerTime > 0 && rule.Capacity > rule.Servers)
        {
            yield return new("longest_wait", state =>
                state.Stations[s].Waiting > 0 ? (state.Now - state.Stations[s].Line.List[0].Stamp) / unit : 0);
        }

        if (rule is { Urgency.PerTime: > 0, Backlog: null } && rule.Capacity > rule.Servers)
        {
            yield return new("urgency", state =>
                state.Stations[s].Waiting > 0 ? state.Stations[s].Line.MostUrgent(rule.Urgency, state.Now) : 0);
        }

        if (rule.IsTimed && (!timesWaits || gauge.IsEndToEnd))
        {
            yield return new(
                "oldest_served", state => QueueingLevel.OldestServed(state.Stations[s], state.Now, timesWaits) / unit);
        }

        if (guide.ServiceMayBeLong[s])
        {
            yield return new(
                "longest_service", state => QueueingLevel.RarestService(state.Stations[s], rule.Service!, state.Now));
        }
    }
}
