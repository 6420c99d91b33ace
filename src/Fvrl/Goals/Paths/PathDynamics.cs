using Fvrl.Models;

namespace Fvrl.Goals.Paths;

/// <summary>How long an attempt usually is.</summary>
/// <param name="Steps">In events.</param>
/// <param name="Time">On the user's clock.</param>
internal readonly record struct AttemptSize(long Steps, double Time);

/// <summary>
/// Paths from the start, one after another, as a process with a long-run ratio. Each attempt counts as one unit of
/// time, so the ratio is what one is paid on average. If the rule has <see cref="PathRule.CountsAfter"/>, the time is
/// the paths' own, and the ratio is a rate.
/// </summary>
/// <param name="dynamics">How the paths move.</param>
/// <param name="rule">When they end, and what they are paid.</param>
/// <param name="size">An attempt, or for a rate the part of one that does not count.</param>
internal sealed class PathDynamics(Dynamics dynamics, PathRule rule, AttemptSize size) : Dynamics
{
    public PathRule Rule => rule;

    public Level? Traps => dynamics.PathFacts.Traps;

    public Referee Referee { get; } = new(rule, dynamics);

    public override bool IsNonNegative =>
        rule.Payoff is not (Payoff.Reward or Payoff.RewardRate) || dynamics.IsNonNegative;

    public override double? LargestRewardRate =>
        dynamics.LargestRewardRate == 0 && (rule.IsGoalEarned || rule.Payoff is Payoff.Reward or Payoff.RewardRate)
        && rule.Payoff is not (Payoff.Miss or Payoff.Survival or Payoff.Time)
            ? 0
            : null;

    public override double SlowestSteps => IsSteady ? Math.Max(dynamics.SlowestSteps, size.Steps / 2.0) : 0;

    public override long? AttemptSteps => IsSteady ? null : size.Steps;

    public override int ClockNumbers => !IsSteady && rule.Horizon > 0 ? Paths.ClockNumbers.Names.Length : 0;

    public override bool DrawsFromStream => dynamics.DrawsFromStream;

    public override bool HasUnboundedNumbers => dynamics.HasUnboundedNumbers;

    public override string? ExactAdvice => dynamics.ExactAdvice;

    private bool IsSteady => rule.CountsAfter is not null;

    private int InnerNumbers => dynamics.CreatePopulation(Level.None).Observables;

    public override string ObservableName(int index) =>
        index - InnerNumbers is >= 0 and var own ? Paths.ClockNumbers.Names[own] : dynamics.ObservableName(index);

    public override Population CreatePopulation(Level level) =>
        new PathPopulation(this, dynamics.CreatePopulation(Level.None), level == Level.None ? new FlatLevel() : level);

    public override string? Objection(long events, double halfWidth) => Objection(events, halfWidth, climbs: true);

    public override string? PlainObjection(long events, double halfWidth) =>
        Objection(events, halfWidth, climbs: false);

    /// <summary>The question that poses these paths.</summary>
    public static Question Posed(PathRule rule, AttemptSize size) => new Posing(rule, size);

    // The dynamics judge a half-width for each unit of their time.
    private string? Objection(long events, double halfWidth, bool climbs)
    {
        double perTime = dynamics.TimeUnit * halfWidth / (IsSteady || rule.Payoff == Payoff.RewardRate ? 1 : size.Time);
        return rule.IsCommon ? null
            : double.IsFinite(rule.To) ? dynamics.PassingObjection(events, perTime, climbs)
            : climbs ? dynamics.Objection(events, perTime)
            : dynamics.PlainObjection(events, perTime);
    }

    private sealed class Posing(PathRule rule, AttemptSize size) : Question
    {
        public override Dynamics Pose(Dynamics dynamics) => new PathDynamics(dynamics, rule, size);
    }

    private sealed class FlatLevel : Level
    {
        public override LevelEvaluator CreateEvaluator() => new Evaluator();

        private sealed class Evaluator : LevelEvaluator
        {
            public override void Evaluate(Population states, int start, int count, Span<float> levels) =>
                levels[..count].Clear();
        }
    }
}
