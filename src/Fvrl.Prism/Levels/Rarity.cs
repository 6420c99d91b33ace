using Fvrl.Prism.Surveying;
using Fvrl.Prism.Terms;

namespace Fvrl.Prism.Levels;

/// <summary>
/// How unusual each variable's value is, in nats, whatever the property. A level that adds these up leads the ladder
/// into every rare direction at once. That wastes particles, but needs no idea of how the event comes about.
/// </summary>
internal sealed class Rarity
{
    private const double LeastSlope = 0.01;

    private static readonly double LeastRarity = -Math.Log(Survey.Common);
    private readonly Costs costs;
    private readonly Survey survey;
    private readonly TermBuilder terms;
    private readonly List<Part> parts;

    private Rarity(Costs costs)
    {
        (this.costs, survey, terms) = (costs, costs.Survey, costs.Terms);
        parts = [.. survey.Chain.Variables.Where(survey.Relevant.Contains)
            .Select(variable => ValueGraph.Fits(variable) ? OfFewValues(variable) : OfCounter(variable))
            .Where(part => part.Share.Range.High + part.Lingering.Range.High > LeastRarity)];
    }

    /// <summary>
    /// The levels that check a derived one: the rarity of all variables, which finds the ways that it misjudges, and
    /// itself with the rarity of those that it leaves out, which finds hidden causes.
    /// </summary>
    /// <param name="survey">The model.</param>
    /// <param name="progress">The nats of progress toward the event, if that is rare.</param>
    public static Term[] BroadLevels(Survey survey, Term? progress)
    {
        if (survey.LargestRewardRate == 0 || (survey.Relevant.ToArray() is [var only] && !ValueGraph.Fits(only)))
        {
            return [];
        }

        Rarity rarity = Costs.WithMostDetail(survey, costs => new Rarity(costs)).Result;
        Variable[] all = [.. rarity.parts.Select(part => part.Variable)];
        Term unread = progress is null ? rarity.terms.Zero : rarity.Of(all.Except(Term.VariablesOf(progress)));
        Term[] levels = [rarity.Of(all), unread.IsConstant ? unread : rarity.terms.Add(progress!, unread)];
        return [.. levels.Where(level => !level.IsConstant)];
    }

    /// <summary>−log of the rate at which some variables come to have their values, if they are independent.</summary>
    private Term Of(IEnumerable<Variable> variables)
    {
        Part[] chosen = [.. parts.IntersectBy(variables, part => part.Variable)];
        return terms.Add(
            terms.Sum(chosen.Select(part => part.Share)),
            chosen.Select(part => part.Lingering).Aggregate(terms.Zero, terms.Max));
    }

    private Part OfCounter(Variable variable)
    {
        (Term read, int usual) = (terms.Read(variable), variable.Read(survey.Home));
        Term Side(int sign, int end)
        {
            if (end == usual || survey.IsCommon(terms.Has(variable, end)))
            {
                return terms.Zero;
            }

            // A counter that never moves in the usual states is taken to cost 1 for each unit.
            double slope = new Probe(terms.Scale(sign, read), survey, costs.Spend).Slope(double.MaxValue) ?? 1;
            Term gap = sign > 0 ? terms.Subtract(read, terms.Number(usual)) : terms.Subtract(terms.Number(usual), read);
            return terms.Multiply(costs.Weight(Math.Max(LeastSlope, slope)), terms.Max(terms.Zero, gap));
        }

        return new Part(variable, terms.Add(Side(1, variable.High), Side(-1, variable.Low)), terms.Zero);
    }

    // A value's share of the time is that of the value before it, times the rate in, over the rate out.
    private Part OfFewValues(Variable variable)
    {
        var graph = new ValueGraph(costs, variable);
        Dictionary<int, double> shares = graph.Values
            .Select(value => (Value: value, Share: survey.Usual.Mean(terms.Has(variable, value))))
            .Where(each => each.Share >= Survey.Common)
            .ToDictionary();
        HashSet<int> common = [.. shares.Keys];
        double most = shares.Values.Max();
        Edge[] edges = Array.ConvertAll(graph.Edges, edge => edge with { Rate = edge.Rate * Openness(edge) });
        while (edges.Where(edge => shares.ContainsKey(edge.From) && !shares.ContainsKey(edge.To))
            .MaxBy(edge => shares[edge.From] * edge.Rate) is { } next)
        {
            double share = shares[next.From] * next.Rate / (ValueGraph.Leaving(next.To, edges) ?? next.Rate);
            shares[next.To] = Math.Clamp(share, 1e-300, 1e300);
        }

        double Length(int value) => 1 / (ValueGraph.Leaving(value, edges) * survey.QuickVisit) ?? 1;
        double Lingering(int value) =>
            common.Contains(value) ? 0 : Math.Max(0, Math.Log(Length(value)));
        return new Part(
            variable,
            graph.Table(value => costs.Weight(Math.Max(0, Math.Log(most / shares.GetValueOrDefault(value, most))))),
            graph.Table(value => costs.Weight(shares.ContainsKey(value) ? Lingering(value) : 0)));
    }

    // The share of the time in which the other variables allow a step. A guard that is rare is their own rarity.
    private double Openness(Edge edge) =>
        costs.SpendOnOthers(10L * survey.Usual.Count * Term.Walk(edge.Flow.Guard).Count)
        && survey.Usual.Mean(edge.Flow.Guard) is >= Survey.Common and var share
            ? share
            : 1;

    /// <summary>−log of a value's share of the time, and the log of its length in quick moves.</summary>
    private sealed record Part(Variable Variable, Term Share, Term Lingering);
}
