using Fvrl.Prism.Terms;

namespace Fvrl.Prism.Kernels.Packing;

/// <summary>
/// Rewrites whole sums over many small variables, such as the number of failed parts, as counts of packed tests. The
/// values stay exactly as they are.
/// </summary>
internal sealed class PackedSums(TermBuilder terms)
{
    private const double LargestExact = 1L << 50;

    private readonly Dictionary<Term, Term> rewritten = [];

    // The sums that only serve as part of one longer sum.
    private readonly HashSet<Term> inner = [];

    public Term[] Rewrite(Term[] roots)
    {
        List<Term> order = Term.Walk(roots);
        var used = new HashSet<Term>(roots);
        foreach (Term term in order)
        {
            foreach (Term operand in term.Operands.Where(IsWholeSum))
            {
                _ = used.Add(operand) && IsWholeSum(term) ? inner.Add(operand) : inner.Remove(operand);
            }
        }

        foreach (Term term in order)
        {
            rewritten[term] = (IsWholeSum(term) && !inner.Contains(term) ? Pack(term) : null)
                ?? terms.WithEqualOperands(term, Array.ConvertAll(term.Operands, operand => rewritten[operand]));
        }

        return Array.ConvertAll(roots, root => rewritten[root]);
    }

    private static bool IsWholeSum(Term term) =>
        term is { Op: Op.Add or Op.Subtract, IsWhole: true, Range.Magnitude: < LargestExact };

    // A part that reads one variable is its value at the lowest, plus a step for each other value.
    private static Step[] StepsOf(double[] values, Variable variable, double sign)
    {
        double[] steps = Array.ConvertAll(values, value => sign * (value - values[0]));
        return steps.Length > 2 && steps.Skip(1).All(step => step == steps[1])
            ? [new(new FieldTest(variable, variable.Low, IsEqual: false), steps[1])]
            : [.. Enumerable.Range(0, steps.Length).Where(i => steps[i] != 0)
                .Select(i => new Step(new FieldTest(variable, variable.Low + i, IsEqual: true), steps[i]))];
    }

    private List<Part> PartsOf(Term sum)
    {
        var parts = new List<Part>();
        var waiting = new Stack<Part>([new(sum, 1)]);
        while (waiting.TryPop(out Part? top))
        {
            if (top.Term == sum || inner.Contains(top.Term))
            {
                waiting.Push(new(top.Term.B, top.Term.Op == Op.Add ? top.Sign : -top.Sign));
                waiting.Push(new(top.Term.A, top.Sign));
            }
            else
            {
                parts.Add(top);
            }
        }

        return parts;
    }

    // Null if no pack is large enough to be worth it.
    private Term? Pack(Term sum)
    {
        if (PartsOf(sum) is not { Count: >= FieldTest.SmallestPack } parts)
        {
            return null;
        }

        (double constant, List<Step> steps, List<Part> others) = (0, [], []);
        foreach (Part part in parts)
        {
            if (FieldTest.OnlyVariableOf(part.Term) is { } variable)
            {
                double[] values = FieldTest.ValuesOf(part.Term, variable);
                constant += part.Sign * values[0];
                steps.AddRange(StepsOf(values, variable, part.Sign));
            }
            else
            {
                others.Add(part);
            }
        }

        Step[][] packs = [.. steps.GroupBy(step => step.Size.ToString("R", null))
            .SelectMany(alike => FieldTest.Packs(alike, step => step.Test))];
        if (2 * packs.Where(pack => pack.Length >= FieldTest.SmallestPack).Sum(pack => pack.Length) <= steps.Count)
        {
            return null;
        }

        Term Count(Step[] pack) => pack.Length >= FieldTest.SmallestPack
            ? BitCounts.Count(FieldTest.Flags(Array.ConvertAll(pack, step => step.Test), terms), terms)
            : terms.Sum(pack.Select(step => terms.AsNumber(step.Test.AsTerm(terms))));
        return terms.Sum(
        [
            .. packs.Select(pack => terms.Scale(pack[0].Size, Count(pack))),
            .. others.Select(part => terms.Scale(part.Sign, rewritten[part.Term])),
            terms.Number(constant),
        ]);
    }

    private sealed record Part(Term Term, double Sign);

    private sealed record Step(FieldTest Test, double Size);
}
