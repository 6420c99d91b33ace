using System.Globalization;
using Fvrl.Prism.Syntax;
using Fvrl.Prism.Terms;

namespace Fvrl.Prism.Checking;

/// <summary>
/// Resolves names and checks types, turning expressions into terms. Definitions may come in any order, and are read
/// when first used. A formula is expanded before a renaming applies, so it is read anew in each scope.
/// </summary>
internal sealed class Binder(TermBuilder terms, Faults faults)
{
    private readonly Operators operators = new(terms, faults);
    private readonly Dictionary<string, Declaration> names = [];
    private readonly Dictionary<string, LabelSyntax> labels = [];
    private readonly Dictionary<string, Variable> variables = [];
    private int depth;

    public Scope Root { get; } = new();

    /// <summary>The labels that every model has. They are set once the commands have been read.</summary>
    public Dictionary<string, Term> BuiltInLabels { get; } = [];

    /// <summary>
    /// While a property is read: binds what only a property may hold, and gives null for anything else.
    /// </summary>
    public Func<Expression, Checked?>? Extension { get; set; }

    public bool HasLabel(string name) => labels.ContainsKey(name) || BuiltInLabels.ContainsKey(name);

    public void Declare(Declaration declaration)
    {
        Token name = declaration.Name;
        Declaration? earlier = declaration is LabelSyntax
            ? labels.GetValueOrDefault(name.Text)
            : names.GetValueOrDefault(name.Text);
        if (earlier is not null)
        {
            throw earlier.Name.Place == name.Place
                ? name.Place.Error($"{name} is declared twice. A copy of a module must rename each of its variables.")
                : name.Place.Error($"{name} is already declared, at {earlier.Name.Place}.");
        }

        if (declaration is LabelSyntax label)
        {
            labels[name.Text] = label;
        }
        else
        {
            names[name.Text] = declaration;
        }
    }

    /// <summary>Makes a declared variable usable.</summary>
    public void Define(Variable variable) => variables[variable.Name] = variable;

    public Variable FindVariable(Token name) => variables.GetValueOrDefault(name.Text)
        ?? throw name.Place.Error(
            $"{name} is not a variable, so it cannot be updated.{Spelling.Suggest(name.Text, variables.Keys)}");

    public Checked Bind(Expression expression, Scope scope, DataType type, string role) =>
        Operators.Require(Bind(expression, scope), type, role);

    /// <summary>The value of an expression that must not depend on the state.</summary>
    public double Evaluate(Expression expression, Scope scope, DataType type, string role)
    {
        Checked value = Bind(expression, scope, type, role);
        if (!value.Value.IsConstant || !value.Fault.IsConstant)
        {
            throw expression.Place.Error($"A variable is used in {role}, which must be constant.");
        }

        return value.Fault.Is(0)
            ? value.Value.Value
            : throw faults.Explain(value.Fault.Value, new uint[variables.Count], null);
    }

    /// <summary>The value of a constant, formula or label.</summary>
    public Checked ValueOf(Declaration definition, Token use, Scope scope)
    {
        if (scope.Values.TryGetValue(definition, out Checked? known))
        {
            return known ?? throw use.Place.Error($"{definition.Name} is defined in terms of itself.");
        }

        scope.Values[definition] = null;
        try
        {
            return scope.Values[definition] = Expand(definition, scope);
        }
        finally
        {
            if (scope.Values[definition] is null)
            {
                scope.Values.Remove(definition);
            }
        }
    }

    public Checked Bind(Expression expression, Scope scope)
    {
        terms.Place = expression.Place;
        terms.Spend(4 + scope.Depth);
        try
        {
            if (++depth > PrismLimits.Depth)
            {
                throw expression.Place.Error(
                    $"Operators, formulas and constants are nested more than {PrismLimits.Depth:N0} deep.");
            }

            Checked bound = Extension?.Invoke(expression) is { } own ? own
                : expression.Operands.Length == 0 ? Leaf(expression.Head, scope) with { Place = expression.Place }
                : operators.Apply(
                    Operator(expression.Head, scope),
                    Array.ConvertAll(expression.Operands, operand => Bind(operand, scope)),
                    expression.Place);
            return bound.Value.Size <= PrismLimits.Expansion
                ? bound
                : throw expression.Place.Error(
                    $"The expression expands to more than {PrismLimits.Expansion:N0} operations.");
        }
        finally
        {
            depth--;
        }
    }

    // A variable or action may share a function's name, as 'floor' does in a lift, and be renamed without it.
    private static Token Operator(Token written, Scope scope) =>
        written.Kind == TokenKind.Word && scope.Rename(written) is var renamed && Operators.IsFunction(renamed)
            ? renamed with { Place = written.Place }
            : written;

    private Checked Expand(Declaration definition, Scope scope) => definition switch
    {
        FormulaSyntax formula => Bind(formula.Value, scope),
        LabelSyntax label => Bind(label.Value, scope, DataType.Bool, "a label"),
        ConstantSyntax { Value: { } value, Type: var type } => Sound(
            type,
            terms.Constant(Evaluate(value, scope, type, $"the value of {definition.Name}"), type == DataType.Bool),
            definition.Name),
        _ => throw definition.Name.Place.Error(
            $"The constant {definition.Name} has no value. Give it one, as in --const {definition.Name.Text}=VALUE."),
    };

    private Checked Leaf(Token token, Scope scope) => token.Kind switch
    {
        TokenKind.Integer => int.TryParse(token.Text, CultureInfo.InvariantCulture, out int whole)
            ? Sound(DataType.Int, terms.Number(whole), token)
            : throw token.Place.Error(
                $"Integer overflow: {token} is not a 32-bit integer. Add '.0' to make it a double."),
        TokenKind.Real =>
            Sound(DataType.Double, terms.Number(double.Parse(token.Text, CultureInfo.InvariantCulture)), token),
        TokenKind.Quoted => Label(token, scope),
        _ when token.Text is "true" or "false" =>
            Sound(DataType.Bool, token.Is("true") ? terms.True : terms.False, token),
        _ => Name(token, scope),
    };

    private Checked Label(Token name, Scope scope) =>
        labels.TryGetValue(name.Text, out LabelSyntax? label) ? ValueOf(label, name, scope)
        : BuiltInLabels.TryGetValue(name.Text, out Term? builtIn) ? Sound(DataType.Bool, builtIn, name)
        : throw name.Place.Error($"There is no label {name}.{Spelling.Suggest(name.Text, labels.Keys, '"')}");

    private Checked Name(Token written, Scope scope)
    {
        if (names.GetValueOrDefault(written.Text) is FormulaSyntax formula)
        {
            return ValueOf(formula, written, scope);
        }

        Token name = scope.Rename(written);
        return names.GetValueOrDefault(name.Text) switch
        {
            VariableSyntax declared => variables.TryGetValue(name.Text, out Variable? variable)
                ? Sound(declared.Type, terms.Read(variable), name)
                : throw name.Place.Error($"The variable {name} is used where a constant is needed."),
            { } definition => ValueOf(definition, name, Root),
            null when labels.ContainsKey(name.Text) => throw name.Place.Error(
                $"{name} is not declared, but there is such a label. Write \"{name.Text}\", with double quotes that ",
                $"the shell leaves in place."),
            null => throw name.Place.Error($"{name} is not declared.{Spelling.Suggest(name.Text, names.Keys)}"),
        };
    }

    private Checked Sound(DataType type, Term value, Token token) => new(type, value, terms.Zero, token.Place);
}
