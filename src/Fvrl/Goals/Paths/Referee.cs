using System.Runtime.CompilerServices;
using Fvrl.Models;

namespace Fvrl.Goals.Paths;

/// <summary>Applies a <see cref="PathRule"/> to one step of one path. Immutable.</summary>
internal sealed class Referee(PathRule rule, Dynamics dynamics)
{
    private readonly Payoff payoff = rule.Payoff;
    private readonly HoldingLaw law = rule.IsTimed ? dynamics.Holding : HoldingLaw.AsGiven;
    private readonly double unit = dynamics.TimeUnit, from = rule.From, to = rule.To;
    private readonly double countsAfter = rule.CountsAfter ?? double.NegativeInfinity;
    private readonly long lastStep = rule.Steps;
    private readonly bool isTimed = rule.IsTimed, isEarned = rule.IsGoalEarned, isSteady = rule.CountsAfter is not null;
    private readonly bool isHazard = rule.IsGoalEarned && dynamics.HasKnownVisits;
    private readonly Ending stopped = rule.MustArrive ? Ending.Never : Ending.Other;

    // With so many mean holding times left, a plain draw will do. A goal's payoff does not need the chance of the stay.
    private readonly double ample = rule.Payoff == Payoff.Goal ? Stay.Unforced : Stay.Ample;

    public bool DrawsTimes => law != HoldingLaw.AsGiven;

    /// <summary>Ends a path that its state decides, before it moves, and returns what it is paid.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public double Decide(ref PathState path, bool isGoal, bool isStop)
    {
        if (path.Steps >= lastStep)
        {
            path.Ending = Ending.Other;
            return payoff == Payoff.Survival ? path.Weight : 0;
        }

        return isGoal && path.Time >= from ? Win(ref path) : isStop ? Stop(ref path) : 0;
    }

    /// <summary>Adds a visit to a path, and returns the time that counts toward a rate, and what is paid.</summary>
    /// <param name="path">The path.</param>
    /// <param name="visit">What the dynamics told of the visit.</param>
    /// <param name="isGoal">Whether it was to a state of the goal, which does not count yet.</param>
    /// <param name="draw">Exponential with mean 1, if times are drawn.</param>
    /// <param name="random">For whatever else is left to chance.</param>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public Visit Add(ref PathState path, Visit visit, bool isGoal, double draw, System.Random random)
    {
        double mean = visit.Time * unit, left = to - path.Time;
        if (isGoal || (isEarned && visit.Reward != 0) || ample * mean > left || visit.Time >= Visit.Forever
            || !Counts(path))
        {
            return AddWithCare(ref path, visit, isGoal, draw, random);
        }

        double length = Stay.Unlimited(law, mean, draw);
        if (length > left)
        {
            path.Ending = Ending.Other;
            return default;
        }

        path.Time += length;
        path.Steps += path.Steps < int.MaxValue && mean > 0 ? 1 : 0;
        double paid = payoff == Payoff.Reward ? visit.Reward : payoff == Payoff.Time ? mean : 0;
        return new Visit(isSteady ? mean : 0, paid * path.Weight);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private bool Counts(in PathState path) => (isTimed ? path.Time : path.Steps) > countsAfter;

    private double Win(ref PathState path)
    {
        path.Ending = Ending.Goal;
        return payoff == Payoff.Goal && Counts(path) ? path.Weight : 0;
    }

    private double Stop(ref PathState path)
    {
        path.Ending = stopped;
        return payoff == Payoff.Miss && Counts(path) ? path.Weight : 0;
    }

    private Visit AddWithCare(ref PathState path, Visit visit, bool isGoal, double draw, System.Random random)
    {
        // 1. A goal that strikes as a Poisson stream competes with the moves, and so shortens the visit.
        double mean = visit.Time * unit, strikes = isEarned && visit.Reward != 0 ? 1 : 0;
        (mean, strikes) = isHazard ? (mean / (1 + visit.Reward), visit.Reward / (1 + visit.Reward)) : (mean, strikes);
        double limit = isGoal ? from - path.Time : to - path.Time;
        if (visit.Time >= Visit.Forever && double.IsInfinity(limit))
        {
            return new Visit(0, Stop(ref path));
        }

        // 2. What the stay is paid is its mean over the holding time, which has less variance than the draw.
        Stay stay = Stay.Draw(law, mean, limit, draw);
        double share = law == HoldingLaw.AsGiven && mean > limit ? limit / mean : stay.Ends;
        double paid = path.Weight * payoff switch
        {
            Payoff.Goal => isGoal ? stay.Outlasts : 0,
            Payoff.Miss or Payoff.Survival => isGoal ? 0 : stay.Outlasts,
            Payoff.Time => share * mean,
            Payoff.TimeInGoal => isGoal ? share * mean : 0,
            Payoff.Reward => share * visit.Reward,
            _ => mean > 0 ? stay.Outlasts * visit.Reward / mean : 0,
        };
        bool counted = Counts(path);
        double won = payoff == Payoff.Goal ? path.Weight * strikes * stay.Ends : 0;
        if (double.IsInfinity(stay.Length) || visit.Time >= Visit.Forever)
        {
            path.Ending = isGoal ? Ending.Goal : Ending.Other;
            return new Visit(0, counted ? paid + won : 0);
        }

        // 3. The path goes on, unless the goal has struck.
        (path.Time, path.Weight) = (path.Time + stay.Length, path.Weight * stay.Weight);
        path.Steps += path.Steps < int.MaxValue && mean > 0 ? 1 : 0;
        path.Ending = strikes == 1 || (strikes > 0 && random.NextDouble() < strikes) ? Ending.Goal : Ending.None;
        if (counted)
        {
            return new Visit(isSteady ? mean : 0, paid + won);
        }

        // Of the stay in which a path comes of age, the rest counts.
        double rest = isTimed ? Math.Max(0, path.Time - countsAfter) : 0;
        return rest > 0 ? new Visit(rest, (paid * rest / mean) + won) : default;
    }
}
