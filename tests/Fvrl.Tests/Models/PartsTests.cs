using Fvrl.Estimation;
using Fvrl.Models;
using Fvrl.Running;
using Fvrl.Tests.Support;

namespace Fvrl.Tests.Models;

// Any level and any question go with any dynamics. Each comparison has a false-alarm rate of 1e-4.
public sealed class PartsTests
{
    [Fact]
    public void A_queue_takes_another_level() => Fvrl.Agreement.AssertAgreesLn(
        Ladder.Estimate(
            new MarkovQueue(0.5, 1, 12).Blocking().With(new OfFirst(jobs => jobs * jobs)), Fvrl.Agreement.Sharp),
        new QueueCase(0.5, 1, 1, 12).BlockingLn());

    [Fact]
    public void A_network_takes_another_level() => Fvrl.Agreement.AssertAgreesLn(
        Ladder.Estimate(
            new LossNetwork(9, [new(1, 1)]).Blocking().With(new CoordinateLevel(0)), Fvrl.Agreement.Sharp),
        new QueueCase(1, 1, 9, 9).BlockingLn());

    // The gambler's ruin: from 1, a walk that rises with chance 1/3 comes to 12 before 0 with chance 1 / (2^12 - 1).
    [Fact]
    public void A_question_can_end_a_path()
    {
        Model walk = Model.From(new Walk((state, random) => new(state + (random.Next(3) == 0 ? 1 : -1), 1, 0)));
        var race = new RaceQuestion(new OfState(state => state - 10), new OfState(state => -state));
        Estimate estimate = Ladder.Estimate(new Model(walk.Dynamics, race, walk.Level), Fvrl.Agreement.Sharp);
        Fvrl.Agreement.AssertAgrees(estimate, 1.0 / 4095);
    }

    private sealed class OfFirst(Func<double, double> level)
        : OfSlot((states, index) => level(states.Coordinate(index, 0)));

    private sealed class OfState(Func<int, double> level)
        : OfSlot((states, index) => level(((SimulatorPopulation<int>)states.Core).States[index]));

    private class OfSlot(Func<Population, int, double> level) : Level
    {
        public override LevelEvaluator CreateEvaluator() => new Evaluator(level);
    }

    private sealed class Evaluator(Func<Population, int, double> level) : LevelEvaluator
    {
        public override void Evaluate(Population states, int start, int count, Span<float> levels)
        {
            for (int i = 0; i < count; i++)
            {
                levels[i] = (float)level(states, start + i);
            }
        }
    }
}
