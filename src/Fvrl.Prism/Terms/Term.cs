namespace Fvrl.Prism.Terms;

internal enum Op
{
    Constant,

    /// <summary>A column that a kernel is given: a word of the state, or a random draw.</summary>
    Input,

    /// <summary>A variable, read from the word that is its operand.</summary>
    Field,
    Not,
    And,
    Or,
    Less,
    AtMost,
    Equal,
    Select,
    Add,
    Subtract,
    Multiply,
    Divide,
    Min,
    Max,
    Floor,
    Power,
    Log,

    /// <summary>This and those after it act on 32-bit words, and stand only in kernels.</summary>
    BitAnd,
    BitOr,
    BitXor,
    ShiftRight,

    /// <summary>The upper half of the product of two words without sign.</summary>
    MultiplyHigh,

    /// <summary>A double from 0 to 1, rounded to the 10 bits of its exponent and 22 of its fraction.</summary>
    LeadingBits,

    /// <summary>The same of a constant times one positive word over another, or of 1 if that is less.</summary>
    LeadingBitsOfRatio,
}

/// <summary>
/// A node of a pure computation on doubles, which hold 32-bit integers exactly. Equal terms are one object, so a model
/// is a graph in which each distinct operation stands once. No operation fails; see <see cref="Checking.Faults"/>.
/// </summary>
internal sealed class Term(Op op, Term[] operands, Interval range, bool isBoolean)
{
    public Op Op => op;

    public Term[] Operands => operands;

    public Term A => operands[0];

    public Term B => operands[1];

    public Term C => operands[2];

    public Interval Range => range;

    public bool IsBoolean => isBoolean;

    /// <summary>Whether every finite value is a whole number.</summary>
    public bool IsWhole { get; init; }

    /// <summary>A constant's value, with 1 for true, or an input's column.</summary>
    public double Value { get; init; }

    public Variable? Variable { get; init; }

    /// <summary>The order of making, which is the same in every run.</summary>
    public int Id { get; init; }

    /// <summary>The operations that the term would have if nothing were shared.</summary>
    public double Size { get; } = 1 + operands.Sum(operand => operand.Size);

    public bool IsConstant => op == Op.Constant;

    /// <summary>All the terms under the roots, once each, operands first. It does not recurse.</summary>
    public static List<Term> Walk(params IEnumerable<Term> roots)
    {
        var order = new List<Term>();
        var seen = new HashSet<Term>();
        var path = new Stack<(Term Term, int Next)>();
        foreach (Term root in roots.Where(seen.Add))
        {
            path.Push((root, 0));
            while (path.TryPop(out (Term Term, int Next) top))
            {
                if (top.Next == top.Term.Operands.Length)
                {
                    order.Add(top.Term);
                    continue;
                }

                path.Push((top.Term, top.Next + 1));
                if (seen.Add(top.Term.Operands[top.Next]))
                {
                    path.Push((top.Term.Operands[top.Next], 0));
                }
            }
        }

        return order;
    }

    public static Variable[] VariablesOf(params IEnumerable<Term> roots) =>
        [.. Walk(roots).Select(term => term.Variable).OfType<Variable>().Distinct()];

    public bool Is(double value) => op == Op.Constant && Value == value;

    /// <summary>The terms that <c>&amp;</c> joins in this one, or this one alone.</summary>
    public List<Term> Conjuncts()
    {
        var conjuncts = new List<Term>();
        var seen = new HashSet<Term>();
        var waiting = new Stack<Term>([this]);
        while (waiting.TryPop(out Term? term))
        {
            if (!seen.Add(term))
            {
                continue;
            }

            if (term.Op == Op.And)
            {
                waiting.Push(term.B);
                waiting.Push(term.A);
            }
            else
            {
                conjuncts.Add(term);
            }
        }

        return conjuncts;
    }
}
