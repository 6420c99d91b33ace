using Fvrl.Random;

namespace Fvrl.Models;

/// <summary>
/// A batch simulator whose steps are taken elsewhere, as in another process. A call is then dear, and the random
/// numbers come from a generator there, which each call seeds from its stream. To stop a run from within a call, as
/// when its <see cref="Running.RunSettings.Cancellation"/> is set, throw <see cref="OperationCanceledException"/>.
/// </summary>
public interface IRemoteSimulator : IBatchSimulator
{
    /// <summary>
    /// About how many states take as long to step as the call itself takes. The estimators gather the particles of
    /// several replications until a call holds a few times as many. The numbers that a seed gives depend on it.
    /// </summary>
    int CallCost { get; }

    /// <summary>Whether <see cref="StepFromUniforms"/> is given.</summary>
    bool CanStepFromUniforms => false;

    /// <summary>
    /// Optional: steps one state, and makes its first draws the quantiles of the given uniforms, in order. The pilot
    /// forces those into the tails, to find steps that are too rare to be drawn.
    /// </summary>
    /// <returns>How many of the uniforms were used.</returns>
    int StepFromUniforms(
        StateBatch state,
        ReadOnlySpan<double> uniforms,
        RandomStream random,
        Span<double> duration,
        Span<double> reward) => throw new NotSupportedException();
}
