using FsCheck.Xunit;
using Fvrl.Analytic;
using Fvrl.Estimation;
using Fvrl.Models;
using Fvrl.Random;
using Fvrl.Running;
using Fvrl.Tests.Support;
using Fvrl.Verification;

namespace Fvrl.Tests.Verification;

/// <summary>
/// What the theory says of Fleming-Viot particles. Each case of each property raises a false alarm with chance 3e-4.
/// </summary>
[Properties(Arbitrary = [typeof(Generators)], MaxTest = 5, Replay = "5,1")]
public sealed class ParticleProperties
{
    private static readonly CheckOptions Options = new() { Runs = 32, FalseAlarmRate = 1e-4 };

    [Property]
    public void The_particles_law_approaches_the_conditioned_law(QueueCase drawn, byte level, byte jumps)
    {
        var killed = new KilledQueue(drawn, level);
        double time = (1 + (jumps % 8)) * killed.Tick;
        AssertApproaches(Killed.conditionedLaw(killed.Chain, time), killed, time);
    }

    [Property]
    public void The_particles_law_approaches_the_quasi_stationary_law(QueueCase drawn, byte level)
    {
        var killed = new KilledQueue(drawn, level);
        double[] limit = QuasiStationary.law(killed.Chain);
        double time = killed.Tick;
        while (Killed.conditionedLaw(killed.Chain, time).Zip(limit, (now, then) => Math.Abs(now - then)).Sum() > 1e-3)
        {
            time *= 1.5;
        }

        AssertApproaches(limit, killed, time);
    }

    [Property]
    public void Survival_times_the_law_has_no_bias_even_with_few_particles(QueueCase drawn, byte level, byte jumps)
    {
        var killed = new KilledQueue(drawn, level);
        double time = (1 + (jumps % 8)) * killed.Tick;
        double exact = Killed.survival(killed.Chain, time) * Killed.conditionedLaw(killed.Chain, time)
            .Select((chance, jobs) => chance * jobs).Sum();
        double Run(int seed)
        {
            FlemingViotSystem system = killed.Run(10, time, seed);
            return system.Survival * system.LevelLaw().Sum(pair => pair.Key * pair.Value);
        }

        Agreement.AssertMeanAgrees(Enumerable.Range(1, 10_000).Select(Run), exact);
    }

    // Theorem 2 of the FVRL paper, with the cycles in proportion to the particles.
    [Property(MaxTest = 3)]
    public void The_estimators_error_falls_as_the_root_of_the_particles(QueueCase drawn, byte level)
    {
        var killed = new KilledQueue(drawn, level);
        (QueueCase queue, KilledChain chain) = (killed.Queue, killed.Chain);
        double arrivalsInCycle = queue.ArrivalRate * Renewal.meanCycleTime(
            Queue.lawLn(queue.ArrivalRate, queue.ServiceRate, queue.Servers, queue.Capacity),
            chain.Absorbed,
            chain.Hops);
        Trial Run(int particles, int seed) => FlemingViot.Estimate(
            queue.Queue().Blocking(),
            new()
            {
                Absorption = AbsorptionSet.Below(killed.Level),
                Particles = particles,
                Arrivals = particles * arrivalsInCycle,
            },
            new RunSettings { Seed = seed, Replications = 1, MaxTime = null, Threads = 1 });

        AssertRootOrder(Checks.Order(Truth.FromLn(queue.BlockingLn()), [25, 400], Run, Options with { Runs = 40 }));
    }

    private static void AssertApproaches(double[] law, KilledQueue killed, double time)
    {
        Trial Distance(int particles, int seed)
        {
            IReadOnlyDictionary<double, double> shares = killed.Run(particles, time, seed).LevelLaw();
            return new Trial(law.Select((chance, jobs) => Math.Abs(chance - shares.GetValueOrDefault(jobs))).Sum());
        }

        AssertRootOrder(Checks.Order(0, [20, 640], Distance, Options));
        int likeliest = Array.IndexOf(law, law.Max());
        Agreement.AssertMeanAgrees(
            Enumerable.Range(1, 32).Select(seed => killed.Run(3000, time, seed).LevelLaw()[likeliest]), law[likeliest]);
    }

    private static void AssertRootOrder(CheckResult result) =>
        Assert.True(result.Passed && result.Order + (4.3 * result.OrderError) > -0.6, result.ToString());

    /// <summary>A queue with at most four states outside its absorption set, and at least two.</summary>
    private sealed class KilledQueue(QueueCase drawn, byte level)
    {
        public int Level { get; } = Math.Max(1, drawn.Servers - 2) + (level % 3);

        public QueueCase Queue => drawn with { Capacity = Level + 1 + (drawn.Capacity % 3) };

        public KilledChain Chain =>
            Killed.queue(drawn.ArrivalRate, drawn.ServiceRate, drawn.Servers, Queue.Capacity, Level);

        /// <summary>About the mean time between a particle's jumps.</summary>
        public double Tick => 1 / (drawn.ArrivalRate + (drawn.Servers * drawn.ServiceRate));

        public FlemingViotSystem Run(int particles, double time, int seed)
        {
            var system = new FlemingViotSystem(
                Queue.Queue().Blocking(), AbsorptionSet.Below(Level), particles, new RandomStream(seed));
            system.AdvanceTo(time);
            return system;
        }
    }
}
