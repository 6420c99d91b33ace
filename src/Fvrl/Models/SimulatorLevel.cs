using System.Runtime.CompilerServices;

namespace Fvrl.Models;

/// <summary>The level that a user's simulator gives.</summary>
internal sealed class SimulatorLevel<TState>(ISimulator<TState> simulator) : Level
{
    public override LevelEvaluator CreateEvaluator() => new Evaluator(simulator);

    private sealed class Evaluator(ISimulator<TState> simulator) : LevelEvaluator
    {
        public override void Evaluate(Population states, int start, int count, Span<float> levels)
        {
            ReadOnlySpan<TState> own = ((SimulatorPopulation<TState>)states.Core).States.Slice(start, count);
            for (int i = 0; i < own.Length; i++)
            {
                levels[i] = LevelOf(own[i]);
            }
        }

        public override float Evaluate(Population states, int index) =>
            LevelOf(((SimulatorPopulation<TState>)states.Core).States[index]);

        private static ModelException NotANumber(TState state) => new($"The level of state {state} is NaN.");

        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        private float LevelOf(TState state)
        {
            double level = simulator.Level(state);
            return double.IsNaN(level) ? throw NotANumber(state) : (float)double.ClampNative(level, -1e38, 1e38);
        }
    }
}
