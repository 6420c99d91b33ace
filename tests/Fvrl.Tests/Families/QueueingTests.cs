using Fvrl.Analytic;
using Fvrl.Estimation;
using Fvrl.Models;
using Fvrl.Random;
using Fvrl.Running;
using Xunit.Abstractions;
using static Fvrl.Agreement;

namespace Fvrl.Tests.Families;

/// <summary>Stations with ages, patience, sources and ties. Each comparison has a false-alarm rate of 1e-4.</summary>
public sealed class QueueingTests(ITestOutputHelper output)
{
    private static readonly RunSettings Settings = Sharp with { MaxEvents = 100_000_000 };

    private static readonly Station Impatient = new(TimeLaw.Exponential(1))
    {
        Servers = 3,
        Arrivals = TimeLaw.Exponential(0.4),
        Patience = TimeLaw.Exponential(2),
    };

    [Fact]
    public void The_guides_queue_waits_as_Pollaczek_and_Khinchine_say()
    {
        RunSettings settings = Settings;
        var queue = new QueueNetwork(new Station(TimeLaw.Lognormal(mean: 1, cv: 1))
        {
            Arrivals = TimeLaw.Exponential(mean: 2),
        });
        Estimate wait = Ladder.Estimate(queue.Wait().Mean(), settings);
        AssertAgrees(wait, GeneralQueue.pollaczekKhinchine(0.5, ServiceLaw.NewLognormal(1, 1)));
    }

    // An endless room leaves its backlog undrawn, and a finite one lists its jobs.
    [Theory]
    [InlineData(null)]
    [InlineData(8)]
    public void Impatient_jobs_wait_and_give_up_as_Erlang_A_says(int? capacity)
    {
        var queue = new QueueNetwork(Impatient with { Capacity = capacity });
        var exact = new MarkovStation(2.5, 1, 3, capacity is { } most ? new(most) : null, 0.5, null);
        AssertAgreesLn(Plain(queue.Abandonment()), Waiting.abandonmentLn(exact));
        AssertAgreesLn(Plain(queue.Wait().LongerThan(1)), Waiting.waitTailLn(exact, 1));
        AssertAgreesLn(Plain(queue.Response().LongerThan(3)), Waiting.responseTailLn(exact, 3));
    }

    // Barrer's formula: with patience τ, M/M/1 loses (1 − ρ) ρ e / (1 − ρ² e), where e = exp(−(μ − λ) τ).
    [Fact]
    public void A_fixed_patience_loses_what_Barrers_formula_says()
    {
        Station station =
            Impatient with { Servers = 1, Arrivals = TimeLaw.Exponential(2), Patience = TimeLaw.Fixed(3) };
        double e = Math.Exp(-1.5);
        AssertAgrees(Plain(new QueueNetwork(station).Abandonment()), 0.25 * e / (1 - (0.25 * e)));
    }

    [Fact]
    public void Engsets_blocking_depends_on_the_means_alone()
    {
        var queue = new QueueNetwork(new Station(TimeLaw.Weibull(1, 1.5))
        {
            Servers = 4,
            Capacity = 4,
            Sources = 10,
            Arrivals = TimeLaw.Gamma(4, 0.5),
        });
        AssertAgreesLn(Plain(queue.Blocking()), Waiting.blockingLn(new MarkovStation(0.25, 1, 4, new(4), 0, new(10))));
    }

    // In D/M/1, an arrival waits longer than t with chance σ exp(−μ (1 − σ) t), where σ = exp(−μ (1 − σ) gap).
    [Fact]
    public void A_rare_quantile_behind_fixed_gaps_is_that_of_the_geometric_law()
    {
        double root = Enumerable.Range(0, 100).Aggregate(0.0, (last, _) => Math.Exp(-2 * (1 - last)));
        var queue = new QueueNetwork(new Station(TimeLaw.Exponential(1)) { Arrivals = TimeLaw.Fixed(2) });
        Estimate quantile = Ladder.Estimate(queue.Wait().Quantile(1 - 1e-6), Untimed with { MaxEvents = 60_000_000 });
        AssertAgrees(quantile, Math.Log(root / 1e-6) / (1 - root));
    }

    [Fact]
    public void A_quantile_at_a_jump_of_the_tail_is_held_by_its_interval()
    {
        var queue = new QueueNetwork(new Station(TimeLaw.Measured([1, 1, 1, 2, 5]))
        {
            Servers = 3,
            Capacity = 3,
            Arrivals = TimeLaw.Exponential(1),
        });
        Estimate quantile = Ladder.Estimate(queue.Response().Quantile(0.7), Untimed with { MaxEvents = 20_000_000 });
        Assert.Equal(RunStatus.Ok, quantile.Status);
        Assert.InRange(2, quantile.Low!.Value, quantile.High!.Value);
    }

    // The response of M/M/1 is exponential, with rate μ − λ.
    [Fact]
    public void The_median_response_is_that_of_the_exponential_law()
    {
        var queue = new QueueNetwork(new Station(TimeLaw.Exponential(1)) { Arrivals = TimeLaw.Exponential(2) });
        AssertAgrees(Plain(queue.Response().Quantile(0.5)), 2 * Math.Log(2));
    }

    // Of services of 0.3 that begin every 0.1, each ends just as the third job after it comes, which takes its place.
    [Fact]
    public void A_place_that_is_freed_at_an_instant_is_taken_at_that_instant()
    {
        var queue = new QueueNetwork(new Station(TimeLaw.Fixed(0.3)) { Capacity = 1, Arrivals = TimeLaw.Fixed(0.1) });
        (double time, double reward) = Walk(queue.Blocking(), 40_000);
        Assert.Equal(2.0 / 3, reward / time, 3);
    }

    [Fact]
    public void A_step_allocates_nothing()
    {
        Model model = new QueueNetwork(new Station(TimeLaw.Lognormal(1, 1))
        {
            Capacity = 20,
            Arrivals = TimeLaw.Exponential(1.2),
        }).Response().LongerThan(30);
        long before = GC.GetAllocatedBytesForCurrentThread();
        Walk(model, 1_000_000);

        // The tables of the stages that were reached take a few kilobytes each.
        Assert.InRange(GC.GetAllocatedBytesForCurrentThread() - before, 0, 200_000);
    }

    [Fact]
    public void A_tail_too_heavy_to_sample_is_never_ok()
    {
        var queue = new QueueNetwork(new Station(TimeLaw.Pareto(1, 2.2)) { Arrivals = TimeLaw.Exponential(5) });
        Estimate wait = MonteCarlo.Estimate(queue.Wait().Mean(), null, Untimed with { MaxEvents = 10_000_000 });
        Assert.Equal(RunStatus.Unreliable, wait.Status);
    }

    // A true rate of 95% falls below 92% of 300 with chance 0.009.
    [LongTheory]
    [InlineData("lognormal")]
    [InlineData("pareto")]
    [InlineData("series")]
    public void The_interval_covers_the_truth(string name)
    {
        const int Seeds = 300;
        static Model Blocking(TimeLaw service, double rate) =>
            new QueueNetwork(new Station(service) { Capacity = 100, Arrivals = TimeLaw.Exponential(1 / rate) })
                .Blocking();
        (Model model, double exactLn) = name switch
        {
            "lognormal" => (
                Blocking(TimeLaw.Lognormal(1, 1), 0.5),
                    GeneralQueue.blockingLn(0.5, ServiceLaw.NewLognormal(1, 1), 100)),
            "pareto" =>
                (Blocking(TimeLaw.Pareto(1, 5), 0.6), GeneralQueue.blockingLn(0.6, ServiceLaw.NewPareto(1, 5), 100)),
            _ => (Series().Response("second").LongerThan(15), -30),
        };
        Estimate[] runs = [.. Enumerable.Range(1, Seeds)
            .Select(seed => Ladder.Estimate(model, Untimed with { Seed = seed, Precision = 0.1 }))];
        double exact = Math.Exp(exactLn);
        int covered = runs.Count(run => Covers(run, exact));
        int sound = runs.Count(run => run.Status == RunStatus.Ok);
        output.WriteLine($"{name}: {covered} of {Seeds} ok and covered, {sound} ok; "
            + $"mean {runs.Average(run => run.Value) / exact:F4}, {runs.Average(run => run.Events):G2} events");
        Assert.InRange(covered, 0.92 * Seeds, Seeds);
    }

    private static QueueNetwork Series() => new(
        new Station(TimeLaw.Exponential(0.5))
        {
            Arrivals = TimeLaw.Exponential(1),
            Next = new Dictionary<string, double> { ["second"] = 1 },
        },
        new Station(TimeLaw.Exponential(1.0 / 3)) { Name = "second" });

    private static Estimate Plain(Model model) => MonteCarlo.Estimate(model, null, Settings);

    private static (double Time, double Reward) Walk(Model model, int steps)
    {
        (Population chain, var random, double time, double reward) =
            (model.CreatePopulation(), new RandomStream(1), 0, 0);
        chain.Reserve(1);
        chain.Start(0);
        for (int step = 0; step < steps; step++)
        {
            Visit visit = chain.StepOne(0, random);
            (time, reward) = (time + visit.Time, reward + visit.Reward);
        }

        return (time, reward);
    }
}
