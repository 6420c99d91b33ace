using Fvrl.Prism.Terms;

namespace Fvrl.Prism.Levels;

/// <summary>
/// The cost of bringing a variable to one of some modes: the shortest path there through its commands. A step that is
/// taken at rate λ and undone at rate μ costs log(1 + μ/λ), and whatever its guard waits for. Where another variable
/// can make λ much greater, as wear or load does, the quicker step that waits for that is a way of its own.
/// </summary>
internal sealed class EnterCost(Costs costs, Enter need)
{
    private const double LeastStep = 0.2, LeastLingering = 4, LeastSpeedUp = 4;
    private const int MostValuesTried = 512, MostSpeedUps = 6;
    private readonly TermBuilder terms = costs.Terms;
    private readonly Variable variable = need.Variable;
    private readonly ValueGraph graph = new(costs, need.Variable);

    public Term Find()
    {
        Edge[] edges = [.. graph.Edges, .. graph.Edges.Where(edge => !IsWanted(edge.From)).SelectMany(SpeedUps)];
        Dictionary<int, Term> found = graph.Values.Where(IsWanted).ToDictionary(value => value, _ => terms.Zero);
        Term? Through(Edge edge) =>
            found.TryGetValue(edge.To, out Term? rest) && costs.OfCause(edge.Flow.Guard) is { } cause
                ? terms.Add(terms.Add(costs.Weight(Step(edge)), cause), rest)
                : null;

        // Dijkstra's order, by the cost from the usual states.
        while (graph.Values.Where(value => !found.ContainsKey(value))
            .Select(value =>
                new { Value = value, Cost = costs.Cheapest(edges.Where(edge => edge.From == value).Select(Through)) })
            .Where(each => each.Cost is not null)
            .MinBy(each => new Interpreter(each.Cost!).At(costs.Survey.Home)) is { } nearest)
        {
            found[nearest.Value] = nearest.Cost!;
        }

        // A mode with no way there is farther than any that has one.
        Term farthest = terms.Add(found.Values.Aggregate(terms.Max), terms.One);
        return graph.Table(
            value => terms.Subtract(found.GetValueOrDefault(value, farthest), costs.Weight(Lingering(value))));
    }

    // A rare mode that lasts for many of the chain's moves is worth that many times more than its entrance suggests.
    private double Lingering(int value) =>
        ValueGraph.Leaving(value, graph.Edges) is { } rate
        && -Math.Log(rate * costs.Survey.QuickVisit) is > LeastLingering and var length
        && !costs.Survey.IsCommon(terms.Has(variable, value))
            ? length - LeastLingering
            : 0;

    private double Step(Edge edge) =>
        Math.Max(LeastStep, Math.Log(1 + ((ValueGraph.Leaving(edge.To, graph.Edges) ?? edge.Rate) / edge.Rate)));

    private bool IsWanted(int value) => ((need.Values >> (value - variable.Low)) & 1) != 0;

    private IEnumerable<Edge> SpeedUps(Edge edge) => Term.VariablesOf(edge.Flow.Rate)
        .Where(other => other.Bits < 32 && costs.SpendOnOthers(
            20L * Math.Min(MostValuesTried, 1L << other.Bits) * Term.Walk(edge.Flow.Rate).Count))
        .SelectMany(other => SpeedUps(edge, other, other.Low).Concat(SpeedUps(edge, other, other.High)));

    // The values on the way from the usual one to an end of the range at which the rate has grown again.
    private IEnumerable<Edge> SpeedUps(Edge edge, Variable other, int end)
    {
        var rate = new Interpreter(edge.Flow.Rate);
        uint[] state = [.. costs.Survey.Home];
        long usual = other.Read(state), span = end - usual, count = Math.Min(Math.Abs(span), MostValuesTried);
        var quicker = new List<(int Value, double Rate)>();
        for (int i = 1; i <= count; i++)
        {
            int value = (int)(usual + (span * i / count));
            other.Write(state, value);
            double last = quicker.Count == 0 || costs.Needs.IsMode(other) ? edge.Rate : quicker[^1].Rate;
            if (rate.At(state) is var now && now > LeastSpeedUp * last && double.IsFinite(now))
            {
                quicker.Add((value, now));
            }
        }

        int spacing = (quicker.Count / (MostSpeedUps + 1)) + 1;
        return quicker.Where((_, i) => (quicker.Count - 1 - i) % spacing == 0).Select(each =>
            edge with { Flow = edge.Flow.Where(costs.AsFarAs(other, each.Value), terms), Rate = each.Rate });
    }
}
