using Fvrl.Prism.Terms;

namespace Fvrl.Prism.Kernels;

/// <summary>
/// A level in whole thousandths, or some other decimal unit. A derived level adds and compares weights of three digits,
/// so it can be computed exactly in integers, of which a vector holds twice as many as of doubles.
/// </summary>
internal static class FixedPoint
{
    private const double FinestScale = 1e6;

    // A constant may be a rounded sum of weights.
    private const double Roundoff = 1e-13;

    /// <summary>The same value, computed in integers if they can hold it.</summary>
    public static Term Of(Term level, TermBuilder terms)
    {
        List<Term> order = Term.Walk(level);
        for (double scale = 10; scale <= FinestScale && !level.IsWhole; scale *= 10)
        {
            if (level.Range.Magnitude * scale < int.MaxValue && Scaled(order, scale, terms) is { } whole)
            {
                return terms.Scale(1 / scale, whole);
            }
        }

        return level;
    }

    // Nothing is built until every part is known to scale.
    private static Term? Scaled(List<Term> order, double scale, TermBuilder terms)
    {
        var scalable = new HashSet<Term>();
        bool Scales(Term term) => term.IsWhole || scalable.Contains(term);
        foreach (Term term in order)
        {
            bool scales = term.Op switch
            {
                Op.Constant => Math.Abs((term.Value * scale) - Math.Round(term.Value * scale))
                    <= Roundoff * Math.Abs(term.Value * scale),
                Op.Add or Op.Subtract or Op.Min or Op.Max or Op.Select => Array.TrueForAll(term.Operands, Scales),
                Op.Multiply => (term.A.IsWhole && Scales(term.B)) || (term.B.IsWhole && Scales(term.A)),
                _ => false,
            };
            if (scales && !term.IsWhole)
            {
                scalable.Add(term);
            }
        }

        var scaled = new Dictionary<Term, Term>();
        Term Get(Term term) => term.IsWhole ? terms.Scale(scale, term) : scaled[term];
        foreach (Term term in scalable.Contains(order[^1]) ? order.Where(scalable.Contains) : [])
        {
            scaled[term] = term.Op switch
            {
                Op.Constant => terms.Number(Math.Round(term.Value * scale)),
                Op.Select => terms.Select(term.A, Get(term.B), Get(term.C)),
                Op.Multiply when term.A.IsWhole => terms.Multiply(term.A, Get(term.B)),
                Op.Multiply => terms.Multiply(Get(term.A), term.B),
                _ => terms.Apply(term.Op, [Get(term.A), Get(term.B)]),
            };
        }

        return scaled.GetValueOrDefault(order[^1]);
    }
}
