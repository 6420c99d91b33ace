namespace Fvrl.Models;

/// <summary>One of the numbers that describe a state, as its level: a queue's jobs, for one.</summary>
internal sealed class CoordinateLevel(int dimension) : Level
{
    public int Dimension => dimension;

    public override LevelEvaluator CreateEvaluator() => new Reader(dimension);

    private sealed class Reader(int dimension) : LevelEvaluator
    {
        public override void Evaluate(Population states, int start, int count, Span<float> levels)
        {
            for (int i = 0; i < count; i++)
            {
                levels[i] = (float)states.Coordinate(start + i, dimension);
            }
        }
    }
}
