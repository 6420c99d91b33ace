using Fvrl.Models;
using Fvrl.Random;

namespace Fvrl.Evaluation;

/// <summary>Holds a user's simulator of rare steps to <see cref="SimulatorContract{TState}"/>.</summary>
internal static class RareStepContract
{
    // Often enough to test rare steps, and seldom enough to stay among the states that a run meets.
    private const double RareShare = 0.125;

    /// <summary>Tests a simulator through its checked methods, unless it is one of the library's.</summary>
    public static void Check<TState>(
        IRareEventSimulator<TState> simulator,
        Func<TState, double> rareProbability,
        Func<TState, bool, RandomStream, (TState Next, double Reward)> step)
    {
        Transition<TState> Either(TState state, RandomStream random)
        {
            (TState next, double reward) =
                step(state, random.NextDouble() < RareShare && rareProbability(state) > 0, random);
            return new(next, Duration: 1, reward);
        }

        if (simulator.GetType().Assembly != typeof(RareStepContract).Assembly)
        {
            new SimulatorContract<TState>(Either, _ => 0, copy: null).Check(simulator.Start);
        }
    }
}
