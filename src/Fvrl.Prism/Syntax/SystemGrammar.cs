using Pidgin;
using static Fvrl.Prism.Syntax.Terminals;
using static Pidgin.Parser;

namespace Fvrl.Prism.Syntax;

/// <summary>A <c>system ... endsystem</c>. If it has no name, <paramref name="Name"/> is the word itself.</summary>
internal sealed record SystemSyntax(Token Name, ProcessSyntax Process) : Declaration(Name);

/// <summary>Modules, as a system combines them.</summary>
internal abstract record ProcessSyntax;

/// <summary>A module's name or, in quotes, another system's.</summary>
internal sealed record ProcessName(Token Name) : ProcessSyntax;

/// <summary>Processes that synchronise on <paramref name="Actions"/> or, if null, on those that they share.</summary>
internal sealed record ParallelSyntax(ProcessSyntax[] Parts, Token[]? Actions) : ProcessSyntax;

/// <summary>A process whose actions are hidden or renamed, by one step after another.</summary>
internal sealed record RelabelledSyntax(ProcessSyntax Inner, Relabelling[][] Steps) : ProcessSyntax;

/// <summary>An action and its new name, which is null if it is hidden.</summary>
internal sealed record Relabelling(Token From, Token? To);

/// <summary>
/// The grammar of systems. From the tightest: hiding <c>/{a}</c> and renaming <c>{a&lt;-b}</c>, <c>|[a]|</c>,
/// <c>||</c> and <c>|||</c>.
/// </summary>
internal static class SystemGrammar
{
    private static readonly Parser<Token, ProcessSyntax> Process = Build();

    // In `system "a" || m`, the quoted name is a reference, and no name of this system.
    public static Parser<Token, Declaration> Definition { get; } = Map(
        Declaration (word, name, process) => new SystemSyntax(name ?? word, process),
        AnyOf("system"),
        Try(Quoted.Before(Lookahead(OneOf(Name, Quoted, AnyOf("("))))).OrNull(),
        Process.Before(The("endsystem")));

    private static Parser<Token, ProcessSyntax> Build()
    {
        Parser<Token, Token> bar = AnyOf("|");
        Parser<Token, ProcessSyntax> atom = Name.Or(Quoted).Select(ProcessSyntax (name) => new ProcessName(name))
            .Or(Rec(() => Process).Between(AnyOf("("), The(")")))
            .Labelled("a module's name");
        Parser<Token, Relabelling[]> hiding =
            List(Name.Select(name => new Relabelling(name, null))).Between(AnyOf("/").Then(The("{")), The("}"));
        Parser<Token, Relabelling[]> renaming = List(Map(
                (from, to) => new Relabelling(from, to),
                Name.Before(AnyOf("<").Then(AnyOf("-")).Labelled("'<-'")),
                Name))
            .Between(AnyOf("{"), The("}"));
        Parser<Token, ProcessSyntax> relabelled = Map(
            ProcessSyntax (inner, steps) => new RelabelledSyntax(inner, [.. steps]), atom, hiding.Or(renaming).Many());

        Parser<Token, (Token[] Actions, ProcessSyntax Next)> link = Map(
            (actions, next) => (actions, next),
            List(Name).Between(Try(bar.Then(AnyOf("["))), The("]").Then(The("|"))),
            relabelled);
        Parser<Token, ProcessSyntax> restricted = Map(
            (first, links) => links.ToArray() switch
            {
                [] => first,
                [var only] => new ParallelSyntax([first, only.Next], only.Actions),
                [_, var second, ..] => throw second.Actions[0].Place.Error(
                    $"The meaning of a chain of |[...]| depends on how it is grouped. Add brackets."),
            },
            relabelled,
            link.Many());
        Parser<Token, ProcessSyntax> shared = Joined(restricted, Try(bar.Then(bar).Before(Not(bar))), null);
        return Joined(shared, Try(bar.Then(bar).Then(bar)), []);
    }

    private static Parser<Token, T[]> List<T>(Parser<Token, T> item) =>
        item.SeparatedAtLeastOnce(The(",")).Select(items => items.ToArray());

    private static Parser<Token, ProcessSyntax> Joined(
        Parser<Token, ProcessSyntax> part, Parser<Token, Token> sign, Token[]? actions) =>
            part.SeparatedAtLeastOnce(sign).Select(ProcessSyntax (parts) => new ParallelSyntax([.. parts], actions));
}
