using Fvrl.Prism.Checking;
using Fvrl.Prism.Terms;

namespace Fvrl.Prism.Kernels;

/// <summary>
/// The step of a particle that earns nothing, has no fault and stays small, as most on a rung do. It has no time to
/// work out, and nothing to test.
/// </summary>
/// <param name="Words">The particle's next words.</param>
/// <param name="Earns">Where a state earns.</param>
/// <param name="IsUnfit">Where it has a fault, or may not stay small.</param>
internal sealed record QuietStep(Term[] Words, Term Earns, Term IsUnfit)
{
    private const int LargestChange = SmallStates.Largest / 2;

    /// <summary>Null if an unbounded variable may change by much.</summary>
    public static QuietStep? Of(Chain chain, MoveChoice choice, Term earns, Term hasFault)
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
            terms.Or(terms.Not(SmallStates.AreVerySmall(chain.Variables, terms)), SmallStates.Assume(hasFault, terms)));
    }
}
