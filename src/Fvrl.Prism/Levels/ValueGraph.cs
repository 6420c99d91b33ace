using Fvrl.Prism.Kernels;
using Fvrl.Prism.Surveying;
using Fvrl.Prism.Terms;

namespace Fvrl.Prism.Levels;

/// <summary>A variable's step from one value to another, with its rate near the usual states.</summary>
internal sealed record Edge(int From, int To, Flow Flow, double Rate);

/// <summary>The steps between the values of a variable that has only a few, with the others left out.</summary>
internal sealed class ValueGraph
{
    private const int MostValues = 16;
    private readonly Costs costs;
    private readonly Variable variable;

    public ValueGraph(Costs costs, Variable variable)
    {
        (this.costs, this.variable) = (costs, variable);
        Values = [.. Enumerable.Range(variable.Low, variable.High - variable.Low + 1)];
        Effect[] effects = [.. costs.Survey.Effects[variable]];
        Edges = costs.Spend(2000L * effects.Length * Values.Length) ? [.. effects.SelectMany(EdgesOf)] : [];
    }

    public int[] Values { get; }

    public Edge[] Edges { get; }

    public static bool Fits(Variable variable) => (long)variable.High - variable.Low < MostValues;

    /// <summary>The rate of the quickest of some steps from a value, or null if there is none.</summary>
    public static double? Leaving(int value, Edge[] edges) =>
        edges.Where(edge => edge.From == value).Max(edge => (double?)edge.Rate);

    /// <summary>The term that picks by the variable's value.</summary>
    public Term Table(Func<int, Term> at) => Values.Skip(1).Aggregate(
        at(Values[0]), (rest, value) => costs.Terms.Select(costs.Terms.Has(variable, value), at(value), rest));

    private IEnumerable<Edge> EdgesOf(Effect effect)
    {
        TermBuilder terms = costs.Terms;
        foreach (int from in Values)
        {
            Term Given(Term term) => terms.Substitute(
                term, part => part.Variable == variable ? terms.Constant(from, variable.IsBoolean) : null);
            var flow = new Flow(Given(effect.Flow.Guard), Given(effect.Flow.Rate));
            Term value = Given(effect.ValueOf(variable));
            double rate = flow.Guard == terms.False ? 0 : costs.RateOf(effect with { Flow = flow });
            foreach (int to in Values.Where(to => to != from && rate > 0))
            {
                Flow whole = flow.Where(terms.Equal(value, terms.Constant(to, variable.IsBoolean)), terms);
                if (whole.Guard != terms.False)
                {
                    yield return new Edge(from, to, whole, rate);
                }
            }
        }
    }
}
