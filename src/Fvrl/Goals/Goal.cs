using Fvrl.Goals;
using Fvrl.Goals.Paths;

namespace Fvrl.Models;

/// <summary>
/// Something that a system may come to from its start. Each method gives a model whose estimate is the answer, for the
/// ladder or plain Monte Carlo. Immutable, and safe to share between threads.
/// </summary>
/// <remarks>
/// A deadline needs true times. A simulator's durations must then be drawn, unless it says that they are the means of
/// exponential times: see <see cref="ISimulator{TState}.DurationsAreMeans"/>.
/// </remarks>
public sealed class Goal
{
    private readonly Model model;
    private readonly PathRule rule;

    internal Goal(Model model, PathRule rule) => (this.model, this.rule) = (Horizon.Plain(model), rule);

    /// <summary>The states of a simulator in which a condition holds.</summary>
    public static Goal Of<TState>(ISimulator<TState> simulator, Func<TState, bool> isReached) =>
        new(Model.From(simulator), new PathRule(Payoff.Goal) { Goal = new Condition<TState>(isReached) });

    /// <summary>The same, for a race: a path that comes to a stop first has missed the goal.</summary>
    public static Goal Of<TState>(
        ISimulator<TState> simulator, Func<TState, bool> isReached, Func<TState, bool> isStop) =>
        new(
            Model.From(simulator),
            new PathRule(
                Payoff.Goal)
            { Goal = new Condition<TState>(isReached), Stop = new Condition<TState>(isStop) });

    /// <summary>
    /// The end of the first step that earns anything. With the <c>Blocking()</c> of a built-in family, it is the first
    /// job that is lost.
    /// </summary>
    /// <exception cref="ArgumentException">The model already asks something other than a long-run reward.</exception>
    public static Goal FirstReward(Model model) => new(model, new PathRule(Payoff.Goal) { IsGoalEarned = true });

    /// <summary>The chance of ever reaching the goal, before any stop.</summary>
    public Model Chance() => Ask(rule);

    /// <summary>The chance of reaching it by a deadline, before any stop.</summary>
    /// <param name="deadline">Finite, and at least 0.</param>
    public Model Within(double deadline) => Ask(rule with { To = Horizon.Check(deadline), IsTimed = true });

    /// <summary>The mean time until it is reached.</summary>
    /// <exception cref="InvalidOperationException">The goal has a stop, so some paths may never reach it.</exception>
    public Model MeanTime() => Ask(Total(Payoff.Time));

    /// <summary>The mean reward until it is reached.</summary>
    /// <exception cref="InvalidOperationException">The goal has a stop, or is itself the first reward.</exception>
    public Model MeanReward() => rule.IsGoalEarned
        ? throw new InvalidOperationException("Nothing is earned before the first reward.")
        : Ask(Total(Payoff.Reward));

    private PathRule Total(Payoff payoff) => rule.Stop is null
        ? rule with { Payoff = payoff }
        : throw new InvalidOperationException(
            "A path that stops never reaches the goal, so the mean is infinite. Make the stop a part of the goal.");

    // The model's level leads to the goal, and says nothing of the way to a stop.
    private Model Ask(PathRule asked) =>
        new PathQuestion(asked, aim => aim == Aim.Stop ? model.With(Level.None) : model).ToModel();

    private sealed class Condition<TState>(Func<TState, bool> holds) : Level
    {
        private readonly Func<TState, bool> holds = holds ?? throw new ArgumentNullException(nameof(holds));

        public override LevelEvaluator CreateEvaluator() => new Evaluator(holds);

        private sealed class Evaluator(Func<TState, bool> holds) : LevelEvaluator
        {
            public override void Evaluate(Population states, int start, int count, Span<float> levels)
            {
                ReadOnlySpan<TState> own = ((SimulatorPopulation<TState>)states.Core).States.Slice(start, count);
                for (int i = 0; i < own.Length; i++)
                {
                    levels[i] = holds(own[i]) ? 1 : 0;
                }
            }
        }
    }
}
