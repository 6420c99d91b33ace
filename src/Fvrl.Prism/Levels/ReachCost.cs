using Fvrl.Prism.Surveying;
using Fvrl.Prism.Terms;

namespace Fvrl.Prism.Levels;

/// <summary>
/// The cost of raising a quantity to a threshold: the gap times the measured cost of a unit. Other variables change it
/// in three ways. Jobs that wait upstream are part of the way there already; a regime such as a broken server makes
/// each unit cheaper; and the last step may wait for something else that is rare.
/// </summary>
internal sealed class ReachCost(Costs costs, Reach need)
{
    private const double LeastSlope = 0.01, LeastShare = 0.05;
    private const int FarthestUpstream = 8;
    private readonly TermBuilder terms = costs.Terms;
    private readonly Survey survey = costs.Survey;
    private readonly Variable[] own = Term.VariablesOf(need.Quantity);

    public Term Find()
    {
        Term gap = terms.Max(
            terms.Zero, need.Threshold > 0 || Linear.Of(need.Quantity, terms) is not { Parts: [(_, < 0), ..] } falling
                ? terms.Subtract(terms.Number(need.Threshold), need.Quantity)
                : terms.Subtract(falling.Variation(terms, -1), terms.Number(-need.Threshold)));
        if (!costs.Spend(0))
        {
            return gap;
        }

        Probe probe = ProbeOf(need.Quantity);
        double slope = Math.Max(LeastSlope, probe.Slope(need.Threshold) ?? 1);
        var stocks = new Dictionary<Variable, double>();
        if (survey.IsCommon(terms.AtMost(terms.Number(need.Threshold), need.Quantity)))
        {
            return terms.Multiply(costs.Weight(slope), gap);
        }

        // Far up, a probe that cannot see the stocks loses the paths that fill them, so only its first stages are
        // trusted.
        AddStocks(need.Quantity, slope, stocks, 0);
        slope = stocks.Count > 0 ? Math.Max(LeastSlope, probe.FirstSlope ?? slope) : slope;
        Term Climb(double each)
        {
            double Worth(Variable stock) => Math.Min(stocks[stock], each);
            Term whole = terms.Multiply(costs.Weight(each), gap);
            Term held = terms.Sum(
                stocks.Keys.Select(stock => terms.Multiply(
                    costs.Weight(Worth(stock)), terms.Subtract(terms.Read(stock), terms.Number(Empty(stock))))));
            return stocks.Count == 0 ? whole : terms.Max(
                terms.Subtract(whole, held),
                terms.Multiply(costs.Weight(Math.Max(LeastShare * each, each - stocks.Keys.Max(Worth))), gap));
        }

        (double usualSlope, List<Regime> regimes) =
            new Regimes(costs, need.Quantity, probe, [.. own, .. stocks.Keys]).Find(slope);
        Term cost = costs.Cheapest(
        [
            Climb(usualSlope),
            .. regimes.Select(regime => costs.Of(regime.Condition) is { } entry ? terms.Add(
                entry, Climb(Math.Max(LeastShare * slope, regime.Slope))) : null),
        ])!;
        Term cause = LastStep() ?? terms.Zero;
        return terms.Add(cost, terms.Select(terms.Less(terms.Zero, gap), cause, terms.Min(terms.Zero, cause)));
    }

    // A variable with no bound is empty at the least value that it usually has.
    private int Empty(Variable stock) =>
        stock.Bits < 32 ? stock.Low : survey.Usual.Min(visit => stock.Read(visit.State));

    private Probe ProbeOf(Term quantity) =>
        costs.Probes.TryGetValue(quantity, out Probe? probe)
            ? probe
            : costs.Probes[quantity] = new Probe(quantity, survey, costs.Spend);

    // A unit of a stock that passes into the quantity with chance p is worth log(1 + p (e^slope - 1)), but never more
    // than it costs to raise the stock itself.
    private void AddStocks(Term quantity, double slope, Dictionary<Variable, double> stocks, int distance)
    {
        Expander expander = survey.Expander;
        var value = new Interpreter(quantity);
        Variable[] counters = [.. survey.Chain.Variables.Where(variable =>
            survey.Relevant.Contains(variable) && !costs.Needs.IsMode(variable) && !own.Contains(variable)
                && !stocks.ContainsKey(variable))];
        (double[] drained, double[] gained) = (new double[counters.Length], new double[counters.Length]);
        foreach (Weighted each in distance < FarthestUpstream
            && costs.SpendOnOthers(1000L * counters.Length) ? ProbeOf(quantity).States : [])
        {
            expander.Expand(each.State);
            foreach (int move in expander.Moves)
            {
                uint[] next = expander.After(move);
                double rise = Math.Max(0, value.At(next) - value.At(each.State));
                for (int i = 0; i < counters.Length; i++)
                {
                    double drop = (double)counters[i].Read(each.State) - counters[i].Read(next);
                    drained[i] += drop > 0 ? expander.Rates[move] : 0;
                    gained[i] += drop > 0 ? expander.Rates[move] * Math.Exp(slope * rise / drop) : 0;
                }
            }
        }

        Variable[] feeders = [.. counters.Where((_, i) => gained[i] > 1.001 * drained[i])];
        foreach (Variable feeder in feeders)
        {
            int i = Array.IndexOf(counters, feeder);
            if (Math.Min(Math.Log(gained[i] / drained[i]), ProbeOf(terms.Read(feeder)).FirstSlope ?? 0) is var worth
                && worth > LeastShare * slope)
            {
                stocks[feeder] = worth;
            }
        }

        foreach (Variable feeder in feeders.Where(stocks.ContainsKey).ToArray())
        {
            AddStocks(terms.Read(feeder), stocks[feeder], stocks, distance + 1);
        }
    }

    private Term? LastStep()
    {
        Term? Cause(Effect effect)
        {
            Term after = terms.Substitute(
                need.Quantity, term =>
                    Array.Find(effect.Assignments, assignment => assignment.Variable == term.Variable)?.Value.Value);
            Term rise = terms.Subtract(after, need.Quantity);
            bool mayRise = Linear.Of(rise, terms) is { Parts: [] } step
                ? step.Constant > 0
                : Bounds.Where(effect.Flow.Guard).RangeOf(rise, terms).High > 0;
            if (!mayRise || Bounds.Where(effect.Flow.Guard).RangeOf(after, terms).High < need.Threshold)
            {
                return null;
            }

            // A rate such as n × λ is a guard too, and so is a new value that depends on others.
            Term arrives = Term.VariablesOf(after).Intersect(own).Any()
                ? terms.True
                : terms.AtMost(terms.Number(need.Threshold), after);
            return costs.OfCause(
                terms.All([effect.Flow.Guard, terms.Less(terms.Zero, effect.Flow.Rate), arrives]), own);
        }

        return costs.Cheapest(
            own.SelectMany(
                variable => survey.Effects[variable]).Distinct().Where(_ => costs.SpendOnOthers(5000)).Select(Cause));
    }
}
