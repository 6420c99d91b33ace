using Fvrl.Prism.Kernels;
using Fvrl.Prism.Surveying;
using Fvrl.Prism.Terms;

namespace Fvrl.Prism.Levels;

/// <summary>
/// The level that a reward suggests. Each item that is seldom earned gives the logarithm of its size less the cost of
/// getting there, and the level is the greatest of those. A level only shares out the work, so a poor one costs time,
/// and biases nothing.
/// </summary>
internal static class DerivedLevel
{
    private const int MostPieces = 64;
    private const double LeastPenalty = 10;

    /// <summary>The reward's items that are seldom earned, each with the condition under which it is.</summary>
    public static Flow[] RareParts(Survey survey)
    {
        TermBuilder terms = survey.Chain.Terms;
        Flow Earning(Flow part) => part.Where(terms.Not(terms.Equal(part.Rate, terms.Zero)), terms);
        bool IsRare(Flow part) => part.Guard != terms.False && !survey.IsCommon(part.Guard);

        // An item that is usually earned may hold a penalty that is not, as in jobs + (down ? 1e9 : 0).
        double usual = Math.Abs(survey.Usual.Mean(survey.Reward.Rate));
        return [.. survey.Reward.Parts.SelectMany(part => IsRare(Earning(part))
            ? [Earning(part)]
            : Pieces(part, terms).Where(piece => piece.Rate.Range.Magnitude > LeastPenalty * usual)
                .Select(Earning).Where(IsRare))];
    }

    /// <summary>
    /// The level, and the progress toward a rare event in nats. They differ where a plainer level will do.
    /// </summary>
    public static (Term Level, Term? Progress, Detail Detail) Find(Survey survey, Flow[] rare)
    {
        // What is common needs no weights: a plain distance will do.
        ((Term level, Term? progress), Detail detail) = rare.Length > 0
            ? Costs.WithMostDetail(survey, costs => Find(survey, rare, costs))
            : (Find(survey, rare, new Costs(survey, Detail.Plain)), Detail.Full);
        return (level, progress, detail);
    }

    private static (Term Level, Term? Progress) Find(Survey survey, Flow[] rare, Costs costs)
    {
        TermBuilder terms = survey.Chain.Terms;
        Term Size(Term rate) => rate.Range.Low >= 0 ? rate : terms.Max(rate, terms.Subtract(terms.Zero, rate));
        if (rare.Length == 0 && survey.Reward.Parts is not [{ Rate.IsConstant: true }])
        {
            return (Size(survey.Reward.Rate), null);
        }

        Flow[] parts = rare.Length > 0 ? rare : survey.Reward.Parts;
        Term? Shortfall(Flow part) => costs.Of(part.Guard) is not { } cost ? null
            : !part.Rate.IsConstant ? terms.Subtract(
                cost, terms.Gate(part.Guard, terms.Log(terms.Max(Size(part.Rate), terms.One))))
            : parts.Length > 1 ? terms.Subtract(cost, costs.Weight(Math.Log(Math.Abs(part.Rate.Value))))
            : cost;
        Term level = terms.Subtract(terms.Zero, costs.Cheapest(parts.Select(Shortfall)) ?? terms.Zero);

        // Where one quantity is all that counts, it serves as it is, and the rungs are then in the user's own units.
        Term? progress = rare.Length > 0 ? level : null;
        return parts is [var only] && costs.Needs.WaysTo(only.Guard) is [[Reach { Quantity: var quantity }]]
            && Term.VariablesOf(level).Length == Term.VariablesOf(quantity).Length
            ? (quantity, progress)
            : (level, progress);
    }

    // Some of the terms of a sum, and the branches of a choice, each with the condition under which it counts.
    private static IEnumerable<Flow> Pieces(Flow whole, TermBuilder terms)
    {
        var waiting = new Queue<Flow>([whole]);
        for (int count = 0; count < MostPieces && waiting.TryDequeue(out Flow? flow); count++)
        {
            foreach ((Term part, double factor) in Linear.Of(flow.Rate, terms).Parts.Take(MostPieces))
            {
                if (part.Op == Op.Select)
                {
                    Flow[] branches =
                    [
                        new(terms.And(flow.Guard, part.A), terms.Scale(factor, part.B)),
                        new(terms.And(flow.Guard, terms.Not(part.A)), terms.Scale(factor, part.C)),
                    ];
                    foreach (Flow branch in branches)
                    {
                        waiting.Enqueue(branch);
                        yield return branch;
                    }
                }
                else if (part != flow.Rate)
                {
                    yield return flow with { Rate = terms.Scale(factor, part) };
                }
            }
        }
    }
}
