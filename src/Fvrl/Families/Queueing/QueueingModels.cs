using Fvrl.Families.Laws;
using Fvrl.Models;
using static System.FormattableString;

namespace Fvrl.Families.Queueing;

/// <summary>Makes the models of a network that has been checked.</summary>
internal sealed class QueueingModels(Station[] stations, Routing routing)
{
    // An answer rests on the few largest measurements if it is about so many times smaller without them.
    private const int Few = 3;
    private const double TellingFactor = 2;

    public IReadOnlyList<Station> Stations => stations;

    public Gauge Gauge(Quantity quantity, string? name)
    {
        int? station = name is not null ? routing.Find(name) : stations is [{ Next.Count: 0 }] ? 0 : null;
        return station is { } s && routing.Depths[s] < 0
            ? throw new ModelException(
                $"No job ever comes to station '{name}': it has no arrivals, and no route leads there.")
            : new Gauge(quantity, station);
    }

    public Model Build(Gauge gauge, Question? question = null, bool? isTrusted = null)
    {
        var guide = new QueueingGuide(stations, routing, gauge);
        var dynamics = new QueueingDynamics(stations, routing, gauge, guide);
        var level = new QueueingLevel(guide, dynamics.Rules) { IsComplete = isTrusted ?? IsWellKnown(gauge) };
        return new Model(dynamics, question ?? Question.LongRun, level)
        {
            Warnings = [.. Enumerable.Range(0, stations.Length).SelectMany(s => WarnOfFew(s, gauge, guide))],
        };
    }

    /// <summary>
    /// Refuses a mean that is infinite. Where k long services at once overload a station, its mean wait is finite only
    /// if a service has a moment of order 1 + 1 / k.
    /// </summary>
    public void CheckMean(Gauge gauge)
    {
        foreach ((int s, Station station) in stations.Index())
        {
            double order = 1 + (1 / (station.Servers - Math.Floor(routing.Flows[s] * station.Service.Mean)));
            if (gauge.Covers(s) && routing.Depths[s] >= 0 && station is { Capacity: null, Patience: null }
                && stations.Any(entry => entry is { Arrivals: not null, Sources: null })
                && station.Service.TailIndex <= order)
            {
                throw new ModelException(
                    Invariant(
                        $"The mean wait is infinite: with endless room it needs a Pareto shape above {order:G4}, ")
                    + Invariant($"and the service has {station.Service.TailIndex}. Ask for a quantile or a tail."));
            }
        }
    }

    // One queue with one server, or with exponential ones, builds up in the one way that its own level follows. With
    // patience or sources, that is so only where a single number tells its state.
    private bool IsWellKnown(Gauge gauge) => stations is [{ Next.Count: 0 } only] && only switch
    {
        { Patience: null, Sources: null } => only.UsedServers == 1 || only.Service.IsExponential,
        { Service.IsExponential: true } when gauge.Quantity == Quantity.Wait =>
            Backlog.Suits(stations, 0, routing, gauge),
        { Service.IsExponential: true, Arrivals.IsExponential: true, Patience: null or { IsExponential: true } } =>
            !gauge.IsTimed,
        _ => false,
    };

    private IEnumerable<string> WarnOfFew(int s, Gauge gauge, QueueingGuide guide)
    {
        if (stations[s].Service is not MeasuredLaw { Count: > 1 } law || guide.Targets.Length == 0)
        {
            yield break;
        }

        Station[] without = [.. stations];
        without[s] = stations[s] with { Service = law.WithoutLargest(Few) };
        if (new QueueingGuide(without, new Routing(without), gauge).Rarity - guide.Rarity > Math.Log(TellingFactor))
        {
            string of = stations.Length > 1 ? $" at station '{stations[s].Name}'" : "";
            yield return Invariant($"The answer rests on a few of the largest measurements: without the top {Few} of ")
                + Invariant($"the {law.Count:N0} service times{of} (up to {law.Longest:G6}), it would be far smaller. ")
                + "The interval takes the measurements as the law, and does not cover their own sampling error. "
                + "Measure more, or compare with a fitted law.";
        }
    }
}
