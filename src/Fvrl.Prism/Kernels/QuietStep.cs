using Fvrl.Prism.Checking;
using Fvrl.Prism.Kernels.Code;
using Fvrl.Prism.Terms;

namespace Fvrl.Prism.Kernels;

/// <summary>
/// The step of a particle that has no fault and stays small, where nobody asks how long it takes. It has nothing to
/// test, and what it earns is worked out apart, only where it counts.
/// </summary>
/// <param name="Words">The particle's next words.</param>
/// <param name="Earns">Where a state earns.</param>
/// <param name="Reward">The kernel of what a visit earns.</param>
/// <param name="IsUnfit">Where it has a fault, or may not stay small.</param>
internal sealed record QuietStep(Term[] Words, Term Earns, Kernel Reward, Term IsUnfit)
{
    private const int LargestChange = SmallStates.Largest / 2;

    /// <summary>Null if an unbounded variable may change by much.</summary>
    public static QuietStep? Of(Chain chain, MoveChoice choice, Term earns, Term earned, Term hasFault)
    {
        TermBuilder terms = chain.Terms;
        if (!chain.Variables.Where(variable => SmallStates.IsUnbounded(terms.Read(variable)))
            .All(variable => choice.Change(variable.Word).Range.IsWithin(-LargestChange, LargestChange)))
        {
            return null;
        }

        return new QuietStep(
            [.. Enumerable.Range(0, chain.Words)
                .Select(word => terms.Add(terms.Input(word), terms.Gate(choice.CanMove, choice.Change(word))))],
            earns,
            Kernel.Of(chain, draws: 0, new Output(earned)),
            terms.Or(terms.Not(SmallStates.AreVerySmall(chain.Variables, terms)), SmallStates.Assume(hasFault, terms)));
    }
}
