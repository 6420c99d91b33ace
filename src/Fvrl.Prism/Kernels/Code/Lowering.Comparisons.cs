using Fvrl.Prism.Terms;

namespace Fvrl.Prism.Kernels.Code;

// Comparisons of whole numbers that have a cheaper form than the plain one. Each gives null where it does not apply.
internal sealed partial class Lowering
{
    // The sign of a difference that cannot overflow gives a condition without a mask register.
    private Instruction? CompareBySign(Term term)
    {
        if (!code.HasMasks || term.Op is not (Op.Less or Op.AtMost)
            || !Interval.Of(Op.Subtract, RangeOf(term.A), RangeOf(term.B), default)
                .IsWithin(-int.MaxValue, int.MaxValue))
        {
            return null;
        }

        Instruction Less(Instruction low, Instruction high) =>
            code.IsNegative(code.Call(NameOf(Op.Subtract), low, high));
        Instruction Moved(Term constant, int by) => code.Constant<int>(unchecked((int)constant.Value + by));
        (Instruction a, Instruction b) = (forms[term.A].Narrow, forms[term.B].Narrow);
        return term.Op == Op.Less ? Less(a, b)
            : term.A.IsConstant ? Less(Moved(term.A, -1), b)
            : term.B.IsConstant ? Less(a, Moved(term.B, 1))
            : code.Call(NameOf(Op.Not), Less(b, a));
    }

    // A queue adds its rate to a sum if it is not empty. Its word is compared as it lies, without sign, and the mask
    // is used at once: two instructions in place of five.
    private Instruction? AddIfNotLow(Term sum)
    {
        if (!code.HasMasks
            || sum is not { Op: Op.Add, B: { Op: Op.Select, A: { Op: Op.Less or Op.AtMost, A.IsConstant: true } test } }
            || !sum.B.C.Is(0) || !forms[sum.B].IsNarrow || !Fits(test.A) || !SmallStates.IsUnbounded(test.B)
            || test.A.Value < test.B.Range.Low)
        {
            return null;
        }

        Instruction bound = code.Constant<int>(unchecked((int)(long)(test.A.Value - test.B.Range.Low)));
        Instruction holds = code.Call(
            NameOf(test.Op), code.Call<uint>("AsUInt32", bound), code.Call<uint>("AsUInt32", forms[test.B.A].Narrow));
        Instruction added = code.Call(NameOf(Op.Add), forms[sum.A].Narrow, forms[sum.B.B].Narrow);
        return code.Call(NameOf(Op.Select), code.Call<int>("AsInt32", holds), added, forms[sum.A].Narrow);
    }

    // An unbounded counter's x + 1 is past 32 bits, but x + 1 ≤ k is the same as x ≤ k − 1.
    private Instruction? CompareShifted(Term comparison)
    {
        (Term sum, Term bound) = comparison.B.IsConstant ? (comparison.A, comparison.B) : (comparison.B, comparison.A);
        if (sum.Op is not (Op.Add or Op.Subtract) || !bound.IsConstant || !sum.B.IsConstant || !Fits(sum.A)
            || !Fits(sum.B) || !Fits(bound))
        {
            return null;
        }

        double moved = sum.Op == Op.Add ? bound.Value - sum.B.Value : bound.Value + sum.B.Value;
        Instruction FormOf(Term side) => side == sum ? forms[sum.A].Narrow : code.Constant<int>(moved);
        return moved is >= int.MinValue and <= int.MaxValue
            ? Apply(comparison, NameOf(comparison.Op), FormOf)
            : null;
    }

    private Interval RangeOf(Term term) =>
        AreSmall && SmallStates.IsUnbounded(term) ? new(-SmallStates.Largest, SmallStates.Largest) : term.Range;
}
