using System.CommandLine;
using Fvrl.Analytic;
using Fvrl.Cli.Commands.Solving;
using Fvrl.Evaluation;
using Fvrl.Running;

namespace Fvrl.Cli.Commands.Evaluation;

/// <summary>A file of kind "rare-event-chain" or "random-chain".</summary>
internal sealed class ChainFile(RareEventChain chain, double rareProbability) : EvaluableFile
{
    private const double CheapWork = 5e7;
    private const int MostShown = 12;

    // Merely to list more for the solver would take longer than a moment.
    private const int MostCheapMoves = 300_000;

    public override string Title =>
        $"Chain of {chain.StateCount:N0} {(chain.StateCount == 1 ? "state" : "states")} with rare events";

    public override string[] Commands => ["evaluate", "exact"];

    private string Quantity => $"value of {Plain.Quote(chain.States[chain.Start])}";

    private RareMove[] Moves => field ??= [.. chain.Transitions.Select(each =>
        new RareMove(chain.IndexOf(each.From), chain.IndexOf(each.To), each.Probability, each.Reward, each.IsRare))];

    public override (ValueEstimate Found, Result Result) Evaluate(EvaluationOptions options, RunSettings settings)
    {
        ValueEstimate found = PolicyEvaluation.Estimate(chain, options, settings);
        double[]? exact = chain.Transitions.Count <= MostCheapMoves
            && Discounted.work(chain.Discount, Moves) <= CheapWork
            ? Discounted.values(chain.Discount, rareProbability, Moves)
            : null;
        var states = new Table("state", "value", "exact", "rate");
        foreach ((int state, double value) in found.Values.Index())
        {
            states.Add(chain.States[state], value, exact?[state], found.Rates[state]);
        }

        Result result = new Result(Title)
            .SetEstimate(
                Quantity, found.Estimate, settings.Confidence, exact is null ? null : Figure.Of(exact[chain.Start]));
        return (found, WithStates(result, states));
    }

    private static Result WithStates(Result result, Table states)
    {
        result.Set("states", states);
        return states.Rows.Count is > 0 and <= MostShown ? result.Show(states) : result;
    }

    private Result Solve()
    {
        if (Discounted.work(chain.Discount, Moves) > Discounted.MostWork)
        {
            throw new InputException("The chain is too large to solve at a discount so near 1. Lower the discount.");
        }

        double[] values = Discounted.values(chain.Discount, rareProbability, Moves);
        var states = new Table("state", "value", "optimal_rate");
        foreach ((int state, double rate) in Discounted.optimalRates(chain.Discount, rareProbability, Moves).Index())
        {
            states.Add(chain.States[state], values[state], rate);
        }

        return WithStates(
            new Result(Title) { Table = states }.SetExact(Quantity, Figure.Of(values[chain.Start])), states);
    }

    private sealed class Exact : IExactVariant
    {
        public IEnumerable<Symbol> Symbols => [];

        public Result? Solve(ModelFile file, Invocation call)
        {
            if (file is not ChainFile own)
            {
                return null;
            }

            file.RefuseUnread(call);
            return own.Solve();
        }
    }

    private sealed class ListReader : IModelKind
    {
        public string Kind => "rare-event-chain";

        public ModelFile Read(TomlSection table, ModelFolder folder)
        {
            double discount = table.Number("discount", BelowOne);
            IReadOnlyList<TomlSection> rows = table.Sections("transition");
            ChainTransition[] transitions = [.. rows.Select(ReadTransition)];
            double rare = table.Number("rare_probability", BelowOne, transitions.Any(each => each.IsRare) ? null : 0);
            string start = table.Text("start", transitions[0].From);
            HashSet<string> states = [.. transitions.Select(each => each.From)];
            if (!states.Contains(start))
            {
                throw table.Error(
                    "start", $"The start {Plain.Quote(start)} is an unknown state.{Spelling.Advise(start, states)}");
            }

            try
            {
                return new ChainFile(new RareEventChain(transitions, start, discount, rare), rare);
            }
            catch (TransitionException exception)
            {
                TomlSection row = rows[Array.IndexOf(transitions, exception.Transition)];
                string to = exception.Transition.To;
                throw states.Contains(to)
                    ? row.Error("probability", exception.Message)
                    : row.Error("to", exception.Message + Spelling.Advise(to, states));
            }
        }

        private static ChainTransition ReadTransition(TomlSection row) => new(
            row.Text("from"),
            row.Text("to"),
            row.Number("probability", Bounds.Probability, fallback: 1),
            row.Number("reward", Bounds.Between(-1e200, 1e200), fallback: 0))
        {
            IsRare = row.Flag("rare"),
        };
    }

    private sealed class RandomReader : IModelKind
    {
        public string Kind => "random-chain";

        public ModelFile Read(TomlSection table, ModelFolder folder)
        {
            var usual = new RandomChain();
            int states = table.Integer("states", 2, 500_000, usual.States);
            var bed = new RandomChain
            {
                States = states,
                Successors = table.Integer("successors", 1, states - 1, Math.Min(usual.Successors, states - 1)),
                RareProbability = table.Number("rare_probability", BelowOne, usual.RareProbability),
                Discount = table.Number("discount", BelowOne, usual.Discount),
            };
            return new ChainFile(bed.Draw(table.Integer("seed", 0, int.MaxValue, fallback: 1)), bed.RareProbability);
        }
    }
}
