using Fvrl.Learning.Control;
using Fvrl.Learning.Paper;
using Fvrl.Models;
using Fvrl.Running;

namespace Fvrl.Learning;

/// <summary>The stationary law of a simulator's steps under a θ: its states, with their probabilities.</summary>
/// <typeparam name="TState">The simulator's state.</typeparam>
public delegate IEnumerable<(TState State, double Probability)> StationaryLaw<TState>(IReadOnlyList<double> theta);

/// <summary>
/// FVRL as published: Algorithms 1 and 3 of Mastropietro, Ayesta, Jonckheere and Majewski, Queueing Systems 109(3),
/// 2025, with the paper's Monte Carlo benchmark. It makes a fixed number of updates θ ← θ − α ∇g, and then estimates
/// the cost of where it ended. The gradient spans many orders of magnitude, so α must suit the model;
/// <see cref="Learner"/> needs no such choice.
/// </summary>
public static class PaperLearner
{
    /// <summary>
    /// Runs the learner from a start. For thresholds, the policy is a <see cref="ThresholdPolicy{TState}"/>.
    /// </summary>
    /// <param name="simulator">What is controlled.</param>
    /// <param name="policy">The family of policies.</param>
    /// <param name="start">The first θ. The paper starts 1.9 under the threshold K.</param>
    /// <param name="options">The schedule and the sample sizes.</param>
    /// <param name="settings">The seed and budgets of the whole run, and the precision of the last estimate.</param>
    /// <param name="law">For comparison, the exact weights, in place of estimated ones.</param>
    /// <exception cref="ModelException">
    /// The start does not fit the policy, or the simulator or the policy broke its contract.
    /// </exception>
    public static LearningResult Learn<TState>(
        IControlledSimulator<TState> simulator,
        IPolicy<TState> policy,
        IReadOnlyList<double> start,
        PaperOptions? options = null,
        RunSettings? settings = null,
        StationaryLaw<TState>? law = null)
    {
        double[] theta = Policies.Check(simulator, policy, start);
        (options ??= new PaperOptions()).Validate();
        (settings ??= new RunSettings()).Validate();
        var driver = new Driver<TState>(simulator, policy);

        // A start whose cost overflows is refused here, before anything runs.
        _ = driver.Admission?.Under([.. theta.Select(value => (int)Math.Ceiling(value) + 1)]);
        bool needsMatch = law is null && options is { Weights: WeightSource.MonteCarlo, MonteCarloEvents: null };
        if ((needsMatch || (law is null && options.Weights == WeightSource.FlemingViot))
            && driver.Admission is null && options.AbsorptionLevel is null)
        {
            throw new ArgumentException(
                "A policy without thresholds needs an AbsorptionLevel for its Fleming-Viot system.", nameof(options));
        }

        string[] causes = ControlContract.Check(driver, theta);
        if (needsMatch)
        {
            var whole = new RunLoop(settings);
            var rival =
                new PaperDescent<TState>(driver, theta, options with { Weights = WeightSource.FlemingViot }, null);
            (PaperState last, List<LearningStep> path, _) =
                rival.TakeSteps(settings with { MaxTime = settings.MaxTime / 2 }, null);
            options =
                options with { MonteCarloEvents = (long)Math.Ceiling(path.Average(step => step.WeightEvents) ?? 1) };
            settings = whole.Remainder(0) with { Checkpoint = last.Termination is null ? null : settings.Checkpoint };
        }

        return new PaperDescent<TState>(driver, theta, options, law).Run(settings, options.Steps).After(causes);
    }
}
