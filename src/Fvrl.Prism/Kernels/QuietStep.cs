using Fvrl.Prism.Checking;
using Fvrl.Prism.Kernels.Code;
using Fvrl.Prism.Terms;

namespace Fvrl.Prism.Kernels;

/// <summary>
/// The step between <see cref="SmallStates"/> that have no fault, where nobody asks how long it takes. It has nothing
/// to test, and what it earns is worked out apart, only where that counts.
/// </summary>
internal sealed class QuietStep
{
    public QuietStep(Chain chain, MoveChoice choice, (Term Where, Term Amount) reward, Term hasFault)
    {
        TermBuilder terms = chain.Terms;
        Words = [.. Enumerable.Range(0, chain.Words)
            .Select(word => terms.Add(terms.Input(word), terms.Gate(choice.CanMove, choice.Change(word))))];
        (Earns, Reward) = (reward.Where, Kernel.Of(chain, draws: 0, new Output(reward.Amount)));
        HasFault = SmallStates.Assume(hasFault, terms);
        Unbounded = Array.FindAll(chain.Variables, variable => SmallStates.IsUnbounded(terms.Read(variable)));
        LargestChange = Unbounded.Select(variable => choice.Change(variable.Word).Range.Magnitude).Append(1).Max();
    }

    /// <summary>The particle's next words.</summary>
    public Term[] Words { get; }

    public Term Earns { get; }

    /// <summary>The kernel of what a visit earns.</summary>
    public Kernel Reward { get; }

    public Term HasFault { get; }

    public Variable[] Unbounded { get; }

    /// <summary>A bound on how far one of those moves in a step. It may be infinite.</summary>
    public double LargestChange { get; }
}
