namespace Fvrl.Prism.Syntax;

/// <summary>A time bound. An end that is null is open: 0, or infinity.</summary>
/// <param name="Sign">The relation, or the bracket of an interval.</param>
/// <param name="From">The start.</param>
/// <param name="To">The end.</param>
internal sealed record TimeSyntax(Token Sign, Expression? From, Expression? To);

/// <summary>
/// What stands between an operator's square brackets: <c>Left Word Time Right</c>, each where it has one.
/// </summary>
internal sealed record PathSyntax(Expression? Left, Token? Word, TimeSyntax? Time, Expression? Right);

/// <summary>An operator such as <c>R{Rewards} Relation Bound [ Path ]</c>. With <c>=?</c> it has no relation.</summary>
/// <param name="Letter">P, R, T or S.</param>
/// <param name="Rewards">The reward structure.</param>
/// <param name="Relation">How the value is compared.</param>
/// <param name="Bound">With what.</param>
/// <param name="Path">What is asked.</param>
internal sealed record OperatorSyntax(
    char Letter, Expression? Rewards, Token? Relation, Expression? Bound, PathSyntax Path);

/// <summary>
/// Properties. Each operator is cut out and replaced by a name, so that the rest is an ordinary expression. The letters
/// are told from names by what follows them, since models use them for constants too.
/// </summary>
internal sealed class PropertyGrammar
{
    private static readonly string[] Letters =
        ["P", "Pmin", "Pmax", "R", "Rmin", "Rmax", "T", "Tmin", "Tmax", "S", "LRA", "LRAmin", "LRAmax"];

    private int depth;

    /// <summary>The operator that each such name stands for.</summary>
    public Dictionary<Token, OperatorSyntax> Operators { get; } = new(ReferenceEqualityComparer.Instance);

    /// <summary>Reads a property, whose last token is of kind <see cref="TokenKind.End"/>.</summary>
    public Expression Read(List<Token> tokens) => Parse(CutOutOperators(tokens[..^1]), tokens[^1]);

    private static Expression Parse(List<Token> tokens, Token next) => tokens.Count == 0
        ? throw next.Place.Error($"Syntax error: expected an expression, but found {next}.")
        : ExpressionGrammar.Any.ReadAll([.. tokens, next with { Kind = TokenKind.End }], "an operator");

    private static bool IsAny(Token token, params string[] texts) => Array.Exists(texts, token.Is);

    private static bool EndsOperand(Token token) => token.Kind != TokenKind.Symbol || IsAny(token, ")", "]");

    private static bool StartsOperand(Token token) => token.Kind != TokenKind.Symbol || IsAny(token, "(", "!");

    private static int Closing(List<Token> tokens, int open)
    {
        string closer = tokens[open].Text switch { "(" => ")", "[" => "]", _ => "}" };
        for (int at = open, nested = 0; at < tokens.Count; at++)
        {
            nested += tokens[at].Is(tokens[open].Text) ? 1 : tokens[at].Is(closer) ? -1 : 0;
            if (nested == 0)
            {
                return at;
            }
        }

        throw tokens[open].Place.Error($"Syntax error: {tokens[open]} is not closed by '{closer}'.");
    }

    // The first token from a place on, outside all brackets, that passes a test; or the number of tokens.
    private static int Find(List<Token> tokens, int from, Func<int, bool> isWanted)
    {
        int at = from;
        for (; at < tokens.Count && !isWanted(at); at++)
        {
            at = IsAny(tokens[at], "(", "[", "{") ? Closing(tokens, at) : at;
        }

        return at;
    }

    // Where an operator that begins here has its relation and its square bracket; null if none begins here.
    private static (int Relation, int Open)? FindOperator(List<Token> tokens, int first)
    {
        int at = first + 1;
        if (!IsAny(tokens[first], Letters) || at == tokens.Count)
        {
            return null;
        }

        at = tokens[at].Is("{") ? Closing(tokens, at) + 1 : at;
        at += at < tokens.Count && IsAny(tokens[at], "min", "max") ? 1 : 0;
        if (at + 1 < tokens.Count && tokens[at].Is("=") && tokens[at + 1].Is("?"))
        {
            return at + 2 < tokens.Count && tokens[at + 2].Is("[")
                ? (at, at + 2)
                : throw tokens[at + 1].Place.Error($"Syntax error: expected '[' after '=?'.");
        }

        int open = Find(tokens, at + 1, next =>
            IsAny(tokens[next], "[", "]", ")", ",", "&", "|", "=>", "<=>", "?", ":", "=", "<", "<=", ">", ">="));
        return open < tokens.Count && IsAny(tokens[at], "<", "<=", ">", ">=") && tokens[open].Is("[")
            && !(open > at + 2 && IsAny(tokens[open - 1], "U", "W", "R") && EndsOperand(tokens[open - 2]))
            ? (at, open)
            : null;
    }

    private static (TimeSyntax? Time, int Next) ReadTime(List<Token> tokens, int at, Token after)
    {
        if (at < tokens.Count && tokens[at].Is("["))
        {
            int close =
                Closing(tokens, at), comma = Find(tokens, at + 1, next => next == close || tokens[next].Is(","));
            return comma == close
                ? throw tokens[at].Place.Error($"Syntax error: an interval of time is written [from,to].")
                : (new(tokens[at], Parse(tokens[(at + 1)..comma], tokens[comma]),
                    Parse(tokens[(comma + 1)..close], tokens[close])),
                    close + 1);
        }

        if (at == tokens.Count || !IsAny(tokens[at], "<", "<=", "=", ">=", ">"))
        {
            return (null, at);
        }

        // The time ends where an operand follows an operand, unless that is a function's arguments.
        int end = Find(tokens, at + 1, next => EndsOperand(tokens[next - 1]) && StartsOperand(tokens[next])
            && !(tokens[next].Is("(")
                && IsAny(tokens[next - 1], "min", "max", "floor", "ceil", "round", "pow", "mod", "log", "func")));
        Expression time = Parse(tokens[(at + 1)..end], end < tokens.Count ? tokens[end] : after);
        return (new(tokens[at], tokens[at].Text[0] == '<' ? null : time, tokens[at].Text[0] == '>' ? null : time), end);
    }

    private static PathSyntax ReadPath(char letter, List<Token> tokens, Token after)
    {
        while (letter != 'S' && tokens.Count > 0 && tokens[0].Is("(") && Closing(tokens, 0) == tokens.Count - 1)
        {
            tokens = tokens[1..^1];
        }

        if (letter == 'S' || tokens.Count == 0)
        {
            return new PathSyntax(null, null, null, Parse(tokens, after));
        }

        string[] prefixes = letter == 'P' ? ["F", "G", "X"] : ["F", "C", "I", "S", "LRA"];
        bool Prefixes(int at) => IsAny(tokens[at], "F", "G", "X") && at + 1 < tokens.Count
            && (StartsOperand(tokens[at + 1]) || tokens[at + 1].Is("["));
        bool Joins(int at) => at > 0 && IsAny(tokens[at], "U", "W", "R") && EndsOperand(tokens[at - 1])
            && !(at == 1 && IsAny(tokens[0], prefixes));
        int word = Find(tokens, 0, Joins) is var infix && infix < tokens.Count ? infix : 0;
        if (word == 0 && !IsAny(tokens[0], prefixes))
        {
            throw tokens[0].Place.Error(
                $"A path formula that begins with {tokens[0]} is not read. Those that are: ",
                $"{(letter == 'P' ? "F goal, a U goal, G a and X goal" : "F goal, C<=T, I=T and S")}.");
        }

        (TimeSyntax? time, int next) = ReadTime(tokens, word + 1, after);
        if (Enumerable.Range(0, word).Concat(Enumerable.Range(next, tokens.Count - next))
            .Where(at =>
                Prefixes(at) || (at > next && Joins(at))).Select(at => tokens[at]).FirstOrDefault() is { } inner)
        {
            throw inner.Place.Error(
                $"A path formula with {inner} inside another is not read. Give the inner one a ",
                $"bound of its own, as in ",
                $"P>0 [ F goal ].");
        }

        bool isBare = IsAny(tokens[word], "C", "I", "S", "LRA");
        return isBare && next < tokens.Count
            ? throw tokens[next].Place.Error($"Syntax error: expected ']', but found {tokens[next]}.")
            : new PathSyntax(
                word == 0 ? null : Parse(tokens[..word], tokens[word]),
                tokens[word],
                time,
                isBare ? null : Parse(tokens[next..], after));
    }

    private List<Token> CutOutOperators(List<Token> tokens)
    {
        var kept = new List<Token>();
        for (int at = 0; at < tokens.Count; at++)
        {
            Token token = tokens[at];
            if (FindOperator(tokens, at) is var (relation, open))
            {
                int close = Closing(tokens, open);
                kept.AddRange(ReadOperator(tokens[at..(close + 1)], relation - at, open - at));
                at = close;
            }
            else if (at + 1 < tokens.Count && tokens[at + 1].Is("[") && IsAny(token, "E", "A"))
            {
                throw token.Place.Error(
                    $"The operator {token} is not read. For a goal that can be reached, ask P>0 [ F goal ].");
            }
            else
            {
                // A filter's +, & and | are its sum, forall and exists.
                bool namesFilter = at >= 2 && tokens[at - 2].Is("filter") && IsAny(token, "+", "&", "|");
                kept.Add(namesFilter ? token with { Kind = TokenKind.Word } : token);
            }
        }

        return kept;
    }

    private IEnumerable<Token> ReadOperator(List<Token> tokens, int relation, int open)
    {
        (Token word, Token close) = (tokens[0], tokens[^1]);
        if (++depth > PrismLimits.Nesting)
        {
            throw word.Place.Error($"Operators are nested more than {PrismLimits.Nesting} deep.");
        }

        char letter = word.Text[0] == 'L' ? 'S' : word.Text[0];
        List<Token> inside = CutOutOperators(tokens[(open + 1)..^1]);
        int braces = Find(inside, 0, at => inside[at].Is("{"));
        bool hasBound = !tokens[relation].Is("=");
        Token name = word with { Text = $"{word.Text} [...]" };
        Operators[name] = new OperatorSyntax(
            letter,
            tokens[1].Is("{") && Closing(tokens, 1) is var end ? Parse(tokens[2..end], tokens[end]) : null,
            hasBound ? tokens[relation] : null,
            hasBound ? Parse(tokens[(relation + 1)..open], tokens[open]) : null,
            ReadPath(letter, inside[..braces], close));
        depth--;
        return braces == inside.Count ? [name] : AsFilter(name, inside[braces..], hasBound);
    }

    // The older {states}, {states}{min} and {states}{max} are written as the filter that they mean.
    private static IEnumerable<Token> AsFilter(Token name, List<Token> braces, bool hasBound)
    {
        int close = Closing(braces, 0);
        string kind = string.Concat(braces[(close + 1)..].Select(token => token.Text)) switch
        {
            "" => hasBound ? "forall" : "first",
            "{min}" => "min",
            "{max}" => "max",
            "{min}{max}" or "{max}{min}" => "range",
            _ => throw braces[close + 1].Place.Error($"Syntax error: only {{min}} and {{max}} can follow {{states}}."),
        };
        Token Word(string text) => name with { Text = text };
        Token Symbol(string text) => name with { Kind = TokenKind.Symbol, Text = text };
        return [Word("filter"), Symbol("("), Word(kind), Symbol(","), name, Symbol(","), .. braces[1..close],
            Symbol(")")];
    }
}
