using Fvrl.Estimation;
using Fvrl.Goals.Paths;
using Fvrl.Models;
using Fvrl.Running;
using static System.FormattableString;

namespace Fvrl.Goals;

/// <summary>
/// The pilot of a question about paths. Whole attempts assume nothing, so they are used wherever they are short. Longer
/// ones are cut, and carried on by <see cref="Extrapolation"/>; where that fails they are simulated whole after all.
/// </summary>
internal sealed class RegimeChooser(PathOperand operand, Pilot pilot)
{
    private const int Attempts = 64, Trials = 12;

    // A replication has at least 16 attempts. At the first length that is a usual replication, and at the last a run
    // takes about a minute.
    private const long ShortAttempt = 1 << 15, LongestAttempt = 1 << 21;

    private const long FirstCut = 256, LongestCut = 1 << 18, StepsForEachRung = 32;

    // Attempts of equal length in events are taken to be alike if their ages are within this factor.
    private const double MostSpreadOfAges = 3;

    // The ladder gives up an excursion after some 4e6 events, so nothing slower hides in a rate that it has found. A
    // deadline over 200 times as far is then long past all settling.
    private const double EventsPastSettling = 1e9;

    private const string NeverArrives =
        "Some paths can never reach the goal, so the mean is infinite. Ask for the chance of reaching it, or use the "
        + "exact solver.";

    private readonly PathQuestion question = operand.Question;
    private readonly PathRule rule = operand.Question.Rule;
    private string? failure;

    public OperandPlan Choose()
    {
        // 1. The start may decide the question.
        Dynamics unsurveyed = question.Toward(question.Aim).Dynamics;
        if (Decide(new PlainAttempts(unsurveyed, rule, pilot, 1)) is { } decided)
        {
            return decided;
        }

        // 2. Plain attempts tell the regime.
        Dynamics dynamics = operand.Surveyed(question.Aim, pilot.Meter).Dynamics;
        if (dynamics.PathFacts.IsUnreachable || (dynamics.PathFacts.HasTraps && rule.MustArrive))
        {
            bool isUnreachable = dynamics.PathFacts.IsUnreachable;
            return new() { Doubt = isUnreachable ? "No path leads to it." : NeverArrives, IsUnseen = isUnreachable };
        }

        var attempts = new PlainAttempts(dynamics, rule, pilot, Attempts);
        attempts.RunTo(Math.Min(ShortAttempt, Math.Max(FirstCut, pilot.Meter.Remaining / (16 * Attempts))));
        if (!attempts.HaveEnded && attempts.Share(Ending.Never) == 0)
        {
            if (Extrapolate(attempts, dynamics) is { } extrapolated)
            {
                return extrapolated;
            }

            bool isOutOfReach = double.IsFinite(rule.To)
                && attempts.AgesAt(LongestAttempt, inTime: true) is { Length: Attempts } ages && ages[^1] < rule.To;
            attempts.RunTo(isOutOfReach ? 0 : Math.Min(LongestAttempt, pilot.Meter.Remaining / (4 * Attempts)));
        }

        // 3. Whole attempts, if they end.
        bool isUnseen = attempts.Share(Ending.Goal) == 0;
        return attempts.Share(Ending.Never) > 0 ? new OperandPlan { Doubt = NeverArrives, IsUnseen = isUnseen }
            : !attempts.HaveEnded ? new() { Doubt = TooLong(), IsUnseen = isUnseen && !rule.IsTimed && failure is null }
            : Add(
                new OperandPlan
                {
                    Size = attempts.Size with { Time = double.IsFinite(rule.To) ? rule.To : attempts.Size.Time },
                    IsComplement = question.IsNegated && attempts.Share(Ending.Goal) <= 0.5,
                },
                Role.Whole);
    }

    private OperandPlan? Decide(PlainAttempts start)
    {
        OperandPlan Chance(double value) => new() { Known = question.IsNegated ? 1 - value : value };
        bool hasNoTime = rule.To == 0 && !rule.IsGoalEarned && rule.Payoff != Payoff.RewardRate;
        return start.StartsInGoal ? rule.IsChance ? Chance(1) : new OperandPlan { Known = 0 }
            : hasNoTime ? Chance(0)
            : start.StartsStopped && rule.IsChance ? Chance(0)
            : null;
    }

    private string TooLong() => (rule.IsTimed && double.IsFinite(rule.To)
        ? Extrapolation.Unsettled
        : "Some paths are too long to simulate, and may never arrive: the model ages, or has states "
        + "from which the goal "
            + "is out of reach. Give a deadline, or use the exact solver.") + (failure is null ? "" : $" ({failure})");

    private OperandPlan? Extrapolate(PlainAttempts attempts, Dynamics dynamics)
    {
        // 1. The rates, on paths whose first events do not count.
        Role[] rates = RatesOf(rule.Stop is not null || dynamics.PathFacts.HasTraps);
        if (rates.Length == 0 || CutAt(attempts, FirstCut, isStrict: false) is not { } plan)
        {
            return null;
        }

        foreach (Role role in rates)
        {
            plan = Add(plan, role);
            if ((failure = plan.Ratios[^1].Ladder.Doubt) is not null)
            {
                return null;
            }
        }

        // 2. The cut comes when the start is forgotten, and there has been time to climb every rung.
        RatioPlan[] steady = plan.Ratios;
        long least = steady.Max(each => Math.Max(each.Ladder.WarmUp, StepsForEachRung * each.Ladder.Rungs.Length));
        for (long events = least; events <= LongestCut; events *= 4)
        {
            if (CutAt(attempts, events, isStrict: true) is not { } cut)
            {
                continue;
            }

            // The state at one moment may follow a period for ever, however far off that moment is.
            bool isPastSettling = events * rule.To / cut.Cut!.Value >= EventsPastSettling
                && !Extrapolation.IsInstant(rule) && !steady.Any(each => each.Ladder.TimesRungs);
            cut = cut with
            {
                Ratios = [.. steady.Select(each => each with { Ladder = each.Ladder with { WarmUp = 2 * events } })],
                NeedsCheck = double.IsFinite(rule.To) && !isPastSettling,
            };
            cut = Add(cut, Role.Early);
            bool needsSurvival = rates.Contains(Role.GoalRate) && (!rule.IsChance || rates.Contains(Role.StopRate));
            if (Try(needsSurvival ? Add(cut, Role.Survival) : cut) is { } sound)
            {
                return sound;
            }
        }

        return null;
    }

    private Role[] RatesOf(bool mayStop) => rule.Payoff switch
    {
        Payoff.Goal when !Extrapolation.IsInstant(rule) => mayStop ? [Role.GoalRate, Role.StopRate] : [Role.GoalRate],
        _ when mayStop => [],
        Payoff.Time => [Role.GoalRate],
        Payoff.Reward when !rule.IsTimed => [Role.GoalRate, Role.RewardRate],
        _ => [Role.RewardRate],
    };

    // Null if the attempts are not alike at that age, or if it is too near either end of the time in question.
    private OperandPlan? CutAt(PlainAttempts attempts, long events, bool isStrict)
    {
        (double[] ages, double[] times) =
            (attempts.AgesAt(events, rule.IsTimed), attempts.AgesAt(events, inTime: true));
        if (ages.Length == 0)
        {
            return null;
        }

        // A whole number suits a chain in discrete time, and an even one its halves.
        double age = ages[ages.Length / 2];
        age = age > 100 ? 2 * Math.Ceiling(age / 2) : rule.IsTimed ? age : Math.Ceiling(age);
        bool fits = ages[^1] <= MostSpreadOfAges * ages[0] && 4 * age <= rule.To
            && (Extrapolation.IsInstant(rule) || 4 * rule.From <= age);
        return age > 0 && (fits || !isStrict || !rule.IsTimed)
            ? new() { Cut = age, Size = new(events, times[times.Length / 2]), IsComplement = question.IsNegated }
            : null;
    }

    // The plan, turned to the smaller side, unless a trial shows that the chain has not settled by the cut.
    private OperandPlan? Try(OperandPlan plan)
    {
        if (!plan.NeedsCheck && !question.IsNegated)
        {
            return plan;
        }

        RatioSums[] sums = [.. plan.Ratios.Select(ratio => RatioSums.Of(pilot.Try(
            () => operand.Experiment(plan, ratio.Role).CreateReplicator(ratio.Ladder),
            Trials,
            operand.Experiment(plan, ratio.Role).Groups(ratio.Ladder))))];
        var trial = Extrapolation.Of(question, plan, sums);
        failure = Invariant($"Its rate was still changing after {plan.Size.Steps:N0} events.");
        return plan.NeedsCheck && trial.Mismatch(sums) > Extrapolation.MostMismatch
            ? null
            : plan with { IsComplement = question.IsNegated && trial.Value.Value <= 0.5 };
    }

    private OperandPlan Add(OperandPlan plan, Role role)
    {
        operand.Surveyed(operand.AimOf(plan, role), pilot.Meter);
        LadderPlan ladder = operand.Experiment(plan, role).Plan(pilot);
        return plan with { Ratios = [.. plan.Ratios, new RatioPlan(role, ladder)] };
    }
}
