using Fvrl.Prism.Checking;
using Fvrl.Prism.Kernels;
using Fvrl.Prism.Syntax;
using Fvrl.Prism.Terms;

namespace Fvrl.Prism.Properties;

/// <summary>Checks one property: its operators, its filters, and the named properties that it refers to.</summary>
internal sealed class PropertyBinder(Binder binder, Transitions transitions, IReadOnlyList<PropertyText> named)
{
    /// <summary>A quantity that is a truth is 1 or 0, and is read by comparing it with this.</summary>
    public const double Truth = 0.5;

    private static readonly string[] OfNumbers = ["min", "max", "sum", "avg", "range", "argmin", "argmax"];
    private static readonly string[] OfTruths = ["count", "forall", "exists"];
    private static readonly string[] OfEither = ["first", "state", "print", "printall"];

    private readonly PropertyGrammar grammar = new();
    private readonly List<Quantity> quantities = [];
    private readonly Dictionary<PropertyText, Checked?> referred = new(ReferenceEqualityComparer.Instance);
    private readonly Chain chain = transitions.Chain;
    private readonly TermBuilder terms = transitions.Chain.Terms;

    public Property Bind(PropertyText property)
    {
        binder.Extension = BindOwn;
        try
        {
            return new Property(Refer(property, property.Tokens[0]), quantities, transitions);
        }
        finally
        {
            binder.Extension = null;
        }
    }

    private Checked Refer(PropertyText property, Token use)
    {
        if (referred.TryGetValue(property, out Checked? known))
        {
            return known ?? throw use.Place.Error($"The property {use} is defined in terms of itself.");
        }

        referred[property] = null;
        return referred[property] = binder.Bind(grammar.Read(property.Tokens), binder.Root);
    }

    private Checked? BindOwn(Expression expression)
    {
        Token head = expression.Head;
        if (head.Is("-") && expression.Operands is [{ Head.Text: "1" or "1.0", Operands: [] }, var rest])
        {
            // One minus a chance is asked as such, so that it keeps its digits.
            Checked value = binder.Bind(rest, binder.Root, DataType.Double, "an operand of '-'");
            return new Property(value, quantities, transitions)
                .QuantityOf(value.Value) is PathQuantity { IsChance: true } chance
                ? Add(chance with { IsNegated = !chance.IsNegated }, DataType.Double)
                : value with
                {
                    Type = expression.Operands[0].Head.Kind == TokenKind.Real ? DataType.Double : value.Type,
                    Value = terms.Subtract(terms.One, value.Value),
                };
        }

        return expression.Operands.Length > 0 ? head.Is("filter") ? BindFilter(expression) : null
            : grammar.Operators.TryGetValue(head, out OperatorSyntax? written) ? BindOperator(written, head.Place)
            : head.Kind == TokenKind.Quoted && !binder.HasLabel(head.Text)
                && named.FirstOrDefault(each => each.Name?.Text == head.Text) is { } other ? Refer(other, head)
            : null;
    }

    private Checked Add(Quantity quantity, DataType type)
    {
        Term input = terms.Input(chain.Words + quantities.Count);
        quantities.Add(quantity);
        return new Checked(
            type, type == DataType.Bool ? terms.Less(terms.Number(Truth), input) : input, terms.Zero, quantity.Place);
    }

    private Checked Condition(Expression? written, bool otherwise, Place place) => written is null
        ? new Checked(DataType.Bool, otherwise ? terms.True : terms.False, terms.Zero, place)
        : binder.Bind(written, binder.Root, DataType.Bool, "the condition");

    private Checked BindFilter(Expression filter)
    {
        if (filter.Operands is not ([{ Operands: [] }, _] or [{ Operands: [] }, _, _]))
        {
            throw filter.Place.Error($"A filter is written filter(max, property, states); the states may be left out.");
        }

        Token word = filter.Operands[0].Head;
        string kind = word.Text switch { "+" => "sum", "&" => "forall", "|" => "exists", var text => text };
        Checked value = OfEither.Contains(kind) ? binder.Bind(filter.Operands[1], binder.Root)
            : OfNumbers.Contains(kind) || OfTruths.Contains(kind) ? binder.Bind(
                filter.Operands[1], binder.Root, OfTruths.Contains(kind) ? DataType.Bool : DataType.Double,
                    $"what {word} filters")
            : throw word.Place.Error(
                $"There is no filter {word}.{Spelling.Suggest(kind, [.. OfNumbers, .. OfTruths, .. OfEither])}");
        var quantity = new FilterQuantity(
            filter.Place, kind, value, Condition(filter.Operands.ElementAtOrDefault(2), otherwise: true, filter.Place));
        bool isTruth = kind is "argmin" or "argmax" || (value.Type == DataType.Bool && kind != "count");
        return Add(quantity, isTruth ? DataType.Bool : DataType.Double);
    }

    private Checked BindOperator(OperatorSyntax written, Place place)
    {
        PathQuantity asked = BindPath(written, place);
        Checked value = Add(asked, DataType.Double);
        if (written is not { Relation: { } relation, Bound: { } bound })
        {
            return value;
        }

        double threshold = binder.Evaluate(bound, binder.Root, DataType.Double, "a bound");
        return double.IsNaN(threshold) || (asked.IsChance && threshold is < 0 or > 1)
            ? throw bound.Place.Error($"The bound is {threshold}, but a probability is from 0 to 1.")
            : Add(new BoundQuantity(place, value, Bound.Of(relation, threshold)), DataType.Bool);
    }

    private PathQuantity BindPath(OperatorSyntax written, Place place)
    {
        (Expression? left, Token? word, TimeSyntax? time, Expression? right) = written.Path;
        Checked Not(Checked condition) => condition with { Value = terms.Not(condition.Value) };
        (Checked a, Checked b) = (Condition(left, otherwise: true, place), Condition(right, otherwise: false, place));
        PathQuantity Of(PathKind kind) => new(place, kind, a, b);
        Reward Rewards(bool ofStates = false) => Reward.Of(
            FindRewards(written, place) is var all && ofStates
                ? all with { Items = Array.FindAll(all.Items, item => item.Action is null) }
                : all,
            transitions);
        Checked neither =
            new(DataType.Bool, terms.Not(terms.Or(a.Value, b.Value)), chain.Faults.Either(a.Fault, b.Fault), place);
        PathQuantity asked = (written.Letter, word?.Text, time?.Sign.Text) switch
        {
            ('S', _, _) => Of(PathKind.Share),
            ('P', "F" or "U", _) => Of(PathKind.Until),
            ('P', "X", _) => Of(PathKind.Next),
            ('P', "G", _) => new(place, PathKind.Until, a, Not(b)) { IsNegated = true },
            ('P', "W", _) => new(place, PathKind.Until, Not(b), neither) { IsNegated = true },
            ('P', "R", _) => new(place, PathKind.Until, Not(a), Not(b)) { IsNegated = true },
            ('T', "F", null) => Of(PathKind.TimeUntil),
            ('R', "F", null) => Of(PathKind.RewardUntil) with { Reward = Rewards() },
            ('R', "S" or "LRA", null) => Of(PathKind.LongRunReward) with { Reward = Rewards() },
            ('R', "C", "<=" or "<") => Of(PathKind.RewardUpTo) with { Reward = Rewards() },
            ('R', "I", "=") => Of(PathKind.RewardAt) with { Reward = Rewards(ofStates: true) },
            _ => throw (word?.Place ?? place).Error(
                $"This form of {written.Letter} is not read. Those that are: R=? [ F goal ], R=? [ ",
                $"C<=T ], R=? [ I=T ], ",
                $"R=? [ S ], T=? [ F goal ], and P=? with F, U, G or X."),
        };
        return time is null ? asked : WithTimes(asked, time);
    }

    private PathQuantity WithTimes(PathQuantity asked, TimeSyntax time)
    {
        double Read(Expression? written, double otherwise) =>
            written is null ? otherwise : binder.Evaluate(written, binder.Root, DataType.Double, "a time") switch
            {
                var value when !(value >= 0 && double.IsFinite(value)) =>
                    throw written.Place.Error($"The time is {value}; it must be a finite number, and not negative."),
                var value when !chain.IsContinuous && value != Math.Floor(value) =>
                    throw written.Place.Error($"The time is {value}, but a DTMC counts steps, so it must be whole."),
                var value => value,
            };
        (double from, double to) = (Read(time.From, 0), Read(time.To, double.PositiveInfinity));
        if (from > to)
        {
            throw time.Sign.Place.Error($"The interval of time ends at {to}, before it begins at {from}.");
        }

        // Nothing comes before time 0. In continuous time, a strict bound is otherwise the same as a loose one.
        bool isEmpty = time.Sign.Is("<") && to == 0 && asked.IsChance;
        int step = chain.IsContinuous ? 0 : 1;
        return asked with
        {
            Goal = isEmpty ? asked.Goal with { Value = terms.False } : asked.Goal,
            From = asked.Kind == PathKind.RewardAt ? 0 : from + (time.Sign.Is(">") ? step : 0),
            To = Math.Max(0, to - (time.Sign.Is("<") ? step : 0)),
        };
    }

    private RewardStructure FindRewards(OperatorSyntax written, Place place)
    {
        RewardStructure[] all = chain.Rewards;
        if (all.Length == 0)
        {
            throw place.Error($"The model has no reward structure.");
        }

        if (written.Rewards is { Head: { Kind: TokenKind.Quoted } name })
        {
            return Array.Find(all, each => each.Name == name.Text) ?? throw name.Place.Error(
                $"There is no reward structure ",
                $"{name}.{Spelling.Suggest(name.Text, all.Select(each => each.Name).OfType<string>(), '"')}");
        }

        double number = written.Rewards is { } index
            ? binder.Evaluate(index, binder.Root, DataType.Int, "a reward structure's number")
            : 1;
        return number >= 1 && number <= all.Length
            ? all[(int)number - 1]
            : throw place.Error($"There is no reward structure {number}; the model has {all.Length}.");
    }
}
