namespace Fvrl.Prism.Terms;

/// <summary>One operation of a term, as plain data. A list of them holds each operand before its use.</summary>
/// <param name="Op">The operation.</param>
/// <param name="Operands">Their positions in the list.</param>
/// <param name="Value">A constant's value, an input's column, or a variable's number.</param>
/// <param name="IsBoolean">Whether it is a condition.</param>
internal sealed record SavedTerm(Op Op, int[] Operands, double Value, bool IsBoolean)
{
    public static SavedTerm[] Of(Term root)
    {
        List<Term> order = Term.Walk(root);
        Dictionary<Term, int> positions = order.Index().ToDictionary(each => each.Item, each => each.Index);
        return [.. order.Select(term => new SavedTerm(
            term.Op, [.. term.Operands.Select(operand => positions[operand])], term.Value, term.IsBoolean))];
    }

    public static Term Restore(SavedTerm[] saved, Variable[] variables, TermBuilder terms)
    {
        var made = new List<Term>();
        foreach ((Op op, int[] operands, double value, bool isBoolean) in saved)
        {
            made.Add(op switch
            {
                Op.Constant => terms.Constant(value, isBoolean),
                Op.Input => terms.Input((int)value),
                Op.Field => terms.Read(variables[(int)value]),
                _ => terms.Apply(op, [.. operands.Select(operand => made[operand])]),
            });
        }

        return made[^1];
    }
}
