using Fvrl.Learning.Control;
using Fvrl.Random;
using Fvrl.Running;

namespace Fvrl.Learning.Gradients;

/// <summary>A round as a checkpoint keeps it: its rate of pairs, its unit, and each replication's totals.</summary>
internal sealed record GradientRound(double Rate, double Unit, double[][] Sums);

/// <summary>
/// The policy gradient theorem, sampled: ∇g = Σₓ p(x) Σₐ ∇π(a | x) Q(x, a). The ∇π sum to 0, so each action's Q may be
/// measured against action 0's.
/// </summary>
internal sealed class GradientEstimator<TState>(
    Driver<TState> driver, double[] theta, SplittingPlan<TState> plan, Pilot pilot)
{
    private const double MostRate = 64;

    // The pairs at each visit with a gradient. The first round finds out how many such visits there are.
    private double rate = 0.25;

    public Rounds<TState> Rounds { get; } = new(plan, pilot);

    /// <summary>One for each parameter.</summary>
    public ContrastTally[] Tallies { get; } = [.. theta.Select(_ => new ContrastTally())];

    public double[] Values => [.. Tallies.Select(each => each.Absolute().Value * plan.Unit)];

    public GradientRound RunRound(long most = long.MaxValue)
    {
        ReplicationTotals[] replications = Rounds.Run(
            () => new GradientReplicator(driver, theta, plan, rate, Rounds.PairEvents), Rounds.Replications, most);
        var round = new GradientRound(rate, plan.Unit, [.. replications.Select(totals => totals.Sums)]);
        Count(replications);
        return round;
    }

    /// <summary>Counts a saved round, which may have had another plan.</summary>
    public void Add(GradientRound round)
    {
        ReplicationTotals[] replications =
            [.. round.Sums.Select(sums => new ReplicationTotals(sums).Scaled(round.Unit / plan.Unit))];
        Rounds.Add(replications);
        rate = round.Rate;
        Count(replications);
    }

    private void Count(ReplicationTotals[] replications)
    {
        foreach (ReplicationTotals totals in replications)
        {
            for (int parameter = 0; parameter < theta.Length; parameter++)
            {
                Tallies[parameter].Add(totals, parameter, rate);
            }
        }

        double spent = replications.Average(totals => totals.PairEvents(0));
        rate = Math.Min(MostRate, rate * Rounds.PairEvents / Math.Max(1, spent));
    }

    // One pair serves every parameter, so all pairs are counted toward contrast 0.
    private sealed class GradientReplicator(
        Driver<TState> driver, double[] theta, SplittingPlan<TState> plan, double rate, double events)
        : ContrastReplicator<TState>(driver, theta, plan, theta.Length, events)
    {
        private readonly double[] followed = theta, slope = new double[theta.Length];

        protected override void Arrive(TState state, int tier, RandomStream random, EventMeter meter)
        {
            for (int action = 1; action < Driver.Actions; action++)
            {
                if (!Driver.Slope(state, action, followed, slope))
                {
                    continue;
                }

                for ((int due, double weight) = Due(0, rate, random); due > 0; due--)
                {
                    (double reward, double time) =
                        Compare(0, (state, tier), action, new Continuation(followed), random, meter);
                    for (int parameter = 0; parameter < slope.Length; parameter++)
                    {
                        Totals.RewardChange(parameter) += slope[parameter] * reward * weight;
                        Totals.TimeChange(parameter) += slope[parameter] * time * weight;
                    }
                }
            }
        }
    }
}
