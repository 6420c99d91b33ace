using Fvrl.Analytic;
using Fvrl.Models;
using Microsoft.FSharp.Core;

namespace Fvrl.Cli.Families.Queueing;

/// <summary>Finds the formula, if there is one, for a question about a station or about a whole network.</summary>
internal sealed class QueueSolver(StationInput[] stations, int? index)
{
    public const string Known = "There are formulas for queues whose times are all exponential, for the blocking and "
        + "the means of M/G/1/K and M/G/c/c, and for Jackson networks.";

    // The states, and the capacity of M/G/1/K, that take a moment.
    private const int CheapStates = 2000, CheapCapacity = 200;

    // A station that no route leads to, and whose jobs' fate it need not know, is a queue by itself.
    private StationInput? Alone => (index ?? (stations.Length == 1 ? 0 : null)) is { } s
        && stations[s] is { Arrivals: not null, Station: var own } input
        && !stations.Any(other => other.Station.Next.GetValueOrDefault(own.Name) > 0)
        && (own.Sources is null || own.Next.Values.Sum() == 0)
            ? input
            : null;

    private JacksonStation[]? Network => stations.All(input => input is
    {
        Arrivals: null or { Law.IsExponential: true }, Service.Law.IsExponential: true,
        Station: { Capacity: null, Patience: null, Sources: null },
    })
        ? [.. stations.Select(input => new JacksonStation(
            input.Arrivals?.Rate ?? 0,
            input.Service.Rate,
            input.Station.Servers,
            [.. stations.Select(other => input.Station.Next.GetValueOrDefault(other.Station.Name))]))]
        : null;

    private StationInput? OneServer => Alone is
    {
        Arrivals.Law.IsExponential: true, Station: { Servers: 1, Patience: null, Sources: null, Capacity: not 0 },
    } input
        ? input
        : null;

    public Solution? Loss(bool isCost)
    {
        Solution? blocking = Markov(mayBeInsensitive: true) is { } queue ? Of(queue, () => Waiting.blockingLn(queue))
            : OneServer is { Station.Capacity: { } capacity } input
                ? Of(input, () => GeneralQueue.blockingLn(input.Arrivals!.Rate, input.Service.Exact, capacity))
            : null;
        return !isCost || blocking is null || Alone?.Station is not { Capacity: { } full } station
            ? blocking
            : blocking with { Ln = () => blocking.Ln() + QueueFile.CostLn(station.RejectionCost, full) };
    }

    public Solution? Abandonment() => Markov() is { } queue ? Of(queue, () => Waiting.abandonmentLn(queue)) : null;

    public Solution? Mean(bool isWait)
    {
        double service = isWait ? 0 : stations[index ?? 0].Service.Law.Mean;
        double Whole(double waitLn) => isWait ? waitLn : Math.Log(Math.Exp(waitLn) + service);
        return Markov(mayBeInsensitive: true) is { Capacity: not { Value: 0 } } queue
                ? Of(queue, () => Whole(Waiting.meanWaitLn(queue)))
            : OneServer is { Arrivals.Rate: var rate, Service.Exact: var law } input
                ? Of(input, () => Whole(input.Station.Capacity is { } capacity
                    ? GeneralQueue.meanWaitLn(rate, law, capacity)
                    : Math.Log(GeneralQueue.pollaczekKhinchine(rate, law))))
            : index is null && Network is { } network
                ? new(() => isWait ? Jackson.meanWaitLn(network) : Jackson.meanResponseLn(network), IsCheap: true)
            : null;
    }

    public Solution? Tail(bool isWait, double time) =>
        TailLn(isWait) is var (tailLn, isCheap) ? new(() => tailLn(time), isCheap)
        : isWait && time == 0 && OneServer is { Station.Capacity: null } input
            ? new(() => Math.Log(input.Arrivals!.Rate * input.Service.Law.Mean), IsCheap: true)
        : null;

    public Solution? Quantile(bool isWait, double share)
    {
        double guess = stations.Min(input => input.Service.Law.Mean / input.Station.Servers);
        return TailLn(isWait) is var (tailLn, isCheap)
            ? new(() => Math.Log(Waiting.quantile(FuncConvert.FromFunc(tailLn), guess, share)), isCheap)
            : null;
    }

    private static FSharpOption<int>? Optional(int? count) => count is { } some ? FSharpOption<int>.Some(some) : null;

    // Patience keeps about λ / γ jobs waiting at the most.
    private static Solution Of(MarkovStation queue, Func<double> ln) => new(
        ln,
        ((queue.Capacity ?? queue.Sources)?.Value
            ?? queue.Servers
                + (queue.PatienceRate > 0 ? queue.ArrivalRate / queue.PatienceRate / 10 : 0)) <= CheapStates);

    private static Solution Of(StationInput input, Func<double> ln) => new(
        ln,
        input.Station.Capacity is not { } capacity || (capacity <= CheapCapacity
            && input.Service.Exact is not ServiceLaw.Measured { times.Length: > 50 * CheapStates }));

    // Without a waiting room, the law of the jobs depends on the service, and on a source's idle time, only by the
    // mean.
    private MarkovStation? Markov(bool mayBeInsensitive = false)
    {
        if (Alone is not { Arrivals: { } arrivals, Station: var station } input)
        {
            return index is { } s && Network is { } network && Jackson.station(network, s) is { ArrivalRate: > 0 } queue
                ? queue
                : null;
        }

        bool isInsensitive = mayBeInsensitive && station.Capacity <= station.Servers;
        return (arrivals.Law.IsExponential || (isInsensitive && station.Sources is not null
            && arrivals.Law.Variation > 0 && !arrivals.Exact.IsMeasured))
            && (isInsensitive
                || (input.Service.Law.IsExponential && station.Patience is null or { IsExponential: true }))
            ? new MarkovStation(
                arrivals.Rate,
                input.Service.Rate,
                station.Servers,
                Optional(station.Capacity),
                input.Patience?.Rate ?? 0,
                Optional(station.Sources))
            : null;
    }

    private (Func<double, double> Ln, bool IsCheap)? TailLn(bool isWait) =>
        Markov() is { Capacity: not { Value: 0 } } queue
            ? (time => isWait ? Waiting.waitTailLn(queue, time) : Waiting.responseTailLn(queue, time), Of(queue, () =>
                0).IsCheap)
        : !isWait && index is null && Network is { } network && Jackson.isOvertakeFree(network)
            ? (time => Jackson.responseTailLn(network, time),
                network.Max(each => each.ServiceRate) < CheapStates * network.Min(each => each.ServiceRate))
        : null;
}
