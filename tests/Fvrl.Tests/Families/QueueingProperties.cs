using FsCheck;
using FsCheck.Fluent;
using FsCheck.Xunit;
using Fvrl.Analytic;
using Fvrl.Estimation;
using Fvrl.Models;
using Fvrl.Running;
using static Fvrl.Agreement;

namespace Fvrl.Tests.Families;

/// <summary>Holds random queues and networks to the F# core. Each case has a false-alarm rate of 1e-4.</summary>
[Properties(Replay = "17,1")]
public sealed class QueueingProperties
{
    // A budget also keeps the pilot small.
    private static readonly RunSettings Settings = Sharp with { MaxEvents = 100_000_000 };

    [Property(MaxTest = 8)]
    public Property A_random_MG1K_queue_loses_what_its_embedded_chain_says() => Prop.ForAll(
        (from kind in Gen.Choose(0, 6)
         from mean in Between(0.1, 20)
         from spread in Between(0, 1)
         from load in Between(0.4, 1.2)
         from capacity in Gen.Choose(1, 9)
         select (Law: Law(kind, mean, spread), Rate: load / mean, capacity)).ToArbitrary(),
        drawn =>
        {
            var queue = new QueueNetwork(new Station(drawn.Law.Simulated)
            {
                Arrivals = TimeLaw.Exponential(1 / drawn.Rate),
                Capacity = drawn.capacity,
            });
            AssertAgreesLn(
                Ladder.Estimate(queue.Blocking(), Settings),
                GeneralQueue.blockingLn(drawn.Rate, drawn.Law.Exact, drawn.capacity));
        });

    [Property(MaxTest = 2)]
    public Property A_random_Jackson_network_takes_the_times_of_its_product_form() =>
        Prop.ForAll(JacksonNetworks().ToArbitrary(), exact =>
        {
            var network = new QueueNetwork(exact.Select((station, s) =>
                new Station(TimeLaw.Exponential(1 / station.ServiceRate))
                {
                    Name = $"s{s}",
                    Servers = station.Servers,
                    Arrivals = station.ArrivalRate > 0 ? TimeLaw.Exponential(1 / station.ArrivalRate) : null,
                    Next = station.Next.Index().ToDictionary(next => $"s{next.Index}", next => next.Item),
                }));
            double time = 3 / exact[1].ServiceRate;
            AssertAgreesLn(
                MonteCarlo.Estimate(network.Response().Mean(), null, Settings), Jackson.meanResponseLn(exact));
            AssertAgreesLn(MonteCarlo.Estimate(network.Wait().Mean(), null, Settings), Jackson.meanWaitLn(exact));
            AssertAgreesLn(
                MonteCarlo.Estimate(network.Response("s1").LongerThan(time), null, Settings),
                Waiting.responseTailLn(Jackson.station(exact, 1), time));
        });

    [Property(MaxTest = 5)]
    public Property A_random_network_of_links_loses_what_its_product_form_or_chain_says() => Prop.ForAll(
        (from capacities in Gen.Choose(8, 16).ArrayOf(3)
         from reserve in Gen.Elements(0, 0, 2)
         from classes in RoutedClasses().ArrayOf(4)
         select (capacities, Classes: classes.Select(
             (job, c) => new RoutedTraffic(job.Traffic, job.Route, c == 1 ? reserve : 0)).ToArray())).ToArbitrary(),
        drawn =>
        {
            var network = new LossNetwork(
                drawn.capacities.Select((capacity, link) => new Link($"l{link}", capacity)),
                drawn.Classes.Select(job => new JobClass(job.Traffic.ArrivalRate, job.Traffic.ServiceRate)
                {
                    Size = job.Traffic.Size,
                    Threshold = job.Traffic.Threshold,
                    Route = [.. job.Route.Select(link => $"l{link}")],
                    Reserve = job.Reserve,
                }));
            AssertAgreesLn(
                Ladder.Estimate(network.Blocking(0), Sharp), Links.classBlockingLn(drawn.capacities, drawn.Classes)[0]);
        });

    private static Gen<double> Between(double low, double high) =>
        Gen.Choose(0, 1000).Select(step => double.Lerp(low, high, step / 1000.0));

    private static (TimeLaw Simulated, ServiceLaw Exact) Law(int kind, double mean, double spread)
    {
        (double cv, double shape, double low) = (0.2 + (1.6 * spread), 3 + (3 * spread), 0.9 * mean * spread);
        double[] times = [0, low, mean, (3 * mean) - low];
        return kind switch
        {
            0 => (TimeLaw.Gamma(mean, cv), ServiceLaw.NewGamma(mean, cv)),
            1 => (TimeLaw.Lognormal(mean, cv), ServiceLaw.NewLognormal(mean, cv)),
            2 => (TimeLaw.Weibull(mean, cv), ServiceLaw.NewWeibull(mean, cv)),
            3 => (TimeLaw.Hyperexponential(mean, 1 + cv), ServiceLaw.NewHyperexponential(mean, 1 + cv)),
            4 => (TimeLaw.Pareto(mean, shape), ServiceLaw.NewPareto(mean, shape)),
            5 => (TimeLaw.Uniform(low, (2 * mean) - low), ServiceLaw.NewUniform(low, (2 * mean) - low)),
            _ => (TimeLaw.Measured(times), ServiceLaw.NewMeasured(times)),
        };
    }

    // The routes come first, and the service rates then follow from the flows and the loads.
    private static Gen<JacksonStation[]> JacksonNetworks() =>
        from count in Gen.Choose(2, 3)
        from routes in Between(0.05, 0.8 / count).ArrayOf(count).ArrayOf(count)
        from servers in Gen.Choose(1, 3).ArrayOf(count)
        from loads in Between(0.3, 0.7).ArrayOf(count)
        let flows = Jackson.flows([.. routes.Select((next, s) => new JacksonStation((s + 1) % 2, 1, 1, next))])
        select routes.Select((next, s) =>
            new JacksonStation((s + 1) % 2, flows[s] / (loads[s] * servers[s]), servers[s], next)).ToArray();

    private static Gen<RoutedTraffic> RoutedClasses() =>
        from load in Between(0.5, 2)
        from speed in Between(0.5, 2)
        from size in Gen.Elements(1, 1, 2)
        from threshold in Gen.Elements(6, 100, 100)
        from links in Gen.Choose(1, 6)
        select new RoutedTraffic(
            new Traffic(load * speed, speed, size, threshold, 1),
            [.. Enumerable.Range(0, 3).Where(link => ((links >> link) & 1) == 1)],
            0);
}
