using Fvrl.Models;
using Fvrl.Running;
using Fvrl.Statistics;
using MathNet.Numerics.Statistics;
using static Fvrl.Estimation.LadderReplicator;

namespace Fvrl.Estimation;

/// <summary>
/// Sizes a ladder from trial replications: it shares the events between the ground and the rungs so that the work is
/// least, and makes a replication large enough to be near normal.
/// </summary>
internal static class Calibration
{
    private const int Trials = 16, MostRounds = 3;

    // The relative variance wanted of one replication. Its deviation of 0.22 leaves room below the diagnostics' limit.
    public const double WantedVariance = 0.05;

    /// <summary>The fewest events that repay a replication's overhead.</summary>
    public static double LeastEvents(Model model) =>
        model.CreatePopulation().IsVectorised ? 2e6 : Math.Max(5e4, model.Process.EventsOfFewMilliseconds);

    /// <summary>The most events in one replication that leave room for enough of them.</summary>
    public static double MostEvents(long eventsLeft) => Math.Min(eventsLeft / 40.0, 4e9);

    /// <summary>Tries a plan once, if it has rungs and the budget allows, and resizes it.</summary>
    /// <param name="model">The model, with the plan's level.</param>
    /// <param name="plan">The plan.</param>
    /// <param name="pilot">The run's pilot.</param>
    /// <param name="hasEarned">Whether the climb that made the plan met any reward.</param>
    public static PlanTrial Try(Model model, LadderPlan plan, Pilot pilot, bool hasEarned)
    {
        double least = LeastEvents(model);
        if (plan.Rungs.Length == 0)
        {
            plan = plan.WithGround(Math.Max(least, 16.0 * plan.WarmUp));
        }

        if (plan.Doubt is not null || plan.Rungs.Length == 0 || Trials * plan.Events() > pilot.Meter.Remaining / 4)
        {
            return new PlanTrial(model, plan, hasEarned, hasEarned ? 0 : double.PositiveInfinity);
        }

        List<Replication> trials =
            pilot.Try(() => new LadderReplicator(model, plan).Run, Trials, Lockstep.Groups(model, plan));
        if (trials.Any(trial => trial.Details![Abandoned] > 0))
        {
            LadderPlan trapped = new LadderPlan { WarmUp = plan.WarmUp, Doubt = RungFinder.Trapped }.WithGround(0);
            return new PlanTrial(model, trapped, IsSettled: true, 0);
        }

        var tally = new Tally();
        trials.ForEach(tally.Add);
        (LadderPlan resized, bool isSettled, double work) = Resize(plan, trials, least);
        return new PlanTrial(model, resized, isSettled, work).Having(tally);
    }

    /// <summary>Goes on trying until the size is settled, and fits it to the budget.</summary>
    public static LadderPlan Finish(PlanTrial trial, Pilot pilot)
    {
        trial = trial with { Plan = trial.Plan with { RareDraws = trial.Probe?.Invoke() } };
        for (int round = 1; round < MostRounds && !trial.IsSettled && trial.Plan.RareDraws?.Objection() is null
            && Trials * trial.Plan.Events() <= 1e9; round++)
        {
            trial = Try(trial.Model, trial.Plan, pilot, hasEarned: false);
        }

        return trial.Plan.Within(MostEvents(pilot.Meter.Remaining)) with { Work = trial.IsSettled ? trial.Work : 0 };
    }

    private static (LadderPlan Plan, bool IsSettled, double Work) Resize(
        LadderPlan plan, List<Replication> trials, double leastEvents)
    {
        double groundEvents = (double)plan.Chains * plan.Steps;
        double rungEvents =
            Math.Max(1, trials.Average(trial => trial.Events) - groundEvents - ((double)plan.Chains * plan.WarmUp));
        plan = plan with { RungEvents = rungEvents };
        if (trials.Any(trial => trial.Numerator == 0 || trial.Denominator == 0))
        {
            double growth = trials.All(trial => trial.Numerator == 0) ? 4 : 16;
            return (plan.Scaled(growth, growth), false, double.PositiveInfinity);
        }

        // The variance of a logarithm is the relative variance while that is small, and keeps falling as 1/N when it is
        // not.
        WideDouble[] values =
            [.. trials.Select(trial => new WideDouble(trial.Numerator / trial.Denominator, trial.Exponent))];
        double variance = Math.Max(1e-12, values.Select(value => value.Log).Variance());
        double ground = Math.Clamp(GroundVariance(trials, values), 1e-4 * variance, variance);
        double rungs = Math.Max(variance - ground, 0.2 * variance);

        // Events in proportion to the square root of variance × events give the least work (Cauchy-Schwarz).
        double groundRoot = Math.Sqrt(ground * groundEvents),
            rungRoot = Math.Sqrt(rungs * rungEvents),
            root = groundRoot + rungRoot;
        double events = Math.Max(leastEvents, root * root / WantedVariance);
        LadderPlan resized = plan.Scaled(
            events * groundRoot / root / groundEvents, Math.Max(0.5, events * rungRoot / root / rungEvents));

        // A large step can be taken on trust only if the rungs' errors are independent, as they are with a good level.
        bool isSettled = variance < 3 * WantedVariance || variance < 2.5 * SumOfRungVariances(plan, trials);
        return (resized, isSettled, root * root);
    }

    private static double GroundVariance(List<Replication> trials, WideDouble[] values)
    {
        WideDouble mean = values.Aggregate((sum, value) => sum + value) * (1.0 / values.Length);
        double[] direct = [.. trials.Select(
            trial => trial.Details![GroundReward] is not 0 and var rate ? new WideDouble(rate).Over(mean) : 0)];
        double[] fluxes = [.. trials.Select(trial => trial.Details![Reached(0)] * Math.Exp(trial.Details[LogFlux(0)]))];
        double perFlux = (1 - direct.Average()) / fluxes.Average();
        double variance = direct.Zip(fluxes, (own, flux) => own + (flux * perFlux)).Variance();
        return double.IsFinite(variance) ? variance : double.MaxValue;
    }

    private static double SumOfRungVariances(LadderPlan plan, List<Replication> trials) =>
        trials.Any(trial => trial.Details![Reached(plan.Rungs.Length - 1)] == 0)
            ? 0
            : Enumerable.Range(0, plan.Rungs.Length).Sum(rung => trials
                .Select(trial => trial.Details![LogFlux(rung)] - (rung > 0 ? trial.Details[LogFlux(rung - 1)] : 0))
                .Variance());
}
