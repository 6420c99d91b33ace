using Fvrl.Models;

namespace Fvrl.Goals.Paths;

/// <summary>What a path is paid for.</summary>
internal enum Payoff
{
    /// <summary>1 for reaching the goal.</summary>
    Goal,

    /// <summary>1 for ending in any other way.</summary>
    Miss,

    /// <summary>1 for being undecided at the deadline, or at the last step.</summary>
    Survival,

    /// <summary>The time that it lasts.</summary>
    Time,

    /// <summary>The time that it spends in the goal.</summary>
    TimeInGoal,

    /// <summary>All that it earns.</summary>
    Reward,

    /// <summary>The rate at which it earns at the deadline.</summary>
    RewardRate,
}

/// <summary>When a path from the start ends, and what it is paid. Times are on the user's clock.</summary>
internal sealed record PathRule(Payoff Payoff)
{
    /// <summary>Positive in the goal's states.</summary>
    public Level? Goal { get; init; }

    /// <summary>
    /// Whether the goal is the first thing earned. Where visits are known, a reward is the mean number of such events
    /// in the visit, and they come as a Poisson stream.
    /// </summary>
    public bool IsGoalEarned { get; init; }

    /// <summary>Positive in the states that end a path, unless the goal does so first.</summary>
    public Level? Stop { get; init; }

    /// <summary>The time from which the goal counts.</summary>
    public double From { get; init; }

    /// <summary>The transitions before which it does not.</summary>
    public int FromStep { get; init; }

    /// <summary>The deadline.</summary>
    public double To { get; init; } = double.PositiveInfinity;

    /// <summary>The transitions after which a path is cut off.</summary>
    public long Steps { get; init; } = long.MaxValue;

    /// <summary>
    /// Set where a long-run rate is wanted, and not a mean over attempts: each path counts only once it is older than
    /// this, in time if <see cref="IsTimed"/> and else in transitions.
    /// </summary>
    public double? CountsAfter { get; init; }

    /// <summary>Whether true holding times are drawn. Otherwise their means do.</summary>
    public bool IsTimed { get; init; }

    public bool IsChance => Payoff is Payoff.Goal or Payoff.Miss or Payoff.Survival;

    /// <summary>
    /// Whether nothing rare can matter to it. Survival to a cut is common, or no plain attempt would have shown that a
    /// cut is needed; and so is the time until then.
    /// </summary>
    public bool IsCommon => Payoff == Payoff.Survival || (Payoff == Payoff.Time && Steps < long.MaxValue);

    /// <summary>Whether it asks for a total until the goal, which is infinite if a path may never get there.</summary>
    public bool MustArrive => !IsTimed && CountsAfter is null && Payoff is Payoff.Time or Payoff.Reward;

    /// <summary>The last time at which the rule changes, or 0.</summary>
    public double Horizon => double.IsFinite(To) ? To : double.IsFinite(From) ? From : 0;
}
