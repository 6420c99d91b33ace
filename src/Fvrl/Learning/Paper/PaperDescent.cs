using Fvrl.Learning.Control;
using Fvrl.Learning.Gradients;
using Fvrl.Models;
using Fvrl.Random;
using Fvrl.Running;
using static System.FormattableString;

namespace Fvrl.Learning.Paper;

/// <summary>Where the paper's learner stands between two steps. Plain data.</summary>
internal sealed record PaperState(double[] Theta, long EndedPairs, long TruncatedPairs) : LearnerState;

/// <summary>The steps of the paper's Algorithms 1 and 3.</summary>
internal sealed class PaperDescent<TState>(
    Driver<TState> driver, double[] start, PaperOptions options, StationaryLaw<TState>? law) : LearningLoop<PaperState>
{
    // The paper keeps θ this far from a whole number at both ends.
    private const double Edge = 0.1;

    // Appendix D's formulas need a model made of queues. For others, these chances and the default errors give the
    // N = 100 and T = 500 of the paper's loss network.
    private const double AssumedBlocking = 0.01, AssumedBoundary = 0.05;

    // The paper's ranges for N and T.
    private const double LeastParticles = 50, MostParticles = 500, LeastArrivals = 100, MostArrivals = 5000;

    private readonly (double Low, double High)[] ranges =
        [.. start.Select((value, i) => Range(driver, options, i, value))];

    protected override string SavedName => "PaperDescent`1";

    public override PaperState First => new(start, 0, 0);

    protected override bool EstimatesCost => options.EstimatesCost;

    public override (PaperState, LearningStep) Step(PaperState state, IReadOnlyList<LearningStep> path, Pilot pilot)
    {
        int update = path.Count + 1;
        double growth = Math.Pow(update, options.Growth);
        long pairSteps = (long)Math.Ceiling(options.PairSteps * Math.Max(1, Math.Log(growth)));
        var pairs = new CoupledPairs<TState>(driver, null, pairSteps);
        var step = new LearningStep(path.Count, state.Theta, 0);
        step = options.Weights == WeightSource.Ladder && law is null
            ? MeasureOnLadder(step, state.Theta, pilot)
            : Measure(step, state.Theta, growth, pairs, pilot);

        double size = options.StepSize / (options.Decays ? update : 1), clip = options.Clip ?? double.MaxValue;
        double[] theta = [.. state.Theta.Select((value, i) => step.Gradient is { } gradient
            ? Math.Clamp(
                value - Math.Clamp(driver.Sign * size * gradient[i], -clip, clip), ranges[i].Low, ranges[i].High)
            : value)];
        state = theta.Concat(step.Gradient ?? []).All(double.IsFinite)
            ? new PaperState(theta, state.EndedPairs + pairs.Ended, state.TruncatedPairs + pairs.Truncated)
            : throw new ModelException(
                Invariant($"The gradient or θ overflowed at update {update}. Use a smaller step size, or clip it."));
        return (update < options.Updates ? state : state with { Termination = Diagnose(state, [.. path, step]) }, step);
    }

    public override Answer AnswerOf(PaperState state, IReadOnlyList<LearningStep> path)
    {
        // A threshold is θ + 1, to the nearest whole number.
        int[] thresholds = driver.Admission is null
            ? []
            : [.. state.Theta.Select(value => (int)Math.Floor(value + 1.5))];
        return new Answer(
            state.Theta,
            thresholds,
            () => driver.Admission?.Under(thresholds) ?? driver.Policy.Drive(driver.Simulator, state.Theta));
    }

    private static (double, double) Range(Driver<TState> driver, PaperOptions options, int parameter, double start)
    {
        (double least, double most) = driver.Policy.Range(parameter);
        (double low, double high) = (least, most);
        if (driver.Admission is { } admission)
        {
            high = (admission.MostJobs(parameter) ?? admission.Horizon(parameter, (int)Math.Ceiling(start) + 1)) - 1
                - Edge;
            low = high >= Edge ? Edge : Edge - 1;
        }

        high = Math.Clamp(options.HighestTheta ?? Math.Max(high, options.LowestTheta ?? high), least, most);
        return (Math.Clamp(options.LowestTheta ?? low, least, high), high);
    }

    private LearningStep MeasureOnLadder(LearningStep step, double[] theta, Pilot pilot)
    {
        SplittingPlan<TState> plan = SplittingPilot.Run(driver, theta, pilot);
        if (!plan.HasSignal)
        {
            return step;
        }

        var estimator = new GradientEstimator<TState>(driver, theta, plan, pilot);
        estimator.RunRound();
        return step with { Cost = estimator.Rounds.Cost.Value, Gradient = estimator.Values };
    }

    private LearningStep Measure(
        LearningStep step, double[] theta, double growth, CoupledPairs<TState> pairs, Pilot pilot)
    {
        RandomStream random = pilot.NewStream();
        var weights = new PaperWeights<TState>(driver, theta, random, pilot.Meter);
        if (law is not null)
        {
            weights.FromLaw(law([.. theta]));
        }
        else if (options.Weights == WeightSource.MonteCarlo)
        {
            weights.FromMonteCarlo(options.MonteCarloEvents!.Value);
        }
        else
        {
            (Func<TState, bool> isAbsorbed, double particles, double arrivals) = Size(theta);
            weights.FromFlemingViot(
                isAbsorbed,
                (int)Math.Min(Math.Ceiling(particles * growth), 1e7),
                (long)Math.Min(Math.Ceiling(arrivals * growth), 1e15),
                options.LeastCycles);
        }

        MarginalStates<TState> states = weights.States;
        step = step with { WeightEvents = pilot.Meter.Events };
        return states.Time > 0
            ? step with
            {
                Cost = states.Reward == 0 ? null : states.Reward / states.Time,
                Gradient = states.Gradient(
                pairs, options.Pairs, random, pilot.Meter)
            }
            : step;
    }

    // The absorption set J, the particles N and the arrivals T, by the paper's appendix D.
    private (Func<TState, bool>, double, double) Size(double[] theta)
    {
        Func<TState, bool> isAbsorbed = state => driver.Simulator.Level(state) < options.AbsorptionLevel;
        SizingChances? chances = null;
        if (options.AbsorptionLevel is null && driver.Admission is { } admission)
        {
            int[] thresholds = [.. theta.Select(value => (int)Math.Ceiling(value) + 1)];
            int[] box = [.. thresholds.Select(
                threshold => Math.Max(1, (int)Math.Ceiling((options.AbsorptionShare * threshold) - 1e-9)))];
            chances = admission.Under(thresholds).Process.ChancesFor(AbsorptionSet.Box(box));
            isAbsorbed = state => IsInside(admission, state, box);
        }

        double particles = 1 / ((chances?.Blocking ?? AssumedBlocking) * options.ParticleError * options.ParticleError);
        double arrivals = 1 / ((chances?.Boundary ?? AssumedBoundary) * options.CycleError * options.CycleError);
        return (
            isAbsorbed,
            options.Particles ?? Math.Clamp(particles, LeastParticles, MostParticles),
            options.Arrivals ?? Math.Clamp(arrivals, LeastArrivals, MostArrivals));
    }

    private static bool IsInside(IAdmissionSimulator<TState> admission, TState state, int[] box)
    {
        int jobClass = 0;
        while (jobClass < box.Length && admission.Jobs(state, jobClass) < box[jobClass])
        {
            jobClass++;
        }

        return jobClass == box.Length;
    }

    private static Termination Diagnose(PaperState state, LearningStep[] path)
    {
        int[] lastSignals =
            [.. state.Theta.Select((_, i) => Array.FindLastIndex(path, step => step.Gradient?[i] is < 0 or > 0))];
        string[] truncation = [.. Notes.Truncation((double)state.TruncatedPairs / Math.Max(1, state.EndedPairs))];
        const string Remedy = "Use more particles or events, start lower, clip the steps, or use the default learner.";
        if (lastSignals.Max() < 0)
        {
            return new Termination(
                RunStatus.Unseen,
                [
                    $"No step ever saw a signal, so θ is still the start, and is not an optimum. {Remedy}",
                    .. truncation
                ]);
        }

        int lost = Array.FindIndex(lastSignals, last => last < path.Length / 2);
        string which = lastSignals.Length == 1 ? "θ" : Invariant($"value {lost + 1} of θ");
        return lost >= 0
            ? new Termination(
                RunStatus.Unreliable,
                [$"The second half of the steps saw no signal for {which}, so it is stuck, and not known to be an "
                    + $"optimum. {Remedy}", .. truncation])
            : new Termination(
                RunStatus.Ok,
                [Invariant($"The paper's learner stops after its {path.Length} updates, and does not test whether it ")
                    + "has reached an optimum.", .. truncation]);
    }
}
