using System.Runtime.CompilerServices;
using Fvrl.Vectors;

namespace Fvrl.Models;

/// <summary>The level that a user's simulator gives.</summary>
internal sealed class SimulatorLevel<TState>(ISimulator<TState> simulator) : Level
{
    public override LevelEvaluator CreateEvaluator() => new Evaluator(simulator);

    private sealed unsafe class Evaluator(ISimulator<TState> simulator) : LevelEvaluator
    {
        private readonly PinnedBuffer<double> given = new(Population.ChunkSize);

        // The runtime's profile lets it inline the simulator's level here, so this must not be optimised up front.
        [MethodImpl(MethodImplOptions.NoInlining)]
        public override void Evaluate(Population states, int start, int count, Span<float> levels)
        {
            ReadOnlySpan<TState> slots = ((SimulatorPopulation<TState>)states.Core).States.Slice(start, count);
            ISimulator<TState> own = simulator;
            double* next = given.Pointer;
            foreach (TState state in slots)
            {
                *next++ = own.Level(state);
            }

            if (GivenLevels.Narrow(given.Span[..count], levels) is { } bad)
            {
                throw new ModelException($"The level of state {slots[bad]} is NaN.");
            }
        }
    }
}
