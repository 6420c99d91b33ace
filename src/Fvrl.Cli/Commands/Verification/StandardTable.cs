using Fvrl.Analytic;
using Fvrl.Estimation;
using Fvrl.Learning;
using Fvrl.Models;
using Fvrl.Random;
using Fvrl.Running;
using Fvrl.Statistics;
using Fvrl.Verification;

namespace Fvrl.Cli.Commands.Verification;

/// <summary>
/// What <c>fvrl verify</c> checks when it is given no model. The models are those of <c>fvrl new</c>.
/// </summary>
internal static class StandardTable
{
    private const string SmallQueue = "queue.toml --set rejection_cost.reference=8 --set capacity=12";
    private const string MarkovCalls = "call-centre.toml --set service.law=gamma --set service.cv=1";
    private const string OneServer = "lognormal-queue.toml";
    private const string JacksonWeb = "web-service.toml --set station.web.service={law=\"exponential\",mean=9} "
        + "--set station.web.waiting_room=inf --set station.database.service.cv=1";

    /// <summary>
    /// Small budgets make many runs affordable. They shrink a method's plan, and leave its interval true.
    /// </summary>
    public static IEnumerable<CheckRow> Quick() =>
    [
        Estimator("ladder", 60, "M/M/1/20", "queue.toml --set capacity=20", "estimate --max-events 4e6"),
        Estimator("ladder", 20, "M/M/1/40", "queue.toml", "estimate --max-events 1.5e7"),
        Estimator("ladder", 60, "two classes, cost", "loss-network.toml --measure cost", "estimate --max-events 2e6"),
        Estimator(
            "ladder", 12, "three classes, cost", "three-classes.toml --measure cost", "estimate --max-events 1e7"),
        Estimator(
            "ladder", 8, "PRISM, queues in series", "series.sm --property S=?[q2=c]", "estimate --max-events 8e6"),
        Estimator("ladder", 8, "first loss by 30",
            "queue.toml --set capacity=15 --measure first-loss --within 30", "estimate --max-events 4e6"),
        Estimator("ladder", 8, "PRISM, ten-year loss",
            "storage.sm --property P=?[F<=87600\"lost\"]", "estimate --max-events 4e6"),
        Estimator("ladder", 12, "three links", "links.toml --class video", "estimate --max-events 6e6"),
        Estimator("ladder", 12, "Erlang A, a long wait", $"{MarkovCalls} --longer-than 1", "estimate --max-events 2e6"),
        Estimator("mc", 60, "M/M/1/10", "queue.toml --set capacity=10", "estimate --method mc --max-events 1e6"),
        Estimator("fv", 40, "M/M/1/10", "queue.toml --set capacity=10",
            "estimate --method fv -J 4 -N 100 -T 1000 --replications 32"),
        ErrorInParticles(),
        ParticleLaw(),
        .. Learner("learn", 4, 0.01, "M/M/1/K", SmallQueue, "learn --max-events 1.2e7"),

        // The published learner's constant steps leave it near the best capacity: one place off costs up to 20%.
        .. Learner("learn fv", 4, 0.2, "M/M/1/K", SmallQueue, "learn --method fv --clip 1 --steps 20 --max-events 6e6"),
        Estimator("evaluate reasa", 32, "random chain", "random-chain.toml", "evaluate --steps 5000 --precision 2%"),
        Estimator(
            "evaluate asa",
            24,
            "random chain",
            "random-chain.toml",
            "evaluate --method asa --steps 5000 --precision 2%"),
        Estimator("evaluate td", 32, "one machine",
            "rare-event-chain.toml --set rare_probability=0.05", "evaluate --method td --steps 5000"),
        Estimator("explore", 40, "random walk, 5 copies",
            "random-walk.toml --barrier 20 --budget 1500 --copies 5", "explore --precision 10%"),
        Estimator("explore", 40, "Brownian motion",
            "brownian.toml --barrier 50 --budget 100 --copies 1", "explore --precision 10%"),
        Estimator("explore", 24, "Brownian, qsd restarts",
            "brownian.toml --barrier 6 --budget 40 --restart qsd", "explore --precision 10%"),
    ];

    /// <summary>The rows that only --thorough has: default settings, and harder models.</summary>
    public static IEnumerable<CheckRow> Slow() =>
    [
        Estimator("ladder", 10, "M/M/1/40, defaults", "queue.toml", "estimate"),
        Estimator("ladder", 2, "M/M/1/2000", "queue.toml --set capacity=2000", "estimate --precision 10%"),
        Estimator("ladder", 6, "M/M/10/60",
            "queue.toml --set arrival_rate=5 --set servers=10 --set capacity=60", "estimate --max-events 2e7"),
        Estimator("ladder", 2, "Erlang A, abandonment", $"{MarkovCalls} --set servers=24", "estimate"),
        Estimator("ladder", 2, "Erlang A, a quantile", $"{MarkovCalls} --quantile 0.9999", "estimate"),
        Estimator("ladder", 2, "Engset, lognormal",
            "call-centre.toml --set waiting_room=0,sources=40,arrival_rate=0.03", "estimate"),
        Estimator("ladder", 2, "M/G/1/40, lognormal", $"{OneServer} --set capacity=40", "estimate"),
        Estimator(
            "mc", 4, "M/G/1, mean wait", $"{OneServer} --set capacity=inf --measure wait", "estimate --method mc"),
        Estimator("mc", 4, "Jackson, mean response", JacksonWeb, "estimate --method mc"),
        Estimator("ladder", 2, "links with a reserve",
            "links.toml --set class.voice.reserve=2,link.1.capacity=8,link.2.capacity=10,link.3.capacity=8",
                "estimate"),
        Estimator("ladder", 4, "1,000 servers", "server-pool.toml", "estimate"),
        Estimator("ladder", 4, "three classes, defaults", "three-classes.toml --measure cost", "estimate"),
        Estimator(
            "fv", 4, "M/M/1/20, defaults", "queue.toml --set capacity=20", "estimate --method fv --precision 10%"),
        Estimator("fv", 4, "two classes, cost", "loss-network.toml --measure cost",
            "estimate --method fv -J 2 -N 1000 --precision 10%"),
        Estimator("ladder", 4, "time to first loss", "queue.toml --measure first-loss", "estimate"),
        Estimator("ladder", 4, "first loss by 1e6", "queue.toml --measure first-loss --within 1e6", "estimate"),
        Estimator("ladder", 4, "PRISM, no repair",
            "storage.sm --set rebuild=0,m=5 --property P=?[F<=1000\"lost\"]", "estimate"),
        Estimator("ladder", 2, "PRISM, reward", "series.sm --property R{\"lost_between\"}=?[S]", "estimate"),
        Estimator("evaluate", 10, "one machine, defaults", "rare-event-chain.toml", "evaluate"),
        Estimator("explore", 4, "M/M/1/20 by copies", "queue.toml --set capacity=20", "explore --budget 2e6"),
        PolicyGradient(),
        .. Learner("learn", 1, 0.01, "M/M/1/K, defaults", "queue.toml", "learn"),
        .. Learner("learn", 1, 0.01, "two classes",
            "loss-network.toml --set class.1.threshold=1 --set class.2.threshold=2", "learn"),
        .. Learner("learn", 1, 0.01, "three classes", "three-classes.toml", "learn"),
    ];

    private static CheckRow Estimator(string method, int runs, string name, string question, string command) =>
        Example(name, question).Estimator(method, runs, command.Split(' '));

    private static CheckRow[] Learner(
        string method, int runs, double tolerance, string name, string question, string command) =>
        Example(name, question).Learner(method, runs, tolerance, command.Split(' '));

    private static CheckedModel Example(string name, string question)
    {
        string[] arguments = question.Split(' ');
        return new CheckedModel(name, arguments, new() { [arguments[0]] = ExampleFiles.Read(arguments[0]) });
    }

    private static RunSettings Settings(int seed, CheckOptions options) =>
        new() { Seed = seed, Threads = 1, MaxTime = null, Cancellation = options.Cancellation };

    // Theorem 2 of the FVRL paper: single replications, with the cycles in proportion to the particles.
    private static CheckRow ErrorInParticles() => new("fv: order in N", "M/M/1/8", 60, options =>
    {
        double exact = Queue.blocking(0.7, 1, 1, 8);
        Trial Once(int particles, int seed) => FlemingViot.Estimate(
            new MarkovQueue(0.7, 1, 8).Blocking(),
            new FlemingViotOptions
            {
                Absorption = AbsorptionSet.Below(4),
                Particles = particles,
                Arrivals = 10 * particles,
            },
            Settings(seed, options) with { Replications = 1 });
        return (Figure.Of(exact), Checks.Order(exact, [40, 1000], Once, options));
    });

    // Weighted by the estimate of survival, the particles' law has no bias for any number of them.
    private static CheckRow ParticleLaw() => new("particles at t = 10", "M/M/1/8", 100, options =>
    {
        KilledChain chain = Killed.queue(0.7, 1, 1, 8, 1);
        double exact = Killed.survival(chain, 10) * Killed.conditionedLaw(chain, 10)
            .Select((chance, jobs) => chance * jobs).Sum();
        Trial Once(int seed)
        {
            var system = new FlemingViotSystem(
                new MarkovQueue(0.7, 1, 8).Blocking(), AbsorptionSet.Below(1), 1000, new RandomStream(seed));
            system.AdvanceTo(10, options.Cancellation);
            double meanJobs = system.LevelLaw().Sum(level => level.Key * level.Value);
            return new Trial(system.Survival * meanJobs) { Events = system.Events };
        }

        return (Figure.Of(exact), Checks.Estimator(exact, Once, options));
    });

    private static CheckRow PolicyGradient() => new("gradient", "M/M/1/K at 10.5", 4, options =>
    {
        const double Theta = 10.5;
        double exact = QueueThreshold.gradient(new PricedQueue(0.7, 1, 1, 5, 3, 18), Theta);
        var simulator =
            new QueueAdmission(new MarkovQueue(0.7, 1, 40, rejectionCost: RejectionCost.Exponential(5, 3, 18)));
        Trial Once(int seed)
        {
            RunSettings settings = Settings(seed, options) with { Replications = 32 };
            var found = Gradient.Estimate(simulator, new ThresholdPolicy<int>(simulator), [Theta], settings);
            options.Cancellation.ThrowIfCancellationRequested();
            double errors = Student.Quantile(0.05, 31);
            return found is { Status: RunStatus.Ok, Values: [var value], StandardErrors: [var error] }
                ? new Trial(value, value - (errors * error), value + (errors * error)) { Events = found.Events }
                : new Trial(null) { Doubt = string.Join(' ', found.Warnings), Events = found.Events };
        }

        return (Figure.Of(exact), Checks.Estimator(exact, Once, options));
    });
}
