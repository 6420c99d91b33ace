using System.Runtime.CompilerServices;
using Fvrl.Models;
using Fvrl.Random;
using static System.FormattableString;

namespace Fvrl.Learning.Control;

/// <summary>
/// A controlled simulator with its policy, as the learners use them: all that they say is checked. Thread-safe.
/// </summary>
internal sealed class Driver<TState>(IControlledSimulator<TState> simulator, IPolicy<TState> policy)
{
    // A little over the largest cost, since a step may be charged for several classes.
    private const double Largest = 1e291;
    private readonly IEqualityComparer<TState> comparer = simulator.Comparer;

    // The built-in network's calls are so cheap that dispatching them costs as much again, so they are made directly.
    private readonly NetworkAdmission? network =
        policy is ThresholdPolicy<TState> ? (object)simulator as NetworkAdmission : null;

    public IControlledSimulator<TState> Simulator => simulator;

    public IPolicy<TState> Policy => policy;

    /// <summary>The simulator again, if the policy is its thresholds.</summary>
    public IAdmissionSimulator<TState>? Admission { get; } =
        policy is ThresholdPolicy<TState> ? simulator as IAdmissionSimulator<TState> : null;

    /// <summary>
    /// The numbers in the state of a user's admission simulator, whose level may not rise toward every cost. The
    /// built-in models' levels do.
    /// </summary>
    public StateNumbers<TState>? Numbers { get; } =
        policy is ThresholdPolicy<TState> && simulator.GetType().Assembly != typeof(Driver<>).Assembly
            ? StateNumbers.FoundIn(simulator.Start)
            : null;

    public int Actions { get; } = simulator.Actions;

    /// <summary>The factor that turns a reward into a cost.</summary>
    public int Sign { get; } = simulator.Maximises ? -1 : 1;

    private bool IsNetwork
    {
        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        get => typeof(TState) == typeof(NetworkState) && network is not null;
    }

    public TState Start() => Copy(simulator.Start);

    public TState Copy(TState state) =>
        RuntimeHelpers.IsReferenceOrContainsReferences<TState>() ? simulator.Copy(state) : state;

    public bool HaveMet(TState first, TState second) =>
        IsNetwork ? InNetwork(first).Equals(InNetwork(second)) : comparer.Equals(first, second);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public int Choose(TState state, double[] theta, double draw) =>
        !IsNetwork ? policy.Choose(state, Actions, theta, draw)
        : Asking(state) is >= 0 and var c ? ThresholdPolicy<TState>.Admits(theta[c], Jobs(state, c), draw)
        : 0;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public double Level(TState state) => IsNetwork ? network!.Level(InNetwork(state)) : simulator.Level(state);

    /// <summary>The same, if it is known to be whole.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public int? WholeLevel(TState state) => IsNetwork ? network!.Units(InNetwork(state)) : null;

    /// <summary>The class that asks to be admitted, of an <see cref="Admission"/>.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public int Asking(TState state) => IsNetwork ? network!.Asking(InNetwork(state)) : Admission!.Asking(state);

    /// <summary>The jobs of one of its classes.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public int Jobs(TState state, int jobClass) =>
        IsNetwork ? InNetwork(state).Counts[jobClass] : Admission!.Jobs(state, jobClass);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public Transition<TState> Step(TState state, int action, RandomStream random)
    {
        if (IsNetwork)
        {
            NetworkState next = network!.Move(InNetwork(state), action, random, out double cost);
            return new Transition<TState>((TState)(object)next, 1, cost);
        }

        Transition<TState> step = simulator.Step(state, action, random);
        return step.Duration is >= 0 and <= Largest && Math.Abs(step.Reward) <= Largest ? step : throw BadStep(step);
    }

    public Transition<TState> Follow(TState state, double[] theta, RandomStream random) =>
        Step(state, Choose(state, theta, random.Generator.NextDouble()), random);

    /// <summary>Writes ∇π(action | state), and tells whether any of it is not 0.</summary>
    public bool Slope(TState state, int action, double[] theta, double[] slope)
    {
        Array.Clear(slope);
        policy.AddGradient(state, action, theta, 1, slope);
        double size = 0;
        foreach (double value in slope)
        {
            size += Math.Abs(value);
        }

        return double.IsFinite(size)
            ? size > 0
            : throw new ModelException($"The policy's gradient in state {state} is not finite.");
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static NetworkState InNetwork(TState state) => (NetworkState)(object)state!;

    private static ModelException BadStep(Transition<TState> step) => new(
        Invariant($"The step to state {step.Next} gave duration {step.Duration} and reward {step.Reward}. ")
        + Invariant($"Both must be numbers of at most {Limits.Cost} in magnitude, and the duration at least 0."));
}
