using System.Runtime.CompilerServices;
using Fvrl.Learning.SinglePath;
using Fvrl.Models;
using static System.FormattableString;

namespace Fvrl.Learning;

/// <summary>
/// Soft thresholds on the occupied capacity: a call of class m that fits is accepted with chance
/// 1 / (1 + exp(steepness × (occupied − θₘ))).
/// </summary>
/// <param name="classes">How many classes there are, each with its θ.</param>
/// <param name="steepness">From 1e-6 to 1,000. The default gives the figures of Marbach and Tsitsiklis.</param>
public sealed class SigmoidPolicy(int classes, double steepness = 1.5) : IPolicy<CallState>, IScoringPolicy<CallState>
{
    /// <summary>How quickly the chance falls as the link fills.</summary>
    public double Steepness { get; } = steepness is >= 1e-6 and <= 1000
        ? steepness
        : throw new ModelException(Invariant($"The steepness is {steepness}; it must be from 1e-6 to 1000."));

    /// <inheritdoc/>
    public int Parameters => classes;

    /// <inheritdoc/>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public double Probability(CallState state, int action, ReadOnlySpan<double> theta) => state.Asking < 0
        ? 1 - action
        : 1 / (1 + Math.Exp(((2 * action) - 1) * Steepness * (state.Occupied - theta[state.Asking])));

    /// <inheritdoc/>
    public void AddGradient(
        CallState state, int action, ReadOnlySpan<double> theta, double factor, Span<double> gradient)
    {
        if (state.Asking >= 0)
        {
            double chance = Probability(state, action, theta);
            gradient[state.Asking] += factor * ((2 * action) - 1) * Steepness * chance * (1 - chance);
        }
    }

    /// <inheritdoc/>
    public int Choose(CallState state, int actions, ReadOnlySpan<double> theta, double draw) =>
        draw < Probability(state, 1, theta) ? 1 : 0;

    /// <inheritdoc/>
    int IScoringPolicy<CallState>.ChooseAndScore(
        CallState state, ReadOnlySpan<double> theta, double draw, Span<double> score)
    {
        if (state.Asking < 0)
        {
            return 0;
        }

        double chance = Probability(state, 1, theta);
        int action = draw < chance ? 1 : 0;
        score[state.Asking] += Steepness * (action - chance);
        return action;
    }
}
