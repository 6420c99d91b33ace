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

    private sealed class OfFirst(Func<double, double> level)
        : OfSlot((states, index) => level(states.Coordinate(index, 0)));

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
