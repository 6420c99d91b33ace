using Fvrl.Goals;
using Fvrl.Goals.Paths;
using Fvrl.Models;
using Fvrl.Prism.Analysis;
using Fvrl.Prism.Checking;
using Fvrl.Prism.Kernels;
using Fvrl.Prism.Syntax;
using Fvrl.Prism.Terms;

namespace Fvrl.Prism.Properties;

/// <summary>
/// The model whose estimate is a property's value. A simulation follows the paths from one state, so whatever needs
/// values in many states is refused.
/// </summary>
/// <param name="property">What is asked.</param>
/// <param name="given">The user's level, if there is one.</param>
internal sealed class PropertyModel(Property property, Checked? given)
{
    // Each operand of a formula takes a pilot and a ladder of its own, so their number is limited.
    private const int MostOperands = 32;
    private const string UseExact = "Use 'fvrl exact'.";

    private readonly Chain chain = property.Chain;
    private readonly TermBuilder terms = property.Chain.Terms;
    private readonly List<(PathQuantity Asked, uint[] Start, Model Model)> operands = [];

    /// <summary>The value and its bound, inside any filters that a single state makes idle.</summary>
    public static (Checked Value, Bound? Bound, FilterQuantity? Filter) Unwrap(Property property)
    {
        (Checked whole, FilterQuantity? last) = (property.Root, null);
        while (property.QuantityOf(whole.Value) is FilterQuantity filter && IsOfOneValue(filter))
        {
            (whole, last) = (filter.Value, filter.Kind is "print" or "printall" ? last : filter);
        }

        (Checked value, Bound? bound) = property.Split(whole);
        return (value, bound, last);
    }

    /// <summary>The survey of a long-run operator.</summary>
    public static RewardSurvey LongRunSurvey(PathQuantity asked, Transitions transitions, Checked? given)
    {
        TermBuilder terms = transitions.Chain.Terms;
        Reward While(bool holds) =>
            Reward.While(
                holds != asked.IsNegated ? asked.Goal.Value : terms.Not(asked.Goal.Value), asked.Goal.Fault, terms);
        return new RewardSurvey(
            transitions, asked.Reward ?? While(true), asked.Reward is null ? While(false) : null, given);
    }

    public Model Build()
    {
        (Checked value, _, FilterQuantity? filter) = Unwrap(property);
        if (value.Type == DataType.Bool)
        {
            throw value.Place.Error(
                $"An estimate takes a number, or one bound on it, and this is another truth. {UseExact}");
        }

        uint[]? start = filter is not null ? OnlyState(filter) : chain.Starts is null ? chain.Initial : null;
        Func<double[], double> formula = Lower(value, start);
        if (operands is [{ Asked.Kind: not PathKind.Next } only] && property.QuantityOf(value.Value) is not null)
        {
            return only.Model;
        }

        var dynamics = new CompiledDynamics(
            Staging.None.Compile(property.Transitions, new Reward([], terms.Zero, terms.Zero)), chain.Variables);
        return new FormulaQuestion([.. operands.Select(each => each.Model)], formula).ToModel(dynamics);
    }

    private static bool IsOfOneValue(FilterQuantity filter) => filter.Kind is not ("count" or "argmin" or "argmax");

    private uint[] OnlyState(FilterQuantity filter) =>
        IsOfOneValue(filter) && property.InputsOf(filter.States.Value).Length == 0
        && InitialState.List(filter.States, chain, most: 2) is [var only]
            ? only
            : throw filter.Place.Error(
                $"The filter '{filter.Kind}' needs many start states here, and an estimate has one. ",
                $"Give it a condition ",
                $"that fixes every variable, or use 'fvrl exact'.");

    // A value in one state, as a function of the operands' answers.
    private Func<double[], double> Lower(Checked value, uint[]? start)
    {
        uint[] Start() => start ?? throw chain.Starts!.Place.Error(
            $"'init ... endinit' allows more than one state, and an estimate needs one start state. Choose it, as in ",
            $"filter(state, property, condition), or use 'fvrl exact'.");
        if (Term.Walk(value.Value).Exists(term => term.Op is Op.Less or Op.AtMost or Op.Equal or Op.Floor
            && property.InputsOf(term).Length > 0))
        {
            throw value.Place.Error(
                $"An estimate has no interval through a bound, a comparison or a rounding inside a ",
                $"formula. {UseExact}");
        }

        Term[] inputs = property.InputsOf(value.Value);
        Func<double[], double>[] parts = Array.ConvertAll(inputs, input => property.QuantityOf(input) switch
        {
            FilterQuantity { Kind: "print" or "printall" } shown => Lower(shown.Value, start),
            FilterQuantity filter => Lower(filter.Value, OnlyState(filter)),
            var asked => Lower((PathQuantity)asked!, Start()),
        });
        (Interpreter whole, uint[] state) =
            (new(value.Value), Term.VariablesOf(value.Value).Length > 0 ? Start() : chain.Initial);
        return answers =>
        {
            double[] values = Array.ConvertAll(parts, part => part(answers));
            lock (whole)
            {
                Array.ForEach([.. inputs.Zip(values)], input => whole.Set(input.First, input.Second));
                return whole.At(state);
            }
        };
    }

    private Func<double[], double> Lower(PathQuantity asked, uint[] start)
    {
        if (property.InputsOf(asked.Goal.Value, asked.Allowed.Value) is [var inner, ..])
        {
            throw property.QuantityOf(inner)!.Place.Error(
                $"A nested operator needs many start states, and an estimate has one. {UseExact}");
        }

        if (asked.Kind != PathKind.Next)
        {
            int number = Operand(asked, start);
            return answers => answers[number];
        }

        // The simulation leaves self-loops out, and here they count as transitions.
        double At(Term term) => new Interpreter(term).At(start);
        double total = At(terms.Sum(property.Transitions.Joints.Select(joint => joint.Flow.Gated(terms))));
        double moving =
            At(terms.Sum(new JumpChain(property.Transitions, (_, _) => false).Moves.Select(move => move.Rate)));
        double inTime = PathSolver.EndsInTime(asked, total > 0 ? total : 1, !chain.IsContinuous);
        (double share, double stays) = (moving > 0 ? moving / total : 0, At(asked.Goal.Value));
        int moved = share * inTime > 0 ? Operand(asked, start) : -1;
        return answers => inTime * (((1 - share) * stays) + (moved < 0 ? 0 : share * answers[moved])) is var chance
            && asked.IsNegated ? 1 - chance : chance;
    }

    private int Operand(PathQuantity asked, uint[] start)
    {
        int number = operands.FindIndex(each => each.Asked == asked && each.Start.SequenceEqual(start));
        if (number >= 0)
        {
            return number;
        }

        Transitions transitions = start == chain.Initial ? property.Transitions : new(chain with { Initial = start });
        operands.Add((asked, start, operands.Count == MostOperands
            ? throw asked.Place.Error($"An estimate takes at most {MostOperands} operators in one formula.")
            : asked.Kind is PathKind.Share or PathKind.LongRunReward ? LongRunSurvey(asked, transitions, given)
                .Unsurveyed()
            : Paths(asked, transitions)));
        return operands.Count - 1;
    }

    private Model Paths(PathQuantity asked, Transitions transitions)
    {
        (Term goal, Term barred) = (asked.Goal.Value, terms.Not(asked.Allowed.Value));
        bool isNext =
            asked.Kind == PathKind.Next, hasGoal = asked.Kind is not (PathKind.RewardUpTo or PathKind.RewardAt);
        bool hasStop = barred != terms.False && !(barred == goal && asked.From == 0);
        TermLevel Condition(Checked written, Term term) => new(terms.AsNumber(term), written, chain);
        var rule = new PathRule(asked.Kind switch
        {
            PathKind.Until or PathKind.Next => Payoff.Goal,
            PathKind.TimeUntil => Payoff.Time,
            PathKind.RewardAt => Payoff.RewardRate,
            _ => Payoff.Reward,
        })
        {
            Goal = hasGoal ? Condition(asked.Goal, goal) : null,
            Stop = hasStop ? Condition(asked.Allowed, barred) : null,
        };
        rule = isNext
            ? rule with { FromStep = 1, Steps = 2 }
            : rule with { From = asked.From, To = asked.To, IsTimed = asked.From > 0 || double.IsFinite(asked.To) };

        // With no goal, a path is over when it can earn no more.
        Checked wanted =
            hasGoal ? asked.Goal : asked.Goal with { Value = terms.Not(terms.Equal(asked.Reward!.Rate, terms.Zero)) };
        var paths = new RestartedChain(transitions, wanted, hasStop ? barred : terms.False, asked.EndsAtGoal);
        return new PathQuestion(rule, aim => new PathSurvey(paths, aim, asked.Reward, given).Unsurveyed())
        {
            IsNegated = asked.IsNegated && !isNext,
        }.ToModel();
    }
}
