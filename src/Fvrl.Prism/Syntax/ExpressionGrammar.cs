using Pidgin;
using static Fvrl.Prism.Syntax.Terminals;
using static Pidgin.Parser;

namespace Fvrl.Prism.Syntax;

/// <summary>
/// Expressions. From the tightest: unary minus, <c>^</c>, <c>* /</c>, <c>+ -</c>, order, equality, <c>!</c>,
/// <c>&amp;</c>, <c>|</c>, <c>&lt;=&gt;</c>, <c>=&gt;</c> and <c>? :</c>. Powers, implications and choices group
/// from the right. Chains are read as lists, so only brackets recurse.
/// </summary>
internal static class ExpressionGrammar
{
    public static Parser<Token, Expression> Any { get; } = Build();

    public static Expression Read(string text, string file) => Any.ReadAll(Lexer.Read(text, file), "an operator");

    private static Parser<Token, Expression> Build()
    {
        Parser<Token, Expression> inner = Rec(() => Any);
        Parser<Token, Expression[]> arguments =
            inner.SeparatedAtLeastOnce(The(",")).Between(AnyOf("("), The(")")).Select(list => list.ToArray());
        Parser<Token, Expression> literal = Where(token =>
                token.Kind is TokenKind.Integer or TokenKind.Real or TokenKind.Quoted || token.Is("true")
                    || token.Is("false"))
            .Select(token => new Expression(token));
        Parser<Token, Expression> level =
            OneOf(literal, Map(Call, Name, arguments.OrNull()), inner.Between(The("("), The(")")))
                .Labelled("an expression");

        level = Prefixed("-", level);
        level = Map(FoldRight, level, Links(level, "^"));
        level = LeftChain(level, "*", "/");
        level = LeftChain(level, "+", "-");
        level = LeftChain(level, "<", "<=", ">", ">=");
        level = LeftChain(level, "=", "!=");
        level = Prefixed("!", level);
        level = LeftChain(level, "&");
        level = LeftChain(level, "|");
        level = LeftChain(level, "<=>");
        level = Map(FoldRight, level, Links(level, "=>"));
        return Map(
            FoldRight, level,
            Map((sign, then, next) => new Link(sign, then, next), AnyOf("?"), level, The(":").Then(level)).Many());
    }

    // The old spelling func(max, a, b) is max(a, b).
    private static Expression Call(Token name, Expression[]? arguments) =>
        name.Is("func") && arguments is [{ Head.Kind: TokenKind.Word, Operands: [] } function, _, ..]
            ? new Expression(function.Head, arguments[1..])
            : new Expression(name, arguments ?? []);

    private static Parser<Token, Expression> Prefixed(string sign, Parser<Token, Expression> operand) => Map(
        (signs, last) =>
            signs.Reverse().Aggregate(last, (inner, head) => new Expression(head, inner)), AnyOf(sign).Many(), operand);

    private static Parser<Token, Expression> LeftChain(Parser<Token, Expression> operand, params string[] signs) => Map(
        (first, links) => links.Aggregate(first, (left, link) => new Expression(link.Sign, left, link.Next)),
        operand,
        Links(operand, signs));

    private static Parser<Token, IEnumerable<Link>> Links(Parser<Token, Expression> operand, params string[] signs) =>
        Map((sign, next) => new Link(sign, null, next), AnyOf(signs), operand).Many();

    private static Expression FoldRight(Expression first, IEnumerable<Link> rest)
    {
        Link[] links = [.. rest];
        Expression result = links.Length == 0 ? first : links[^1].Next;
        for (int i = links.Length - 1; i >= 0; i--)
        {
            Expression left = i == 0 ? first : links[i - 1].Next;
            result = links[i].Middle is { } middle
                ? new(links[i].Sign, left, middle, result)
                : new(links[i].Sign, left, result);
        }

        return result;
    }

    private sealed record Link(Token Sign, Expression? Middle, Expression Next);
}
