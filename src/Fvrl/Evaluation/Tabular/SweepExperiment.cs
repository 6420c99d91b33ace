using Fvrl.Running;
using Fvrl.Statistics;
using static System.FormattableString;

namespace Fvrl.Evaluation.Tabular;

/// <summary>The value of a table's start state, from independent runs of <see cref="Sweeps"/>.</summary>
internal sealed class SweepExperiment : Experiment<SweepPlan>
{
    private readonly TabularModel table;
    private readonly EvaluationMethod method;
    private readonly SweepPlanner planner;
    private readonly double clamp, precision;

    public SweepExperiment(TabularModel table, EvaluationOptions options, double precision)
    {
        EvaluationLimits.CheckWork(table.Count, table.Discount);
        (this.table, method, clamp, this.precision) = (table, table.Choose(options.Method), options.Clamp, precision);
        planner = new SweepPlanner(table, method, options);
    }

    public override string SavedName => "SweepExperiment";

    // For a listed chain, Examine objects to any undrawn transition that matters. If there is none, replications that
    // all agree are exact, and not merely unlucky.
    public override bool MayBeConstant => table.Chain is not null;

    public override string UnseenAdvice => "No reward reached the start state.";

    public override SweepPlan Plan(Pilot pilot) => planner.Plan(pilot);

    public override Replicator CreateReplicator(SweepPlan plan) => new Sweeps(table, method, clamp, plan).Replicate;

    /// <summary>
    /// The burn-in leaves a share q of the largest error at the outset, and the distance that the values have moved is
    /// at least 1 − q of that error. It is doubled for noise. Rounding stalls an update that is small enough, and adds
    /// a little.
    /// </summary>
    public override double Allowance(SweepPlan plan, Tally tally)
    {
        double moved =
            plan.Values.Select((value, state) => Math.Abs((tally.Details[state] / tally.Count) - value)).Max();
        double shrinkage = planner.LogShrinkage(plan.StepSize), left = Math.Exp(plan.BurnIn * shrinkage);
        return (2 * moved * left / (1 - left)) + (1e-15 * Math.Abs(tally.Unscale(tally.Ratio)) / -shrinkage);
    }

    public override Doubt? Examine(SweepPlan plan, Tally tally, double halfWidth)
    {
        double draws = (double)tally.Count * plan.Averaged;
        double fewestRare = draws
            * table.RareProbabilities.Where(chance => chance > 0).DefaultIfEmpty(double.MaxValue).Min();
        if (method == EvaluationMethod.TemporalDifference && fewestRare < RareStepDoubts.Enough)
        {
            return RareStepDoubts.TooFewRareSteps(fewestRare, tally);
        }

        if (FindUndrawnTransition(tally, draws, halfWidth) is { } undrawn)
        {
            return undrawn;
        }

        if (plan.IsRough)
        {
            return new Doubt(
                "The value comes through steps that are seldom drawn, so replications have a heavy tail. "
                + (method == EvaluationMethod.TemporalDifference
                    ? "Use the method reasa."
                    : "Mark unlikely steps as rare, or raise the budget."),
                IsLasting: true);
        }

        return tally.Hits == 0 ? new Doubt("Its value is 0 if no rarer reward exists.", IsLasting: true)
            : IsTooShort(plan, tally)
            ? new Doubt("The start-up bias may outweigh the noise. Raise the budget.", IsLasting: true)
            : null;
    }

    public override SweepPlan? Refine(SweepPlan plan, Tally tally, long eventsLeft)
    {
        SweepPlan longer = planner.Sized(plan, -2 * plan.BurnIn * planner.LogShrinkage(plan.StepSize));
        return IsTooShort(plan, tally) && planner.Events(longer) * tally.Count < eventsLeft ? longer : null;
    }

    public ValueEstimate Conclude(Outcome<SweepPlan> outcome)
    {
        (Estimate estimate, SweepPlan? plan, Tally tally) = outcome;
        if (plan is null || tally.Count == 0)
        {
            return new ValueEstimate(estimate, method) { Curve = plan?.Curve ?? [] };
        }

        if (tally.Details[^1] == 0 && table.RareProbabilities.Any(chance => chance > 0))
        {
            return new ValueEstimate(RareStepDoubts.Unseen(estimate), method) { Curve = plan.Curve };
        }

        double allowance = Allowance(plan, tally);
        double? error = estimate.StandardError is { } noise ? double.Hypot(noise, allowance) : null;
        estimate = estimate with
        {
            StandardError = error,
            RelativeError = estimate.Value is { } value && value != 0 ? error / Math.Abs(value) : null,
            Plan = new Dictionary<string, double>
            {
                ["sweep_step_size"] = plan.StepSize,
                ["burn_in_sweeps"] = plan.BurnIn,
                ["averaged_sweeps"] = plan.Averaged,
            },
        };
        double[] means = [.. tally.Details.Select(sum => sum / tally.Count)];
        return new ValueEstimate(estimate, method)
        {
            Values = means[..table.Count],
            Rates = means[table.Count..^1],
            BiasAllowance = allowance,
            Curve = plan.Curve,
        };
    }

    // Where rewards cancel, the value is far below the magnitudes that the plan was made for.
    private bool IsTooShort(SweepPlan plan, Tally tally)
    {
        double wanted = tally.Unscale(Math.Max(precision * Math.Abs(tally.Ratio), tally.StandardError));
        return !plan.IsCramped && plan.BurnIn * planner.LogShrinkage(plan.StepSize) > -700
            && Allowance(plan, tally) > wanted / 4;
    }

    // A sample cannot show a transition that it has hardly drawn, but a listed chain knows how far one could move the
    // value.
    private Doubt? FindUndrawnTransition(Tally tally, double draws, double halfWidth)
    {
        if (table.Chain is not { } chain || method == EvaluationMethod.Asa)
        {
            return null;
        }

        for (int row = 0; row < 2 * table.Count; row++)
        {
            (int state, bool isRare) = (row / 2, row % 2 == 1);
            double rare = table.RareProbabilities[state], truth = isRare ? rare : 1 - rare, effect = 0;
            double drawn = method == EvaluationMethod.Reasa && rare > 0
                ? ReasaSampler.LeastChance(rare, isRare)
                : truth;
            foreach (RareEventChain.Edge edge in chain.Edges(state, isRare))
            {
                double expected = draws * drawn * edge.Probability;
                double surprise = edge.Reward
                    + (((table.Discount * tally.Details[edge.To]) - tally.Details[state]) / tally.Count);
                effect += expected < RareStepDoubts.Enough ? truth * edge.Probability * Math.Abs(surprise) : 0;
                if (effect > (1 - table.Discount) * halfWidth / 4)
                {
                    return RareStepDoubts.Doubt(
                        Invariant(
                            $"The transition from \"{chain.States[state]}\" to \"{chain.States[edge.To]}\", with ")
                            + Invariant($"probability {edge.Probability:G3}, ")
                        + "was drawn too seldom for what it may add to the value. Use the method asa, which tilts "
                        + "every transition.",
                        expected,
                        tally);
                }
            }
        }

        return null;
    }
}
