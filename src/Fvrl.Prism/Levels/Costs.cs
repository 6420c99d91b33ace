using Fvrl.Prism.Surveying;
using Fvrl.Prism.Terms;

namespace Fvrl.Prism.Levels;

/// <summary>
/// The cost of making a condition true from a state: roughly −log of the chance of getting there before the chain falls
/// back, and 0 where it holds. The needs of one way add up, and the cheapest way counts.
/// </summary>
/// <param name="survey">The model.</param>
/// <param name="detail">How much is taken in.</param>
internal sealed class Costs(Survey survey, Detail detail)
{
    private const int DeepestCause = 8;
    private const long MostWork = 150_000_000;
    private readonly Dictionary<Need, Term> known = [];
    private int depth;
    private long work;

    public Survey Survey => survey;

    public TermBuilder Terms { get; } = survey.Chain.Terms;

    public Needs Needs { get; } = new(survey.Chain.Terms, survey.Effects);

    public Dictionary<Term, Probe> Probes { get; } = [];

    /// <summary>
    /// Does some work in the most detail that fits the limit. Work that runs out is begun again with less, since a
    /// result that was part weighed and part plain would favour whichever parts came first.
    /// </summary>
    public static (T Result, Detail Detail) WithMostDetail<T>(Survey survey, Func<Costs, T> work)
    {
        for (Detail detail = Detail.Full; ; detail--)
        {
            try
            {
                return (work(new Costs(survey, detail)), detail);
            }
            catch (OutOfWorkException)
            {
                // A plain distance spends nothing, so this ends.
            }
        }
    }

    /// <summary>Counts operations for weighing a step, and says whether steps are weighed at all.</summary>
    public bool Spend(long operations)
    {
        survey.Meter.Poll();
        return detail > Detail.Plain && ((work += operations) < MostWork ? true : throw new OutOfWorkException());
    }

    /// <summary>The same for what other variables add.</summary>
    public bool SpendOnOthers(long operations) => detail == Detail.Full && Spend(operations);

    /// <summary>The cost of a condition, or null if it is never true.</summary>
    public Term? Of(Term condition) => Of(Needs.WaysTo(condition));

    /// <summary>
    /// The cost of what is unusual in a guard, leaving aside the parts about some variables: a precondition that a step
    /// must wait for. Null if the guard is never true.
    /// </summary>
    public Term? OfCause(Term guard, params Variable[] aside)
    {
        if (guard == Terms.False || depth == DeepestCause
            || !SpendOnOthers(20L * survey.Usual.Count * Term.Walk(guard).Count))
        {
            return guard == Terms.False ? null : Terms.Zero;
        }

        depth++;
        Term? cost = Of(Terms.All(
            guard.Conjuncts().Where(part => !Term.VariablesOf(part).Intersect(aside).Any() && !survey.IsCommon(part))));
        depth--;
        return cost;
    }

    public Term? Cheapest(IEnumerable<Term?> costs) =>
        costs.OfType<Term>().Distinct().Aggregate(
            (Term?)null, (best, cost) => best is null ? cost : Terms.Min(best, cost));

    /// <summary>An effect's rate near the usual states, where its guard holds.</summary>
    public double RateOf(Effect effect)
    {
        var bounds = Bounds.Where(effect.Flow.Guard);
        uint[] state = [.. survey.Home];
        foreach (Variable variable in bounds.Variables)
        {
            variable.Write(state, (int)Math.Clamp(variable.Read(state), bounds[variable].Low, bounds[variable].High));
        }

        return new Interpreter(effect.Flow.Rate).At(state) is > 0 and < double.PositiveInfinity and var rate ? rate
            : bounds.RangeOf(effect.Flow.Rate, Terms) is { IsKnown: true, High: var most } ? Math.Max(0, most)
            : 1;
    }

    /// <summary>That a variable has a value. For a counter, one farther from the usual value will do too.</summary>
    public Term AsFarAs(Variable variable, int value) => Needs.IsMode(variable) ? Terms.Has(variable, value)
        : value > variable.Read(survey.Home) ? Terms.AtMost(Terms.Number(value), Terms.Read(variable))
        : Terms.AtMost(Terms.Read(variable), Terms.Number(value));

    /// <summary>A weight with three digits, so that a level can be read, and given again.</summary>
    public Term Weight(double weight) =>
        Terms.Number(double.Parse(
            weight.ToString("G3", System.Globalization.CultureInfo.InvariantCulture),
            System.Globalization.CultureInfo.InvariantCulture));

    private Term? Of(Need[][] ways) => Cheapest(ways.Select(way => Terms.Sum(way.Select(Of))));

    private Term Of(Need need)
    {
        // A need that is its own cause costs nothing more.
        if (known.TryAdd(need, Terms.Zero))
        {
            known[need] = need switch
            {
                Reach reach => new ReachCost(this, reach).Find(),
                Enter enter => new EnterCost(this, enter).Find(),
                Quorum quorum => Of(quorum),
                _ => Of(((Either)need).Ways),
            } ?? Terms.Zero;
        }

        return known[need];
    }

    // A knapsack: cheapest[w] is the least cost of a worth of w or more from the members so far.
    private Term? Of(Quorum quorum)
    {
        var cheapest = new Term?[quorum.Threshold + 1];
        cheapest[0] = Terms.Zero;
        foreach ((Term condition, int worth) in quorum.Members)
        {
            Term? cost = Of(condition);
            for (int wanted = quorum.Threshold; wanted > 0 && cost is not null; wanted--)
            {
                cheapest[wanted] = Cheapest(
                    [cheapest[wanted], cheapest[Math.Max(0, wanted - worth)] is { } rest ? Terms.Add(
                        rest, cost) : null]);
            }
        }

        return cheapest[^1];
    }

    private sealed class OutOfWorkException : Exception;
}
