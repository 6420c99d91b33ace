using Fvrl.Prism.Surveying;
using Fvrl.Prism.Terms;

namespace Fvrl.Prism.Levels;

/// <summary>
/// Breaks a condition into the ways in which it can come true, each a set of needs: the minimal cut sets of a fault
/// tree. Multiplying out keeps a need that several parts share from counting twice, and stops where it would grow
/// large.
/// </summary>
internal sealed class Needs(TermBuilder terms, ILookup<Variable, Effect> effects)
{
    private const int MostWays = 48, LargestQuorum = 600, DeepestCondition = 2000;
    private const double Slack = 1e-9;
    private static readonly Need[][] Always = [[]], Never = [];
    private readonly Dictionary<(Term, bool), Need[][]> known = [];
    private readonly Dictionary<Variable, bool> modes = [];
    private int depth;

    /// <summary>
    /// Whether a variable's values are names: it has two of them, or a few and is only ever set, never counted.
    /// </summary>
    public bool IsMode(Variable variable) => modes.TryGetValue(variable, out bool isMode) ? isMode : modes[variable] =
        variable.Bits == 1 || (ValueGraph.Fits(variable)
            && effects[variable].All(effect => !Term.VariablesOf(effect.ValueOf(variable)).Contains(variable)));

    public Need[][] WaysTo(Term condition, bool truth = true)
    {
        if (!known.TryGetValue((condition, truth), out Need[][]? ways))
        {
            ways = known[(condition, truth)] = ++depth > DeepestCondition
                ? [[new Reach(terms.AsNumber(truth ? condition : terms.Not(condition)), 1)]]
                : Split(condition, truth);
            depth--;
        }

        return ways;
    }

    private static bool Implies(Need stronger, Need weaker) => (stronger, weaker) switch
    {
        (Reach a, Reach b) => a.Quantity == b.Quantity && a.Threshold >= b.Threshold,
        (Enter a, Enter b) => a.Variable == b.Variable && (a.Values & ~b.Values) == 0,
        _ => stronger == weaker,
    };

    private static bool Implies(Need[] stronger, Need[] weaker) =>
        weaker.All(need => stronger.Any(other => Implies(other, need)));

    private static Need[][] Fold(Need[][] ways) => ways.Length > 1 ? [[new Either(ways)]] : ways;

    private Need[][] Split(Term condition, bool truth) => condition.Op switch
    {
        Op.Constant => condition.Is(1) == truth ? Always : Never,
        Op.Not => WaysTo(condition.A, !truth),
        Op.And or Op.Or => condition.Op == Op.And == truth
            ? Both(WaysTo(condition.A, truth), WaysTo(condition.B, truth))
            : Union(WaysTo(condition.A, truth), WaysTo(condition.B, truth)),
        _ when Term.VariablesOf(condition) is [var only] && IsMode(only) => Modes(condition, truth, only),
        Op.Equal => truth
            ? Both(Exceed(condition.A, condition.B, false), Exceed(condition.B, condition.A, false))
            : Union(Exceed(condition.A, condition.B, true), Exceed(condition.B, condition.A, true)),
        _ => truth
            ? Exceed(condition.B, condition.A, condition.Op == Op.Less)
            : Exceed(condition.A, condition.B, condition.Op != Op.Less),
    };

    private Need[][] Both(Need[][] left, Need[][] right)
    {
        (left, right) = left.Length * right.Length > MostWays ? (Fold(left), Fold(right)) : (left, right);
        Need[]? Join(Need[] a, Need[] b)
        {
            terms.Spend(a.Length * b.Length / 8);
            bool IsImpossible(Enter x) =>
                b.OfType<Enter>().Any(y => x.Variable == y.Variable && (x.Values & y.Values) == 0);
            Need[] added = [.. b.Where(need => !a.Any(other => Implies(other, need)))];
            return a.OfType<Enter>().Any(IsImpossible)
                ? null
                : [.. a.Where(need => !added.Any(other => Implies(other, need))), .. added];
        }

        return left.SelectMany(a => right.Select(b => Join(a, b))).OfType<Need[]>().Aggregate(
            Never, (ways, way) => Union(ways, [way]));
    }

    // A way that needs all that another does, and more, adds nothing.
    private Need[][] Union(Need[][] left, Need[][] right)
    {
        terms.Spend(left.Length * right.Length);
        Need[][] added = [.. right.Where(way => !left.Any(other => Implies(way, other)))];
        Need[][] ways = [.. left.Where(way => !added.Any(other => Implies(way, other))), .. added];
        return ways.Length > MostWays ? Fold(ways) : ways;
    }

    private Need[][] Modes(Term condition, bool truth, Variable variable)
    {
        int count = variable.High - variable.Low + 1, values = 0;
        for (int i = 0; i < count; i++)
        {
            Term value = terms.Constant(variable.Low + i, variable.IsBoolean);
            values |= terms.Substitute(condition, term => term.Variable is null ? null : value).Is(1) == truth
                ? 1 << i
                : 0;
        }

        return values == 0 ? Never : values == (1 << count) - 1 ? Always : [[new Enter(variable, values)]];
    }

    private Need[][] Exceed(Term above, Term below, bool isStrict)
    {
        var excess = Linear.Of(terms.Subtract(above, below), terms);
        double unit =
            excess.Parts.Select(part => Math.Abs(part.Factor)).DefaultIfEmpty(1).Min(), bound = -excess.Constant / unit;
        Term quantity = excess.Variation(terms, unit);
        double threshold = !quantity.IsWhole ? bound + (isStrict ? Slack * Math.Abs(bound) + double.Epsilon : 0)
            : isStrict ? Math.Floor(bound + Slack) + 1 : Math.Ceiling(bound - Slack);
        if (quantity.Range.Low >= threshold || !(quantity.Range.High >= threshold))
        {
            return quantity.Range.Low >= threshold ? Always : Never;
        }

        return excess.Parts is [var (part, factor)]
            && Distribute(part, Math.Sign(factor), threshold, isStrict && bound == 0) is { } cases
            ? WaysTo(cases)
            : [[(quantity.IsWhole ? AsQuorum(excess, unit, threshold) : null) ?? (Need)new Reach(quantity, threshold)]];
    }

    // A threshold on a minimum, a maximum or a choice is a condition on its operands.
    private Term? Distribute(Term part, int sign, double threshold, bool isAboveZero)
    {
        Term Passes(Term value) => isAboveZero
            ? terms.Less(terms.Zero, terms.Scale(sign, value))
            : terms.AtMost(terms.Number(threshold), terms.Scale(sign, value));
        return part.Op switch
        {
            Op.Select => terms.Select(part.A, Passes(part.B), Passes(part.C)),
            Op.Min or Op.Max when part.Op == Op.Min == sign > 0 => terms.And(Passes(part.A), Passes(part.B)),
            Op.Min or Op.Max => terms.Or(Passes(part.A), Passes(part.B)),
            Op.Floor when sign > 0 => terms.AtMost(terms.Number(threshold), part.A),
            Op.Floor => terms.Less(part.A, terms.Number(1 - threshold)),
            _ => null,
        };
    }

    // A sum of terms that each take two values, as in "three of these five have failed".
    private Quorum? AsQuorum(Linear sum, double unit, double threshold)
    {
        var members = new List<(Term Condition, int Worth)>();
        foreach ((Term part, double factor) in sum.Parts)
        {
            if (part is not ({ Variable.Bits: 1 } or { Op: Op.Select, B.IsConstant: true, C.IsConstant: true }))
            {
                return null;
            }

            (double worse, double better) = factor > 0
                ? (part.Range.Low, part.Range.High)
                : (part.Range.High, part.Range.Low);
            threshold -= worse * factor / unit;
            Term holds = part.Variable is { } variable ? terms.Has(variable, (int)better)
                : part.B.Is(better) ? part.A
                : terms.Not(part.A);
            members.Add((holds, (int)Math.Min(LargestQuorum, (better - worse) * factor / unit)));
        }

        return threshold * members.Count <= LargestQuorum ? new Quorum([.. members], (int)threshold) : null;
    }
}
