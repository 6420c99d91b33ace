using Fvrl.Random;

namespace Fvrl.Models;

/// <summary>
/// The chance that a path from the start comes to a goal before it comes to a stop. Each path that is decided is
/// followed by a fresh one, and counts as one unit of time; one that reached the goal earns 1.
/// </summary>
/// <param name="goal">Positive in the states that end a path well.</param>
/// <param name="stop">Positive in those that end it otherwise.</param>
internal sealed class RaceQuestion(Level goal, Level stop) : Question
{
    public override Dynamics Pose(Dynamics dynamics) => new Race(dynamics, goal, stop);

    private sealed class Race(Dynamics dynamics, Level goal, Level stop) : Dynamics
    {
        public override bool IsNonNegative => true;

        public override Population CreatePopulation(Level level) =>
            new Paths(dynamics.CreatePopulation(Level.None), level, goal, stop);
    }

    private sealed class Paths(Population inner, Level level, Level goal, Level stop) : WrappedPopulation(inner, level)
    {
        private readonly LevelEvaluator isGoal = goal.CreateEvaluator()!, isStop = stop.CreateEvaluator()!;

        protected override Visit MoveOne(int index, RandomStream random)
        {
            bool hasWon = isGoal.Evaluate(Inner, index) > 0;
            if (hasWon || isStop.Evaluate(Inner, index) > 0)
            {
                Inner.Start(index);
                return new Visit(1, hasWon ? 1 : 0);
            }

            Inner.StepOne(index, random);
            return default;
        }
    }
}
