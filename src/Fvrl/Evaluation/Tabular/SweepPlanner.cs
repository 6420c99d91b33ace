using Fvrl.Running;
using Fvrl.Statistics;

namespace Fvrl.Evaluation.Tabular;

/// <summary>
/// Sizes the replications from trials on the rewards' magnitudes. The burn-in must outlast the largest value anywhere.
/// The step size must be small enough that a value which comes through many unlikely steps, and so is a product of many
/// noisy factors, does not have a heavy tail.
/// </summary>
internal sealed class SweepPlanner(TabularModel table, EvaluationMethod method, EvaluationOptions options)
{
    private const int Trials = 5, ReplicationsToFit = 48, FewestWhenCramped = 8;
    private const double BiasShare = 1e-5, Smooth = 0.3, Rough = 0.8, LongestSmoothed = 2e7;

    /// <summary>The natural logarithm of the factor by which one sweep shrinks the bias. Negative.</summary>
    public double LogShrinkage(double stepSize) =>
        MathNet.Numerics.SpecialFunctions.Log1p(-stepSize * (1 - table.Discount));

    public double Events(SweepPlan plan) => (double)table.Count * (plan.BurnIn + plan.Averaged);

    public SweepPlan Plan(Pilot pilot)
    {
        LearnedValues learned = new TabularLearner(table, options).Learn(pilot.NewStream(), pilot.Meter);
        double decay = -Math.Log(BiasShare) + 1;
        SweepPlan plan = Sized(new SweepPlan([.. learned.Parameters], [.. learned.Curve], 0.5, 0, 0), decay);
        while (Events(plan) * ReplicationsToFit <= pilot.Meter.Remaining)
        {
            (double[] means, double roughness) = Try(plan, pilot);
            double atStart = means[table.Start], largest = means.Max();

            // A reward may be as many steps away as there are states, and each step shrinks it by the discount.
            double needed = atStart > 0
                ? Math.Log(largest + plan.Values.Max(Math.Abs)) - Math.Log(atStart) - Math.Log(BiasShare)
                : largest > 0 && plan.BurnIn * plan.StepSize < 4 * table.Count ? 4 * decay : decay;
            bool wasTooShort = needed > decay - Math.Log(BiasShare) - 2;
            decay = Math.Max(decay, needed);
            plan = Sized(plan, decay);
            if (wasTooShort)
            {
                continue;
            }

            SweepPlan finer = Sized(plan with { StepSize = plan.StepSize / 4 }, decay);
            if (roughness <= Smooth
                || Events(finer) > Math.Min(LongestSmoothed, pilot.Meter.Remaining / ReplicationsToFit))
            {
                return Fitted(plan with { IsRough = roughness > Rough }, pilot.Meter.Remaining);
            }

            plan = finer;
        }

        return Fitted(plan, pilot.Meter.Remaining);
    }

    /// <summary>The plan whose burn-in shrinks the bias by exp(−decay).</summary>
    public SweepPlan Sized(SweepPlan plan, double decay)
    {
        double burnIn = Math.Ceiling(decay / -LogShrinkage(plan.StepSize));
        return plan with { BurnIn = (long)burnIn, Averaged = (long)Math.Max(burnIn / 4, 64 / plan.StepSize) };
    }

    // Under a small budget a wide interval is better than none.
    private SweepPlan Fitted(SweepPlan plan, long events)
    {
        double share = Math.Min(1, events / (Events(plan) * FewestWhenCramped));
        return plan with
        {
            BurnIn = Math.Max(1, (long)(plan.BurnIn * share)),
            Averaged = Math.Max(1, (long)(plan.Averaged * share)),
            IsCramped = Events(plan) * ReplicationsToFit > events,
        };
    }

    // Each state's mean, and the largest relative deviation in any state that is not far below the start.
    private (double[] Means, double Roughness) Try(SweepPlan plan, Pilot pilot)
    {
        SweepPlan fromZero = plan with { Values = new double[table.Count] };
        List<Replication> trials = pilot.Try(
            () => new Sweeps(table, method, options.Clamp, fromZero) { TakesMagnitudes = true }.Replicate, Trials);
        IEnumerable<int> states = Enumerable.Range(0, table.Count);
        double[] means = [.. states.Select(state => trials.Average(trial => trial.Details![state]))];
        double variance = states
            .Where(state => means[state] > means[table.Start] / 10)
            .Select(
                state => trials.Sum(trial => Math.Pow((trial.Details![state] / means[state]) - 1, 2)) / (Trials - 1))
            .DefaultIfEmpty()
            .Max();
        return (means, Math.Sqrt(variance));
    }
}
