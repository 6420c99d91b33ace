namespace Fvrl.Models;

/// <summary>The level that a user's batch simulator gives.</summary>
internal sealed class BatchLevel(BatchDynamics dynamics) : Level
{
    public override LevelEvaluator CreateEvaluator() => new Evaluator(dynamics);

    private sealed class Evaluator(BatchDynamics dynamics) : LevelEvaluator
    {
        private readonly double[] values = new double[Population.ChunkSize];

        public override void Evaluate(Population states, int start, int count, Span<float> levels)
        {
            StateBatch own = ((BatchPopulation)states.Core).States(start, count);
            dynamics.Simulator.Level(own, values.AsSpan(0, count));
            if (GivenLevels.Narrow(values.AsSpan(0, count), levels) is { } bad)
            {
                throw new ModelException($"The level of state {dynamics.Show(own, bad)} is NaN.");
            }
        }
    }
}
