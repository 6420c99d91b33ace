using Fvrl.Prism.Checking;
using Fvrl.Prism.Kernels;
using Fvrl.Prism.Syntax;
using Fvrl.Prism.Terms;
using static System.FormattableString;

namespace Fvrl.Prism.Properties;

/// <summary>A property's exact value. Each part is solved only in the states where the whole needs it.</summary>
internal sealed class ExactEvaluation
{
    private const int MostPrinted = 20;

    private readonly Property property;
    private readonly Chain chain;
    private readonly StateSpace space;
    private readonly PrismChain listed;
    private readonly PathSolver solver;
    private readonly CancellationToken cancellation;
    private readonly int[] initial, all;
    private readonly Dictionary<(Term Input, int[] States), Solved[]> known = [];
    private readonly List<string> notes = [];
    private Solved[]? range;

    public ExactEvaluation(
        Property property, Func<PrismProblem, double[]> solve, int mostStates, CancellationToken cancellation)
    {
        (this.property, chain, this.cancellation) = (property, property.Chain, cancellation);
        TermBuilder terms = chain.Terms;
        uint[][] starts = chain.Starts is { } several
            ? InitialState.List(several, chain, mostStates + 1)
            : [chain.Initial];
        space = new StateSpace(property.Transitions, new Reward([], terms.Zero, terms.Zero), Decided())
        {
            MostStates = mostStates,
            KeepsSelfLoops = true,
        };
        (int[] rows, int[] targets, double[] rates, _) = space.Explore(starts, cancellation);
        listed = new PrismChain { Starts = rows, Targets = targets, Rates = rates };
        (initial, all) = ([.. Enumerable.Range(0, starts.Length)], [.. Enumerable.Range(0, rows.Length - 1)]);
        solver = new PathSolver(listed, !chain.IsContinuous, solve);
    }

    public PrismAnswer Answer()
    {
        (Checked value, Bound? bound) = property.Split(property.Root);
        Solved[] values = Values(value, initial);
        bool isTruth = value.Type == DataType.Bool;
        Solved chosen =
            bound is { IsUpper: true } ? values.Max() : bound is not null || isTruth ? values.Min() : values[0];
        if (!isTruth && values.Max().Value != values.Min().Value)
        {
            range = values;
            notes.Add(Invariant($"The {initial.Length:N0} initial states have different values. ") + (bound is null
                ? $"This is that of the first ({chain.Show(space[0].ToArray())}); choose with a filter, as in "
                    + "filter(max, property, \"init\")."
                : "This is the worst for the bound."));
        }

        return double.IsNaN(chosen.Value)
            ? throw value.Place.Error($"The property's value is not a number.")
            : new PrismAnswer
            {
                Value = chosen.Value,
                Log10 = chosen.Ln / Math.Log(10),
                ComplementLog10 = chosen.ComplementLn / Math.Log(10),
                Holds = isTruth ? chosen.Value != 0 : bound?.Admits(chosen),
                Range = range is null ? null : (range.Min().Value, range.Max().Value),
                States = all.Length,
                Transitions = listed.Targets.Length,
                Warnings = [.. chain.Warnings(space.Deadlock), .. notes],
            };
    }

    // One operator that is asked only of the initial states needs nothing beyond those that decide it.
    private Term? Decided() =>
        property.QuantityOf(property.Split(property.Root).Value.Value) is PathQuantity { EndsAtGoal: true } only
        && property.InputsOf(only.Goal.Value, only.Allowed.Value).Length == 0
            ? chain.Terms.Or(only.Goal.Value, chain.Terms.Not(only.Allowed.Value))
            : null;

    private Solved[] Values(Checked value, int[] states)
    {
        Term[] inputs = property.InputsOf(value.Value, value.Fault);
        Solved[][] columns = Array.ConvertAll(inputs, input =>
            known.GetValueOrDefault((input, states))
                ?? (known[(input, states)] = Values(property.QuantityOf(input)!, states)));
        if (inputs is [var only] && only == value.Value)
        {
            return columns[0];
        }

        (Interpreter own, Interpreter fault) = (new(value.Value), new(value.Fault));
        return [.. states.Select((state, i) =>
        {
            cancellation.ThrowIfCancellationRequested();
            for (int k = 0; k < inputs.Length; k++)
            {
                Solved input = columns[k][i];
                if (Math.Abs(input.Ln) is > 700 and < double.PositiveInfinity && value.Type != DataType.Bool)
                {
                    throw value.Place.Error($"A value in this formula is beyond 1e±300. Ask for it by itself.");
                }

                own.Set(inputs[k], input.Value);
                fault.Set(inputs[k], input.Value);
            }

            return fault.At(space[state]) is not 0 and var found
                ? throw chain.Explain(found, space[state].ToArray())
                : Solved.Of(own.At(space[state]));
        })];
    }

    private bool[] Truths(Checked condition) => Array.ConvertAll(Values(condition, all), value => value.Value != 0);

    private Solved[] Values(Quantity quantity, int[] states) => quantity switch
    {
        BoundQuantity bounded =>
            Array.ConvertAll(Values(bounded.Value, states), value => Solved.Of(bounded.Bound.Admits(value))),
        FilterQuantity filter => Filter(filter, states),
        _ => Solve((PathQuantity)quantity, states),
    };

    private Solved[] Solve(PathQuantity asked, int[] states)
    {
        double[]? rewards = asked.Reward is { } reward
            ? Array.ConvertAll(
                Values(new Checked(DataType.Double, reward.Rate, reward.Fault, asked.Place), all), rate => rate.Value)
            : null;
        return states.Length == 0
            ? []
            : solver.Solve(asked, states, (Truths(asked.Allowed), Truths(asked.Goal)), rewards);
    }

    private Solved[] Filter(FilterQuantity filter, int[] states)
    {
        bool[] isChosen = Truths(filter.States);
        int[] chosen = Array.FindAll(all, state => isChosen[state]);
        if (chosen.Length == 0
            && filter.Kind is not ("count" or "sum" or "forall" or "exists" or "print" or "printall"))
        {
            throw filter.States.Place.Error($"No state that the model can reach meets the filter's condition.");
        }

        if (chosen.Length > 1 && filter.Kind is "first" or "state")
        {
            notes.Add(filter.Kind == "first"
                ? Invariant($"{chosen.Length:N0} states meet the filter's condition; this is the value of the first.")
                : throw filter.States.Place.Error(
                    $"{chosen.Length:N0} states meet the condition, but 'state' needs one."));
            chosen = [chosen.Aggregate((first, other) => IsBefore(other, first) ? other : first)];
        }

        Solved[] values = Values(filter.Value, chosen);
        if (filter.Kind is "print" or "printall")
        {
            notes.AddRange(
                chosen.Zip(values).Where(each => filter.Kind == "printall" || each.Second.Value != 0).Take(MostPrinted)
                .Select(each => Invariant($"({chain.Show(space[each.First].ToArray())}): {each.Second.Value:G12}")));
            return Values(filter.Value, states);
        }

        range = filter.Kind == "range" ? values : range;
        Solved summary = filter.Kind switch
        {
            "min" or "argmin" or "range" => values.Min(),
            "max" or "argmax" => values.Max(),
            "count" or "sum" => Solved.Of(values.Sum(value => value.Value)),
            "avg" => Solved.Of(values.Average(value => value.Value)),
            "forall" => Solved.Of(Array.TrueForAll(values, value => value.Value != 0)),
            "exists" => Solved.Of(Array.Exists(values, value => value.Value != 0)),
            _ => values[0],
        };
        var ties = new Bound(summary.Value, IsUpper: filter.Kind == "argmin", IsStrict: false);
        return Array.ConvertAll(states, state => filter.Kind is "argmin" or "argmax"
            ? Solved.Of(isChosen[state] && ties.Admits(values[Array.BinarySearch(chosen, state)]))
            : summary);
    }

    // PRISM orders states by their variables' values.
    private bool IsBefore(int state, int other) => chain.Variables
        .Select(variable => variable.Read(space[state]).CompareTo(variable.Read(space[other])))
        .FirstOrDefault(order => order != 0) < 0;
}
