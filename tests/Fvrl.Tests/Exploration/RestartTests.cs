using Fvrl.Analytic;
using Fvrl.Exploration;
using Fvrl.Models;
using Fvrl.Running;
using static Fvrl.Tests.Exploration.Checks;

namespace Fvrl.Tests.Exploration;

/// <summary>Each comparison is a false alarm once in 10,000 unless it says otherwise.</summary>
public sealed class RestartTests
{
    private static readonly LevyProcess Brownian = new(-0.5, 1), Levy = new(-1, 1, new(2, 0.25), new(3, 1));

    [Theory]
    [InlineData(4, 20, PassageMethod.Plain)]
    [InlineData(8, 20, PassageMethod.Plain)]
    [InlineData(4, 5, PassageMethod.Tilted)]
    [InlineData(2, 30, PassageMethod.Tilted)] // near 1
    [InlineData(40, 0.01, PassageMethod.Tilted)]
    [InlineData(1500, 50, PassageMethod.Tilted)] // 1e-325
    public void Brownian_restarts_from_the_quasi_stationary_law_pass_at_the_exact_rate(
        double barrier, double time, PassageMethod method) =>
        Run(Brownian, barrier, time, new QuasiStationaryRestart(), method).Chance
            .AssertAgreesLn(Confined.restartLn(Motion.Brownian(-0.5, 1), barrier, time));

    [Theory]
    [InlineData(0.45, 9.5, 30, PassageMethod.Plain)]
    [InlineData(0.2, 6, 100, PassageMethod.Plain)]
    [InlineData(0.45, 200, 2000, PassageMethod.Tilted)]
    [InlineData(0.3, 50, 3, PassageMethod.Tilted)]
    [InlineData(1e-6, 2, 10, PassageMethod.Tilted)]
    [InlineData(1e-6, 9, 10, PassageMethod.Tilted)]
    public void So_do_a_walks(double up, double barrier, double time, PassageMethod method) =>
        Run(new RandomWalk(up), barrier, time, new QuasiStationaryRestart(), method).Chance
            .AssertAgreesLn(Confined.restartLn(Motion.NewWalk(up), barrier, time));

    // The slope of log gain is |drift| / volatility² = 0.5, and it is measured here to 0.001.
    [Fact]
    public void The_gain_grows_exponentially_at_half_the_Cramer_exponent()
    {
        double GainLn(double barrier) =>
            Run(Brownian, barrier, 1000, new QuasiStationaryRestart()).Gain!.Value.Log10 * Math.Log(10);
        Assert.Equal(0.5, (GainLn(120) - GainLn(40)) / 80, 0.005);
    }

    [Theory]
    [InlineData(0.4, 12, 3, 40, PassageMethod.Plain)]
    [InlineData(0.3, 60, 0.5, 400, PassageMethod.Tilted)]
    [InlineData(0.3, 60, 0.5, 20, PassageMethod.Tilted)] // it must start high
    [InlineData(0.3, 60, 8, 100, PassageMethod.Tilted)]
    public void Exponential_restarts_of_a_walk_match_its_forward_equations(
        double up, int barrier, double mean, int steps, PassageMethod method)
    {
        // A start in (k - 1, k) is k steps from the bottom, and barrier + 1 - k from the top.
        double[] start = [.. Enumerable.Range(0, barrier + 2).Select(k =>
            k == 0 || k > barrier
                ? 0
                : (Math.Exp(-(k - 1) / mean) - Math.Exp(-k / mean)) / (1 - Math.Exp(-barrier / mean)))];
        (double[] law, double passed) = (start, 0);
        for (int step = 0; step < steps; step++)
        {
            double[] before = law;
            passed += up * before[barrier];
            law = [.. start.Select((share, k) =>
                k == 0 || k > barrier ? 0 : (up * before[k - 1]) + ((1 - up) * (before[k + 1] + (share * before[1]))))];
        }

        Run(new RandomWalk(up), barrier, steps, new ExponentialRestart(mean), method).Chance.AssertAgreesLn(
            Math.Log(passed));
    }

    [Fact]
    public void The_Levy_example_passes_50_without_tilting()
    {
        PassageResult plain = Explorer.Passage(
            Levy,
            50,
            750,
            new PassageOptions { Restart = new ExponentialRestart(10), Method = PassageMethod.Plain },
            Usual with { Precision = 0.2 });
        Assert.Equal(RunStatus.Ok, plain.Chance.Status);
        Assert.InRange(plain.Gain!.Value.Log10, 41, 43);
    }

    // The precision binds only the chance with restarts, so it is finer here.
    [Fact]
    public void The_chance_without_restarts_is_given_too() => Explorer
        .Passage(Levy, 6, 90, new() { Restart = new ExponentialRestart(2) }, Strict with { Precision = 0.01 })
        .WithoutRestart!.AssertAgreesLn(Passage.everLn(Motion.NewLevy(-1, 1, new(2, 0.25), new(3, 1)), 6));

    [LongFact]
    public void Tilting_agrees_with_plain_restarts_on_the_Levy_example() =>
        AssertMethodsAgree(Levy, 50, 750, new ExponentialRestart(10));

    [Fact]
    public void Tilting_agrees_with_plain_restarts_for_the_other_processes() => Assert.All(
        new BarrierProcess[]
        {
            Levy,
            new GaussianWalk(-1, 1),
            new LevyProcess(-1, 0, new(1, 0.5)),
            new LevyProcess(1, 0, downJumps: new(2, 1)),
        },
        process => AssertMethodsAgree(process, 3, 4, new ExponentialRestart(1)));

    // The distance is mostly the population's bias, of order 1 / particles; noise adds about 0.004 to it.
    [Fact]
    public void A_Fleming_Viot_population_approaches_the_quasi_stationary_law()
    {
        static double Distance(BarrierProcess process, Motion motion, int particles) => Explorer
            .Passage(
                process,
                8,
                50,
                new PassageOptions { Restart = new FlemingViotRestart(particles) },
                Usual with { Replications = 2 + (2000 / particles) })
            .Population.Sum(bin => Math.Abs(bin.Share - Confined.share(motion, 8, bin.From, bin.To))) / 2;
        foreach ((BarrierProcess process, Motion motion) in new (BarrierProcess, Motion)[]
            { (Brownian, Motion.Brownian(-0.5, 1)), (new RandomWalk(0.3), Motion.NewWalk(0.3)) })
        {
            (double few, double many) = (Distance(process, motion, 4), Distance(process, motion, 400));
            Assert.True(many < 0.025 && few > 0.05, $"{few}, {many}");
        }
    }

    // With 150 particles the bias is about 1%.
    [Fact]
    public void A_large_population_passes_as_often_as_quasi_stationary_restarts() => Explorer
        .Passage(Brownian, 3, 5, new() { Restart = new FlemingViotRestart(150) }, Strict with { Precision = 0.015 })
        .Chance.AssertAgreesLn(Confined.restartLn(Motion.Brownian(-0.5, 1), 3, 5), allowance: 0.01);

    [Fact]
    public void A_restart_that_does_not_suit_the_process_is_refused()
    {
        Assert.Throws<ModelException>(() => Run(Levy, 5, 10, new QuasiStationaryRestart()));
        Assert.Throws<ModelException>(() => Run(new RandomWalk(0.4), 1, 10, new QuasiStationaryRestart()));
        Assert.Throws<ModelException>(() => Run(new LevyProcess(-1, 0, new(1, 0.5)), 5, 10, new FlemingViotRestart()));
        Assert.Throws<ModelException>(() => new ExponentialRestart(0));
        Assert.Throws<ModelException>(() => new FlemingViotRestart(1));
    }

    private static void AssertMethodsAgree(BarrierProcess process, double barrier, double time, Restart restart)
    {
        RunSettings finer = Strict with { Precision = Agreement.Precision / Math.Sqrt(2) };
        Estimate By(PassageMethod method) =>
            Explorer.Passage(process, barrier, time, new() { Restart = restart, Method = method }, finer).Chance;
        Agreement.AssertAgree(By(PassageMethod.Plain), By(PassageMethod.Tilted));
    }

    private static PassageResult Run(
        BarrierProcess process,
        double barrier,
        double time,
        Restart restart,
        PassageMethod method = PassageMethod.Tilted) =>
        Explorer.Passage(process, barrier, time, new PassageOptions { Restart = restart, Method = method }, Strict);
}
