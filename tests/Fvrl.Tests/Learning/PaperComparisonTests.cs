using Fvrl.Learning;
using Fvrl.Models;
using MathNet.Numerics.Statistics;
using Xunit.Abstractions;
using static Fvrl.Tests.Learning.Problems;

namespace Fvrl.Tests.Learning;

/// <summary>
/// FVRL against Monte Carlo learning at the settings of the paper's figures 4 and 6, over 20 seeds and at equal events.
/// Each test prints its rows of the table in docs/guides/reproduce.md, and asserts what the page concludes.
/// The false-alarm rates take the table's shares as the true ones.
/// </summary>
public sealed class PaperComparisonTests(ITestOutputHelper output)
{
    // FVRL ends near the least cost in 48 of its 80 runs, and Monte Carlo in 23. False alarms: under 1e-4.
    [LongFact]
    public void On_the_queue_FVRL_ends_near_the_least_cost_more_often()
    {
        (Outcome Fvrl, Outcome Plain)[] panels =
        [
            Figure4("4(a)", particleError: 1.0, cycleError: 0.2, share: 0.3),
            Figure4("4(b)", particleError: 1.0, cycleError: 0.2, share: 0.5),
            Figure4("4(c)", particleError: 0.2, cycleError: 1.0, share: 0.3),
            Figure4("4(d)", particleError: 0.2, cycleError: 1.0, share: 0.5),
        ];
        int near = panels.Sum(panel => panel.Fvrl.Near);
        Assert.InRange(near, 30, 80);
        Assert.InRange(panels.Sum(panel => panel.Plain.Near), 0, near - 1);
    }

    // The paper's gradient leaves out class 1's share of the arrivals, 1/6, so its step of 1 is one of 6 here.
    // At a true 85%, fewer than 10 of 20 has a chance of 4e-5. The other bounds are as safe if 1 run in 20 differs.
    [LongFact]
    public void On_the_network_FVRL_wins_at_the_papers_step_size()
    {
        (Outcome fvrl, Outcome plain, Outcome exact) = Figure6(stepSize: 6);
        Assert.InRange(fvrl.Optimal, 10, 20);
        Assert.InRange(plain.Optimal, 0, 6);
        Assert.InRange(exact.Optimal, 14, 20);
    }

    [LongFact]
    public void At_a_sixth_of_that_step_even_exact_weights_fall_short()
    {
        (Outcome fvrl, _, Outcome exact) = Figure6(stepSize: 1);
        Assert.InRange(fvrl.Optimal, 0, 6);
        Assert.InRange(exact.Optimal, 0, 6);
    }

    private static IEnumerable<int> Seeds => Enumerable.Range(1, 20);

    private static double WeightEvents(LearningResult result) => result.Path.Average(step => step.WeightEvents!.Value);

    private (Outcome Fvrl, Outcome Plain) Figure4(string panel, double particleError, double cycleError, double share)
    {
        var options =
            new PaperOptions { ParticleError = particleError, CycleError = cycleError, AbsorptionShare = share };
        return Compare(panel, options, (each, seed) => Queue(18, 30).Paper(28.1, each, seed), Queue(18, 30).Excess);
    }

    private (Outcome Fvrl, Outcome Plain, Outcome Exact) Figure6(double stepSize)
    {
        LossNetwork network = TwoClasses(2);
        var options =
            new PaperOptions { Updates = 30, StepSize = stepSize, Decays = true, Particles = 100, Arrivals = 500 };
        (Outcome fvrl, Outcome plain) =
            Compare("6", options, (each, seed) => network.Paper([0.1, 0.1], each, seed), network.Excess);
        LearningResult[] exact = [.. Seeds.Select(seed => network.Paper([0.1, 0.1], options, seed, usesLaw: true))];
        return (fvrl, plain, Report("6 exact", exact, network.Excess));
    }

    private (Outcome Fvrl, Outcome Plain) Compare(
        string panel,
        PaperOptions options,
        Func<PaperOptions, int, LearningResult> learn,
        Func<IReadOnlyList<int>, double> excess)
    {
        LearningResult[] particles = [.. Seeds.Select(seed => learn(options, seed))];
        LearningResult[] plain = [.. Seeds.Zip(particles, (seed, rival) =>
            learn(
                options with { Weights = WeightSource.MonteCarlo, MonteCarloEvents = (long)WeightEvents(rival) },
                seed))];
        Assert.All(
            particles.Zip(plain), pair => Assert.Equal(WeightEvents(pair.First), WeightEvents(pair.Second), 1.0));
        return (Report($"{panel} fv", particles, excess), Report($"{panel} mc", plain, excess));
    }

    private Outcome Report(string name, LearningResult[] results, Func<IReadOnlyList<int>, double> excess)
    {
        double[] excesses = [.. results.Select(result => excess(result.Thresholds))];
        int[] firsts = [.. results.Select(result => result.Thresholds[0]).Order()];
        var outcome = new Outcome(excesses.Count(value => value < 1e-9), excesses.Count(value => value < 0.25));
        output.WriteLine(
            $"{name}: {results.Average(WeightEvents):F0} events a step; first threshold {string.Join(' ', firsts)}; "
            + $"median excess {excesses.Median():P0}; optimal {outcome.Optimal}; within 25% {outcome.Near}");
        return outcome;
    }

    /// <summary>The runs that ended at the optimum, and those within 25% of the least cost.</summary>
    private sealed record Outcome(int Optimal, int Near);
}
