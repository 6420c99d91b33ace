using Fvrl.Prism.Syntax;

namespace Fvrl.Prism.Terms;

/// <summary>
/// Makes terms: folds what is constant or settled by ranges, and shares what is equal. Not thread-safe.
/// </summary>
internal sealed class TermBuilder
{
    private const long MostWork = 20_000_000;
    private static readonly Interval AnyWord = new(int.MinValue, int.MaxValue);
    private readonly Dictionary<Key, Term> made = [];
    private long work;

    public TermBuilder(Place start)
    {
        Place = start;
        (False, True, Zero, One) = (Constant(0, true), Constant(1, true), Number(0), Number(1));
    }

    /// <summary>Where to point if the model turns out to be too large.</summary>
    public Place Place { get; set; }

    public Term False { get; }

    public Term True { get; }

    public Term Zero { get; }

    public Term One { get; }

    /// <summary>Counts work that makes no new term, so that no text can keep the reader busy for long.</summary>
    public void Spend(long steps)
    {
        work += steps;
        if (work > MostWork || made.Count > PrismLimits.Operations)
        {
            throw Place.Error(
                $"The model is too large once its formulas, renamings and synchronisations are expanded: the limit is ",
                $"{PrismLimits.Operations:N0} operations.");
        }
    }

    /// <summary>Begins the count of work afresh, for another request to the same model.</summary>
    public void ResetWork() => work = 0;

    public Term Number(double value) => Constant(value, false);

    public Term Constant(double value, bool isBoolean) =>
        Share(Op.Constant, [], Interval.Between(
            value, value), isBoolean, value == Math.Floor(value), value == 0 ? 0 : value);

    public Term Input(int column) => Share(Op.Input, [], Interval.Unknown, false, false, column);

    public Term Read(Variable variable) => Field(variable, Input(variable.Word));

    public Term Not(Term a) => a.Op switch
    {
        Op.Not => a.A,
        Op.Less or Op.AtMost when a.A.Range.IsKnown && a.B.Range.IsKnown =>
            Make(a.Op == Op.Less ? Op.AtMost : Op.Less, a.B, a.A),
        _ => Make(Op.Not, a),
    };

    public Term And(Term a, Term b) => a == True || a == b ? b : b == True ? a : Make(Op.And, a, b);

    public Term Or(Term a, Term b) => a == False || a == b ? b : b == False ? a : Make(Op.Or, a, b);

    public Term All(IEnumerable<Term> conditions) => conditions.Aggregate(True, And);

    public Term Any(IEnumerable<Term> conditions) => conditions.Aggregate(False, Or);

    public Term Less(Term a, Term b) => Make(Op.Less, a, b);

    public Term AtMost(Term a, Term b) => Make(Op.AtMost, a, b);

    public Term Equal(Term a, Term b) => a.IsBoolean ? Select(a, b, Not(b)) : Make(Op.Equal, a, b);

    public Term Select(Term condition, Term then, Term otherwise) =>
        condition == True || then == otherwise ? then
        : condition == False ? otherwise
        : then.IsBoolean ? Or(And(condition, then), And(Not(condition), otherwise))
        : Make(Op.Select, condition, then, otherwise);

    /// <summary>The value where the condition holds, and 0 elsewhere.</summary>
    public Term Gate(Term condition, Term value) => Select(condition, value, Zero);

    /// <summary>A number as it is, and a condition as 0 or 1.</summary>
    public Term AsNumber(Term a) => a.IsBoolean ? Gate(a, One) : a;

    public Term Add(Term a, Term b) => a == Zero ? b : b == Zero ? a : Make(Op.Add, a, b);

    public Term Sum(IEnumerable<Term> terms) => terms.Aggregate(Zero, Add);

    public Term Subtract(Term a, Term b) => b == Zero ? a : a == b && a.Range.IsKnown ? Zero : Make(Op.Subtract, a, b);

    public Term Multiply(Term a, Term b) => a == One ? b : b == One ? a : Make(Op.Multiply, a, b);

    public Term Scale(double factor, Term a) => Multiply(Number(factor), a);

    public Term Divide(Term a, Term b) => b == One ? a : Make(Op.Divide, a, b);

    public Term Min(Term a, Term b) => a == b || IsBelow(a, b) ? a : IsBelow(b, a) ? b : Make(Op.Min, a, b);

    public Term Max(Term a, Term b) => a == b || IsBelow(b, a) ? a : IsBelow(a, b) ? b : Make(Op.Max, a, b);

    public Term Floor(Term a) => a.IsWhole ? a : Make(Op.Floor, a);

    /// <summary>The floor of a number that the caller knows to be a small count, wherever it is used.</summary>
    public Term Rank(Term a) => Share(Op.Floor, [a], new Interval(0, int.MaxValue), false, true, 0);

    /// <summary>An operation on the bits of a word, with a constant mask or number of places.</summary>
    public Term Bitwise(Op op, Term word, long constant)
    {
        Interval range = op == Op.BitAnd && constant <= int.MaxValue ? new Interval(0, constant) : AnyWord;
        return (op, constant) is (Op.BitXor, 0) or (Op.BitAnd, uint.MaxValue)
            ? word
            : Share(op, [word, Number(constant)], range, false, true, 0);
    }

    public Term BitOr(Term a, Term b) => Share(Op.BitOr, [a, b], AnyWord, false, true, 0);

    /// <summary>⌊count × word / 2^32⌋: for a random word, a whole number that is uniform below the count.</summary>
    public Term PartOf(Term count, Term word)
    {
        double most = Math.Floor(count.Range.High * (word.IsConstant ? Math.ScaleB(word.Value, -32) : 1));
        return count.IsConstant && word.IsConstant
            ? Number(most)
            : Share(Op.MultiplyHigh, [word, count], new Interval(0, Math.Max(1, most)), false, true, 0);
    }

    public Term LeadingBits(Term chance) => Share(Op.LeadingBits, [chance], AnyWord, false, true, 0);

    public Term LeadingBitsOfRatio(Term factor, Term over, Term under) =>
        Share(Op.LeadingBitsOfRatio, [factor, over, under], AnyWord, false, true, 0);

    /// <summary>
    /// The same operation on operands that have the same values as its own, so that it keeps its range.
    /// </summary>
    public Term WithEqualOperands(Term term, Term[] operands) => operands.AsSpan().SequenceEqual(term.Operands)
        ? term
        : Share(term.Op, operands, term.Range, term.IsBoolean, term.IsWhole, term.Value, term.Variable);

    public Term Power(Term a, Term b) => Make(Op.Power, a, b);

    public Term Log(Term a) => Make(Op.Log, a);

    /// <summary>Whether a value is outside the bounds, or NaN.</summary>
    public Term Outside(Term a, double low, double high) => Not(And(AtMost(Number(low), a), AtMost(a, Number(high))));

    /// <summary>Whether a variable has a value.</summary>
    public Term Has(Variable variable, int value) => Equal(Read(variable), Constant(value, variable.IsBoolean));

    /// <summary>The term with some of its parts replaced, all at once. Null keeps a part.</summary>
    public Term Substitute(Term root, Func<Term, Term?> replace)
    {
        var results = new Dictionary<Term, Term>();
        foreach (Term term in Term.Walk(root))
        {
            Spend(1);
            Term[] operands = Array.ConvertAll(term.Operands, operand => results[operand]);
            results[term] = replace(term) ?? (operands.SequenceEqual(term.Operands) ? term : Rebuild(term, operands));
        }

        return results[root];
    }

    private static bool IsBelow(Term a, Term b) => a.Range.High <= b.Range.Low;

    private Term Field(Variable variable, Term word) => variable.Bits == 0
        ? Number(variable.Low)
        : Share(Op.Field, [word], new Interval(
            variable.Low, variable.High), variable.IsBoolean, true, variable.Index, variable);

    private Term Rebuild(Term term, Term[] operands) =>
        term.Op == Op.Field ? Field(term.Variable!, operands[0]) : Apply(term.Op, operands);

    /// <summary>Any operation that has operands, but the reading of a variable.</summary>
    public Term Apply(Op op, Term[] operands) => op switch
    {
        Op.Not => Not(operands[0]),
        Op.And => And(operands[0], operands[1]),
        Op.Or => Or(operands[0], operands[1]),
        Op.Select => Select(operands[0], operands[1], operands[2]),
        _ => Make(op, operands),
    };

    private Term Make(Op op, params Term[] operands)
    {
        Term a = operands[0], b = operands[Math.Min(1, operands.Length - 1)], c = operands[^1];
        bool isBoolean = op is >= Op.Not and <= Op.Equal;
        if (a.IsConstant && b.IsConstant && c.IsConstant)
        {
            return Constant(Interpreter.Apply(op, a.Value, b.Value, c.Value), isBoolean);
        }

        Interval range = Interval.Of(op, a.Range, b.Range, c.Range);
        bool isWhole =
            isBoolean || op == Op.Floor || (op is not (Op.Divide or Op.Log) && a.IsWhole && b.IsWhole && c.IsWhole
                && (op != Op.Power || b.Range.Low >= 0));
        return range.IsPoint ? Constant(range.Low, isBoolean) : Share(op, operands, range, isBoolean, isWhole, 0);
    }

    private Term Share(
        Op op, Term[] operands, Interval range, bool isBoolean, bool isWhole, double value, Variable? variable = null)
    {
        Term? Operand(int i) => i < operands.Length ? operands[i] : null;
        var key = new Key(op, isBoolean, value, Operand(0), Operand(1), Operand(2));
        if (!made.TryGetValue(key, out Term? term))
        {
            Spend(1);
            made[key] = term = new Term(
                op,
                operands,
                range,
                isBoolean)
            { IsWhole = isWhole, Value = value, Variable = variable, Id = made.Count };
        }

        return term;
    }

    private sealed record Key(Op Op, bool IsBoolean, double Value, Term? A, Term? B, Term? C);
}
