namespace Fvrl.Prism.Syntax;

/// <summary>
/// An expression as written: a literal, name or label alone, or an operator or function with its operands.
/// </summary>
internal sealed class Expression(Token head, params Expression[] operands)
{
    public Token Head => head;

    public Expression[] Operands => operands;

    /// <summary>Where the expression begins.</summary>
    public Place Place { get; } = operands is [var first, ..] && first.Start < head.Start ? first.Place : head.Place;

    private int Start { get; } = Math.Min(head.Start, operands is [var first, ..] ? first.Start : int.MaxValue);
}

internal enum DataType
{
    Bool,
    Int,
    Double,
}

/// <summary>Something declared at the top of a file.</summary>
internal abstract record Declaration(Token Name);

internal sealed record ModelTypeSyntax(Token Name) : Declaration(Name);

internal sealed record ConstantSyntax(Token Name, DataType Type, Expression? Value) : Declaration(Name);

internal sealed record FormulaSyntax(Token Name, Expression Value) : Declaration(Name);

internal sealed record LabelSyntax(Token Name, Expression Value) : Declaration(Name);

internal sealed record InitSyntax(Token Name, Expression Condition) : Declaration(Name);

/// <summary>A variable. At the top of a file it is a global; an integer without bounds is unbounded.</summary>
internal sealed record VariableSyntax(Token Name, DataType Type, Expression? Low, Expression? High, Expression? Initial)
    : Declaration(Name);

internal sealed record ModuleSyntax(Token Name, VariableSyntax[] Variables, CommandSyntax[] Commands)
    : Declaration(Name);

internal sealed record RenamedModuleSyntax(Token Name, Token Original, RenamingSyntax[] Renamings) : Declaration(Name);

internal sealed record RenamingSyntax(Token From, Token To);

/// <summary>A reward structure. If it has no name, <paramref name="Name"/> is the word <c>rewards</c>.</summary>
internal sealed record RewardsSyntax(Token Name, RewardItemSyntax[] Items) : Declaration(Name);

/// <summary>A state reward, or with <paramref name="Action"/> a transition reward.</summary>
internal sealed record RewardItemSyntax(ActionSyntax? Action, Expression Guard, Expression Value);

/// <summary>The square brackets that open a command, with the name in them if there is one.</summary>
internal sealed record ActionSyntax(Place Place, Token? Name);

internal sealed record CommandSyntax(ActionSyntax Action, Expression Guard, BranchSyntax[] Branches);

internal sealed record BranchSyntax(Expression? Rate, AssignmentSyntax[] Assignments);

internal sealed record AssignmentSyntax(Token Variable, Expression Value);
