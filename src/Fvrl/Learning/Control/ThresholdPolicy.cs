using System.Runtime.CompilerServices;
using Fvrl.Models;

namespace Fvrl.Learning;

/// <summary>
/// The piecewise-linear threshold policy, equation (12) of Mastropietro, Ayesta, Jonckheere and Majewski (2025), with
/// one θ for each class. A job that finds x of its class is admitted surely if x ≤ θ, never if x ≥ θ + 1, and with
/// chance 1 − (x − θ) between. So a whole θ is the threshold θ + 1, and θ = −1 admits none. The gradient is 0 except at
/// x = ⌈θ⌉; at a whole θ above −1 it is the derivative from the left.
/// </summary>
/// <typeparam name="TState">The simulator's state.</typeparam>
public sealed class ThresholdPolicy<TState>(IAdmissionSimulator<TState> simulator) : IPolicy<TState>
{
    /// <inheritdoc/>
    public int Parameters { get; } = simulator.Classes;

    /// <inheritdoc/>
    public double Probability(TState state, int action, ReadOnlySpan<double> theta) =>
        action == 1 ? Admission(state, theta) : 1 - Admission(state, theta);

    /// <inheritdoc/>
    public void AddGradient(TState state, int action, ReadOnlySpan<double> theta, double factor, Span<double> gradient)
    {
        int asking = Asking(state);
        if (asking >= 0 && simulator.Jobs(state, asking) == Math.Max(0, Math.Ceiling(theta[asking])))
        {
            gradient[asking] += action == 1 ? factor : -factor;
        }
    }

    /// <inheritdoc/>
    public (double Low, double High) Range(int parameter) =>
        (-1, (simulator.MostJobs(parameter) ?? Limits.Capacity) - 1);

    /// <inheritdoc/>
    public int Choose(TState state, int actions, ReadOnlySpan<double> theta, double draw)
    {
        int asking = Asking(state);
        return asking >= 0 ? Admits(theta[asking], simulator.Jobs(state, asking), draw) : 0;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    internal static int Admits(double theta, int jobs, double draw) =>
        Unsafe.BitCast<bool, byte>(draw < theta + 1 - jobs);

    private int Asking(TState state) =>
        simulator.Asking(state) is var asking && asking < Parameters ? asking : throw NoSuchClass(asking);

    private ModelException NoSuchClass(int asking) => new(FormattableString.Invariant(
        $"A job of class {asking} is asking, but the classes are numbered from 0 to {Parameters - 1}."));

    private double Admission(TState state, ReadOnlySpan<double> theta) => Asking(state) is >= 0 and var asking
        ? Math.Clamp(theta[asking] + 1 - simulator.Jobs(state, asking), 0, 1)
        : 0;
}
