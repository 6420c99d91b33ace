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
            for (int i = 0; i < count; i++)
            {
                levels[i] = double.IsNaN(values[i])
                    ? throw new ModelException($"The level of state {dynamics.Show(own, i)} is NaN.")
                    : (float)double.ClampNative(values[i], -1e38, 1e38);
            }
        }
    }
}
