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
    private readonly TermBuilder terms;

    public QuietStep(Transitions transitions, MoveChoice choice, (Term Where, Term Amount) reward, Term hasFault)
    {
        (Chain chain, terms) = (transitions.Chain, transitions.Chain.Terms);
        Words = [.. Enumerable.Range(0, chain.Words)
            .Select(word => terms.Add(terms.Input(word), terms.Gate(choice.CanMove, choice.Change(word))))];
        (Earns, Reward) = (reward.Where, Kernel.Of(chain, draws: 0, new Output(reward.Amount)));
        HasFault = SmallStates.Assume(hasFault, terms);
        Unbounded = Array.FindAll(chain.Variables, variable => SmallStates.IsUnbounded(terms.Read(variable)));
        LargestChange = Unbounded.Select(variable => choice.Change(variable.Word).Range.Magnitude).Append(1).Max();
        Counts = [.. Unbounded];
        Outcome[] outcomes = [.. transitions.Joints.SelectMany(joint => joint.Modules).SelectMany(module => module)];
        while (outcomes.SelectMany(Lowered).FirstOrDefault(Counts.Contains) is { } doubtful)
        {
            Counts.Remove(doubtful);
        }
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

    /// <summary>Those of them that, once none of them is negative, never are.</summary>
    public HashSet<Variable> Counts { get; }

    /// <summary>
    /// A level below which nothing happens but the step, while no count is negative: nothing is earned, and there is no
    /// fault. This is part of <see cref="Chain.Work"/>.
    /// </summary>
    public float QuietBelow(Term level)
    {
        // A reward with a guard is earned only where that holds.
        Term mayEarn = Earns is { Op: Op.Not, A: { Op: Op.Equal, A: { Op: Op.Select } rate } test }
            && test.B.Is(0) && rate.C.Is(0)
                ? rate.A
                : Earns;
        return HasFault == terms.False ? (float)Within(mayEarn).RangeOf(level, terms).Low : float.NegativeInfinity;
    }

    // The variables that an outcome may make negative.
    private IEnumerable<Variable> Lowered(Outcome outcome) => outcome.Assignments
        .Where(each => !(Within(outcome.Flow.Guard).RangeOf(each.Value.Value, terms).Low >= 0))
        .Select(each => each.Variable);

    // A box around the states where a condition holds and no count is negative.
    private Bounds Within(Term condition)
    {
        var box = Bounds.Where(condition);
        foreach (Variable count in Counts.Where(count => box[count] is { Low: < 0, High: >= 0 }))
        {
            box[count] = box[count] with { Low = 0 };
        }

        return box;
    }
}
