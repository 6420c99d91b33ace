using Fvrl.Models;
using Fvrl.Random;

namespace Fvrl.Learning.Control;

/// <summary>Holds learners' simulators to <see cref="SimulatorContract{TState}"/>, and tests comparers.</summary>
internal static class ControlContract
{
    /// <summary>Tests a simulator under a policy.</summary>
    /// <returns>A warning if its comparer does not know equal states, or else nothing.</returns>
    public static string[] Check<TState>(Driver<TState> driver, double[] theta)
    {
        IControlledSimulator<TState> simulator = driver.Simulator;
        return IsBuiltIn(simulator) && IsBuiltIn(driver.Policy) ? [] : Check(
            simulator.Start, (state, random) => driver.Follow(state, theta, random), simulator.Level, simulator.Copy,
            simulator.Comparer);
    }

    /// <summary>The same for any process.</summary>
    public static string[] Check<TState>(
        TState start,
        Func<TState, RandomStream, Transition<TState>> step,
        Func<TState, double> level,
        Func<TState, TState> copy,
        IEqualityComparer<TState> comparer)
    {
        bool AreEqual((TState First, TState Second) twins) => comparer.Equals(twins.First, twins.Second)
            && (twins.First is null || comparer.GetHashCode(twins.First) == comparer.GetHashCode(twins.Second!));
        return new SimulatorContract<TState>(step, level, copy).Check(start).TrueForAll(AreEqual) ? [] :
        [
            $"Equal states of type {typeof(TState).Name} do not compare as equal, so the learner cannot tell when a "
            + "state comes round again. Give the simulator a Comparer whose Equals and GetHashCode go by value: a "
            + "class, an array or a list, even in a record, is compared by reference.",
        ];
    }

    /// <summary>The result, with the cause of whatever else went wrong first among its warnings.</summary>
    public static LearningResult After(this LearningResult result, string[] causes) =>
        causes.Length == 0 ? result : result with { Warnings = [.. causes, .. result.Warnings] };

    private static bool IsBuiltIn(object part) => part.GetType().Assembly == typeof(ControlContract).Assembly;
}
