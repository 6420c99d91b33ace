using Fvrl.Learning.Control;
using Fvrl.Learning.Gradients;
using Fvrl.Running;

namespace Fvrl.Learning.Search;

/// <summary>
/// Measures a candidate's cost by a run of its own. Coupled pairs tell close policies apart far more cheaply, but are
/// noisy when the candidate's costs arise in states that the present policy seldom visits.
/// </summary>
internal sealed class IndependentRun<TState>
{
    private readonly Func<ContrastReplicator<TState>> createReplicator;
    private readonly Rounds<TState>? rounds;

    public IndependentRun(Driver<TState> driver, int[] thresholds, Pilot pilot)
    {
        SplittingPlan<TState> plan = SplittingPilot.Run(driver, CoupledCandidate.Theta(thresholds), pilot);
        rounds = plan.HasSignal ? new Rounds<TState>(plan, pilot) : null;
        createReplicator = () => new CandidateReplicator<TState>(driver, thresholds, plan, [], 0);
    }

    /// <summary>Runs another round, and returns the candidate's reward; or null if it cannot be sampled.</summary>
    public Measured? Measure()
    {
        rounds?.Run(createReplicator, rounds.Replications);
        return rounds?.Cost;
    }

    /// <summary>
    /// Runs another round, and returns the candidate's reward less the present one, as a share of that.
    /// </summary>
    public Measured Compare(Measured present)
    {
        if (present.Value == 0 || Measure() is not { } own)
        {
            return new Measured(0, double.PositiveInfinity);
        }

        double size = Math.Abs(present.Value);
        return new Measured(
            (own.Value - present.Value) / size,
            double.Hypot(own.Error / size, own.Value / size * (present.Error / size)));
    }
}
