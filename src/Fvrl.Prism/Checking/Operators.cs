using Fvrl.Prism.Syntax;
using Fvrl.Prism.Terms;

namespace Fvrl.Prism.Checking;

/// <summary>The types and meanings of the operators and built-in functions.</summary>
internal sealed class Operators(TermBuilder terms, Faults faults)
{
    private static readonly string[] Functions = ["min", "max", "floor", "ceil", "round", "pow", "mod", "log"];

    /// <summary>Throws unless a value may stand where a type is needed. An integer may stand for a double.</summary>
    public static Checked Require(Checked value, DataType type, string role) =>
        Fits(value, type)
            ? value
            : throw value.Place.Error(
                $"Type error: {role} must be {(type == DataType.Double ? "a number" : Describe(type))}, but this is ",
                $"{Describe(value.Type)}.{Hint(value, type)}");

    public static bool IsFunction(Token name) => Functions.Contains(name.Text);

    public Checked Apply(Token head, Checked[] operands, Place place)
    {
        (DataType type, Term value, Term fault) = head.Kind == TokenKind.Word ? Call(head, operands) : head.Text switch
        {
            "!" or "&" or "|" or "=>" or "<=>" => Logic(head, operands),
            "=" or "!=" or "<" or "<=" or ">" or ">=" => Compare(head, operands[0], operands[1]),
            "?" => Choose(operands[0], operands[1], operands[2]),
            _ => Arithmetic(head, operands),
        };
        return new Checked(type, value, fault, place);
    }

    private static bool Fits(Checked value, DataType type) =>
        value.Type == type || (value.Type, type) is (DataType.Int, DataType.Double);

    private static string Describe(DataType type) => type switch
    {
        DataType.Bool => "a boolean",
        DataType.Int => "an integer",
        _ => "a double",
    };

    private static string Hint(Checked value, DataType wanted) => (value.Type, wanted) switch
    {
        (DataType.Double, DataType.Int) => " Division always gives a double; floor, ceil and round give integers.",
        (DataType.Bool, _) => " (condition ? 1 : 0) makes a number of it.",
        _ => "",
    };

    private static DataType RequireAll(Token head, DataType type, params Checked[] operands)
    {
        foreach (Checked operand in operands.Where(operand => !Fits(operand, type)))
        {
            Require(operand, type, $"an operand of {head}");
        }

        return operands.Max(operand => operand.Type);
    }

    private Term FaultOf(params Checked[] operands) => faults.Either(operands.Select(operand => operand.Fault));

    // The right operand counts only where the left leaves the answer open.
    private TypedTerm Logic(Token head, Checked[] operands)
    {
        RequireAll(head, DataType.Bool, operands);
        Term a = operands[0].Value, b = operands[^1].Value;
        (Term value, Term needsRight) = head.Text switch
        {
            "!" => (terms.Not(a), terms.False),
            "&" => (terms.And(a, b), a),
            "|" => (terms.Or(a, b), operands[1].Fault.Is(0) ? terms.False : terms.Not(a)),
            "=>" => (terms.Or(terms.Not(a), b), a),
            _ => (terms.Equal(a, b), terms.True),
        };
        return new(DataType.Bool, value, faults.Either(operands[0].Fault, terms.Gate(needsRight, operands[^1].Fault)));
    }

    private TypedTerm Compare(Token head, Checked left, Checked right)
    {
        RequireAll(head, head.Text is "=" or "!="
            && left.Type == DataType.Bool ? DataType.Bool : DataType.Double, left, right);
        (Term a, Term b) = (left.Value, right.Value);
        Term Same() => a.IsConstant ? terms.Equal(b, a) : terms.Equal(a, b);
        Term value = head.Text switch
        {
            "=" => Same(),
            "!=" => terms.Not(Same()),
            "<" => terms.Less(a, b),
            "<=" => terms.AtMost(a, b),
            ">" => terms.Less(b, a),
            _ => terms.AtMost(b, a),
        };
        return new(DataType.Bool, value, FaultOf(left, right));
    }

    private TypedTerm Choose(Checked condition, Checked then, Checked otherwise)
    {
        Require(condition, DataType.Bool, "the condition before '?'");
        Require(
            otherwise,
            then.Type == DataType.Bool ? DataType.Bool : DataType.Double,
            "the value after ':', like that before it,");
        return new(
            then.Type == otherwise.Type ? then.Type : DataType.Double,
            terms.Select(condition.Value, then.Value, otherwise.Value),
            faults.Either(condition.Fault, terms.Select(condition.Value, then.Fault, otherwise.Fault)));
    }

    private TypedTerm Arithmetic(Token head, Checked[] operands)
    {
        DataType type = RequireAll(head, DataType.Double, operands);
        Term a = operands[0].Value, b = operands[^1].Value, fault = FaultOf(operands);
        return head.Text switch
        {
            "+" => Fitted(head, type, terms.Add(a, b), fault),
            "-" => Fitted(head, type, terms.Subtract(operands.Length == 1 ? terms.Zero : a, b), fault),
            "*" => Fitted(head, type, terms.Multiply(a, b), fault),
            "/" => new(DataType.Double, terms.Divide(a, b), fault),
            _ => Power(head, type, a, b, fault),
        };
    }

    private TypedTerm Call(Token name, Checked[] operands)
    {
        if (!IsFunction(name))
        {
            throw name.Place.Error($"There is no function {name}. The functions are {string.Join(", ", Functions)}.");
        }

        int wanted = name.Text is "floor" or "ceil" or "round" ? 1 : 2;
        if (name.Text is not ("min" or "max") && operands.Length != wanted)
        {
            throw name.Place.Error(
                $"{name} takes {(wanted == 1 ? "one argument" : "two arguments")}, not {operands.Length}.");
        }

        DataType type = RequireAll(name, name.Is("mod") ? DataType.Int : DataType.Double, operands);
        Term a = operands[0].Value, b = operands[^1].Value, fault = FaultOf(operands);
        return name.Text switch
        {
            "min" => new(type, operands.Select(operand => operand.Value).Aggregate(terms.Min), fault),
            "max" => new(type, operands.Select(operand => operand.Value).Aggregate(terms.Max), fault),
            "floor" => Fitted(name, DataType.Int, terms.Floor(a), fault),
            "ceil" => Fitted(
                name, DataType.Int, terms.Subtract(terms.Zero, terms.Floor(terms.Subtract(terms.Zero, a))), fault),
            "round" => Fitted(name, DataType.Int, terms.Floor(terms.Add(a, terms.Number(0.5))), fault),
            "pow" => Power(name, type, a, b, fault),
            "mod" => Modulo(name, a, b, fault),
            _ => new(DataType.Double, terms.Divide(terms.Log(a), terms.Log(b)), fault),
        };
    }

    private TypedTerm Power(Token head, DataType type, Term a, Term b, Term fault)
    {
        Term negative =
            faults.When(type == DataType.Int ? terms.Less(b, terms.Zero) : terms.False, head.Place, b, exponent =>
                $"An integer is raised to the negative power {exponent}. Make the base a double, as in pow(2.0, -1).");
        return Fitted(head, type, terms.Power(a, b), faults.Either(fault, negative));
    }

    // The last min and max change no sound value, but tell later checks its range.
    private TypedTerm Modulo(Token head, Term a, Term b, Term fault)
    {
        Term bad = faults.When(terms.AtMost(b, terms.Zero), head.Place, b, divisor =>
            $"The divisor of mod is {divisor}; it must be positive.");
        Term rest = terms.Subtract(a, terms.Multiply(b, terms.Floor(terms.Divide(a, terms.Max(b, terms.One)))));
        return new(DataType.Int, terms.Max(
            terms.Min(rest, terms.Subtract(b, terms.One)), terms.Zero), faults.Either(fault, bad));
    }

    private TypedTerm Fitted(Token head, DataType type, Term value, Term fault) =>
        type != DataType.Int || value.Range.IsWithin(int.MinValue, int.MaxValue)
            ? new(type, value, fault)
            : new(type, value, faults.Either(
                fault, faults.When(terms.Outside(value, int.MinValue, int.MaxValue), head.Place, value, result =>
                    $"Integer overflow: {head} gives {result}, which is not a 32-bit integer.")));

    private sealed record TypedTerm(DataType Type, Term Value, Term Fault);
}
