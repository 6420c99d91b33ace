namespace Fvrl.Prism;

/// <summary>
/// A model's reachable states and their transitions, as compressed rows for an exact solver. State 0 is the initial
/// state. Self-loops are left out, and a DTMC's probabilities are given as rates; neither changes a long-run average.
/// </summary>
public sealed class PrismChain
{
    internal PrismChain()
    {
    }

    /// <summary>The transitions of state i are those from <c>Starts[i]</c> up to <c>Starts[i + 1]</c>.</summary>
    public ReadOnlyMemory<int> Starts { get; internal init; }

    /// <summary>The state that each transition leads to. Two transitions of a state may lead to the same one.</summary>
    public ReadOnlyMemory<int> Targets { get; internal init; }

    /// <summary>Each transition's rate.</summary>
    public ReadOnlyMemory<double> Rates { get; internal init; }

    /// <summary>
    /// What each state earns in a unit of time: for a probability, 1 where the condition holds and 0 elsewhere.
    /// </summary>
    public ReadOnlyMemory<double> Rewards { get; internal init; }

    /// <summary>What the user should know, such as a deadlock that was met.</summary>
    public IReadOnlyList<string> Warnings { get; internal init; } = [];
}
