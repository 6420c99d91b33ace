using Fvrl.Models;

namespace Fvrl.Goals.Paths;

/// <summary>A path's age, as its level: the progress toward lasting until a deadline.</summary>
internal sealed class ClockLevel : Level
{
    public override string Text => "time";

    public override LevelEvaluator CreateEvaluator() => new Evaluator();

    private sealed class Evaluator : LevelEvaluator
    {
        public override void Evaluate(Population states, int start, int count, Span<float> levels)
        {
            ReadOnlySpan<PathState> paths = ((PathPopulation)states).Paths.Slice(start, count);
            for (int i = 0; i < paths.Length; i++)
            {
                levels[i] = paths[i].IsFresh ? 0 : (float)Math.Min(paths[i].Time, 1e30);
            }
        }
    }
}
