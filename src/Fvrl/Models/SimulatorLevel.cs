using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using Fvrl.Vectors;

namespace Fvrl.Models;

/// <summary>The level that a user's simulator gives.</summary>
internal sealed class SimulatorLevel<TState>(ISimulator<TState> simulator) : Level
{
    public override LevelEvaluator CreateEvaluator() => new Evaluator(simulator);

    private sealed unsafe class Evaluator(ISimulator<TState> simulator) : LevelEvaluator
    {
        private readonly PinnedBuffer<double> given = new(Population.ChunkSize);
        private readonly DirectLoop<TState>.Loop loop = DirectLoop<TState>.Of(simulator.Level);

        [MethodImpl(MethodImplOptions.AggressiveOptimization)]
        public override void Evaluate(Population states, int start, int count, Span<float> levels)
        {
            ReadOnlySpan<TState> slots = ((SimulatorPopulation<TState>)states.Core).States.Slice(start, count);
            Span<double> values = given.Span[..count];
            if (count > 0)
            {
                loop(ref MemoryMarshal.GetReference(slots), count, given.Pointer);
            }

            if (GivenLevels.Narrow(values, levels) is { } bad)
            {
                throw new ModelException($"The level of state {slots[bad]} is NaN.");
            }
        }
    }
}
