using System.Runtime.CompilerServices;
using Fvrl.Models;
using static System.FormattableString;

namespace Fvrl.Families.Queueing;

/// <summary>A network of queues under a gauge. Each station shows a few numbers, however many jobs it holds.</summary>
internal sealed class QueueingDynamics : Dynamics
{
    // Thousands of states are held at once, and a step may look at every job in one.
    private const int MostListedJobs = 3000;

    // With its arrays' headers and their room to grow. It also keeps a group of particles small enough for the cache.
    private const int BytesOfStation = 1024;

    // A state's size is taken from the jobs that are reached with a chance of e^-10.
    private const double RarityOfSize = 10;

    private readonly int bytes;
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
        int listed = Rules.Stations.Sum(rule => ListedJobs(rule, stations[rule.Index], routing, guide));
        bytes = listed <= MostListedJobs
            ? (stations.Length * BytesOfStation) + (listed * Unsafe.SizeOf<Job>())
            : throw new ModelException(
                Invariant(
                    $"The simulation would follow about {listed:N0} jobs or sources one by one, and the limit is ")
                + Invariant(
                    $"{MostListedJobs:N0}. Scale the model down, or use the exact solver where it has a formula."));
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

    public override Population CreatePopulation(Level level) => new QueueingPopulation(Rules, readings, bytes, level);

    public override string? Objection(long events, double halfWidth) => unseen.Objection(events);

    private static int ListedJobs(StationRule rule, Station station, Routing routing, QueueingGuide guide)
    {
        int most = Math.Min(rule.Capacity, Limits.Capacity), jobs = 1;
        bool fillsUp =
            station.Patience is null && station.Sources is null && routing.Flows[rule.Index] >= station.Throughput;
        while (jobs < most && (fillsUp || guide.Scales[rule.Index].Rarity(jobs) < RarityOfSize))
        {
            jobs = Math.Min(most, jobs + 1 + (jobs / 8));
        }

        return (rule.Gaps is null ? 0 : rule.Sources) + (rule.KeepsServing ? Math.Min(jobs, rule.Servers) : 0)
            + (rule is { KeepsLine: true, Backlog: null } ? Math.Max(0, jobs - rule.Servers) : 0);
    }

    private static IEnumerable<StateReading> Readings(StationRule rule, QueueingGuide guide, Gauge gauge)
    {
        (int s, StationScale scale, bool timesWaits) =
            (rule.Index, guide.Scales[rule.Index], gauge.Quantity == Quantity.Wait);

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
