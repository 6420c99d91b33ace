using Pidgin;
using static Fvrl.Prism.Syntax.Terminals;
using static Pidgin.Parser;

namespace Fvrl.Prism.Syntax;

/// <summary>The grammar of model files. The order of the fields matters: each uses those above it.</summary>
internal static class ModelGrammar
{
    private static readonly Parser<Token, Expression> Value = ExpressionGrammar.Any;
    private static readonly Parser<Token, Token> Semicolon = The(";");

    private static readonly Parser<Token, Token> TypeWord = AnyOf("int", "double", "bool").Or(
        Try(AnyOf("rate", "prob").Before(Lookahead(Name))));

    private static readonly Parser<Token, Declaration> Constant = Map(
        Declaration (type, name, value) => new ConstantSyntax(name, TypeOf(type), value),
        AnyOf("const").Then(TypeWord.OrNull()).Or(AnyOf("rate", "prob").Select(Token? (word) => word)),
        Name,
        The("=").Then(Value).OrNull().Before(Semicolon));

    private static readonly Parser<Token, Declaration> Formula = Map(
        Declaration (name, value) =>
            new FormulaSyntax(name, value), AnyOf("formula").Then(Name), Value.Between(The("="), Semicolon));

    private static readonly Parser<Token, Declaration> Label = Map(
        Declaration (name, value) =>
            new LabelSyntax(name, value), AnyOf("label").Then(Quoted), Value.Between(The("="), Semicolon));

    private static readonly Parser<Token, VariableSyntax> Variable = Map(
        (name, type, initial) => type with { Name = name, Initial = initial },
        Name.Before(The(":")),
        The("bool").Or(The("int")).Select(word => new VariableSyntax(word, TypeOf(word), null, null, null)).Or(Map(
            (open, low, high) => new VariableSyntax(open, DataType.Int, low, high, null),
            The("["),
            Value,
            Value.Between(The(".."), The("]")))).Or(NotRead("Clocks", "clock").Cast<VariableSyntax>()),
        The("init").Then(Value).OrNull().Before(Semicolon));

    private static readonly Parser<Token, ActionSyntax> Action =
        Map((open, name) => new ActionSyntax(open.Place, name), AnyOf("["), Name.OrNull().Before(The("]")));

    private static readonly Parser<Token, AssignmentSyntax[]> Update =
        The("true").Select(AssignmentSyntax[] (_) => []).Or(
            Map((name, value) => new AssignmentSyntax(name, value), Name.Between(
                The("("), The("'")), Value.Between(The("="), The(")")))
                    .SeparatedAtLeastOnce(The("&"))
                    .Select(list => list.ToArray()));

    private static readonly Parser<Token, BranchSyntax> Interval = AnyOf("[").Select<BranchSyntax>(
        open => throw open.Place.Error(
            $"Interval models (IDTMCs), whose probabilities are ranges, are not read. Give one number here."));

    private static readonly Parser<Token, BranchSyntax> Branch =
        Try(Lookahead(AnyOf("(").Then(Name).Then(AnyOf("'")).Or(AnyOf("true").Then(AnyOf(";", "+", "[", "endmodule")))))
            .Optional()
            .Bind(bare => bare.HasValue
                ? Update.Select(update => new BranchSyntax(null, update))
                : Map((rate, update) => new BranchSyntax(rate, update), Value.Before(The(":")), Update));

    private static readonly Parser<Token, CommandSyntax> Command = Map(
        (action, guard, branches) => new CommandSyntax(action, guard, [.. branches]),
        Action,
        Value.Before(The("->")),
        Interval.Or(Branch).SeparatedAtLeastOnce(AnyOf("+")).Before(Semicolon));

    private static readonly Parser<Token, RenamingSyntax> Renaming =
        Map((from, to) => new RenamingSyntax(from, to), Name, The("=").Then(Name));

    private static readonly Parser<Token, Declaration> Module = AnyOf("module").Then(Name).Bind(name => OneOf(
        Map(
            Declaration (original, renamings) => new RenamedModuleSyntax(name, original, [.. renamings]),
            AnyOf("=").Then(Name),
            Renaming.Separated(The(",")).Between(The("["), The("]")).Before(The("endmodule"))),
        OneOf(Variable.Cast<object>(), Command.Cast<object>(), NotRead("Invariants", "invariant")).Many()
            .Before(AnyOf("endmodule").Labelled("a variable, a command or 'endmodule'"))
            .Select(Declaration (items) => new ModuleSyntax(
                name, [.. items.OfType<VariableSyntax>()], [.. items.OfType<CommandSyntax>()]))));

    private static readonly Parser<Token, Declaration> Rewards = Map(
        Declaration (word, name, items) => new RewardsSyntax(name ?? word, [.. items]),
        AnyOf("rewards"),
        Quoted.OrNull(),
        Map((action, guard, value) =>
            new RewardItemSyntax(action, guard, value), Action.OrNull(), Value, Value.Between(The(":"), Semicolon))
                .Many()
                .Before(AnyOf("endrewards").Labelled("a reward or 'endrewards'")));

    private static readonly Parser<Token, IEnumerable<Declaration>> Model = OneOf(
        AnyOf("ctmc", "stochastic", "dtmc", "probabilistic").Select(Declaration (word) => new ModelTypeSyntax(word)),
        AnyOf(
            "mdp",
            "nondeterministic",
            "pta",
            "pomdp",
            "popta",
            "lts",
            "ctmdp",
            "smg",
            "csg",
            "stpg",
            "tptg",
            "idtmc",
            "imdp")
            .Select<Declaration>(
                word => throw word.Place.Error($"Models of type {word} are not read, only ctmc and dtmc.")),
        NotRead("Observables", "observables", "observable").Cast<Declaration>(),
        NotRead("Players", "player").Cast<Declaration>(),
        SystemGrammar.Definition,
        AnyOf("global").Then(Variable).Cast<Declaration>(),
        Map(Declaration (word, condition) =>
            new InitSyntax(word, condition), AnyOf("init"), Value.Before(The("endinit"))),
        Constant,
        Formula,
        Label,
        Module,
        Rewards).Many();

    /// <summary>What a property file may declare.</summary>
    public static Parser<Token, Declaration> Definition { get; } = OneOf(Constant, Formula, Label);

    public static Declaration[] Read(string text, string file) =>
        [.. Model.ReadAll(
            Lexer.Read(text, file), "a model type, constant, formula, label, global, module or reward structure")];

    private static Parser<Token, object> NotRead(string what, params string[] words) => AnyOf(words).Select<object>(
        word => throw word.Place.Error($"{what} are not read: a ctmc or dtmc has none."));

    private static DataType TypeOf(Token? word) => word?.Text switch
    {
        null or "int" => DataType.Int,
        "bool" => DataType.Bool,
        _ => DataType.Double,
    };
}
