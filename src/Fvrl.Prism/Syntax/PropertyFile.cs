using Pidgin;
using static Fvrl.Prism.Syntax.Terminals;
using static Pidgin.Parser;

namespace Fvrl.Prism.Syntax;

/// <summary>One property, not yet parsed, so that those that are not asked for may be of any kind.</summary>
internal sealed record PropertyText(Token? Name, List<Token> Tokens)
{
    private static readonly Parser<Token, Token> Asks = The("=").Then(The("?")).Then(The("["));

    private static readonly Parser<Token, PropertySyntax> Grammar = OneOf(
        Map((word, condition) =>
            new PropertySyntax(word, condition, null), The("S"), ExpressionGrammar.Any.Between(Asks, The("]"))),
        Map(
            (word, rewards) => new PropertySyntax(word, null, rewards),
            The("R"),
            ExpressionGrammar.Any.Between(The("{"), The("}")).OrNull().Before(Asks.Then(The("S")).Then(The("]")))));

    public string Text => Lexer.Write(Tokens);

    /// <summary>Whether it has the outline of a property that is read.</summary>
    public bool IsLongRun => Refusal() is null;

    public PropertySyntax Parse() => Refusal() is { } what
        ? throw Tokens[0].Place.Error(
            $"{what} is not read. The properties that are: S=? [ condition ], R=? [ S ] and R{{\"name\"}}=? [ S ].")
        : Grammar.ReadAll(Tokens, "the end of the property");

    private string? Refusal()
    {
        int open = Tokens.FindIndex(token => token.Is("["));
        Token first = Tokens[0];
        if (!first.Is("S") && !first.Is("R"))
        {
            return first.Kind == TokenKind.Word && (open > 0 || first.Is("filter"))
                ? $"The operator {first}"
                : $"A property that begins with {first}";
        }

        if (open > 0 && !Tokens[open - 1].Is("?")
            && Tokens.Take(open).Any(token => token.Text is "<" or "<=" or ">" or ">="))
        {
            return $"The operator {first} with a bound";
        }

        return first.Is("R") && open > 0 && Tokens[open + 1] is { Kind: TokenKind.Word, Text: not "S" } kind
            ? $"The reward operator {kind}"
            : null;
    }
}

/// <summary>The definitions and properties of a property file.</summary>
internal sealed record PropertyFile(List<Declaration> Definitions, List<PropertyText> Properties)
{
    public static PropertyFile Read(string text, string file)
    {
        var read = new PropertyFile([], []);
        List<Token> tokens = Lexer.Read(text, file);
        for (int start = 0, end; tokens[start].Kind != TokenKind.End; start = end)
        {
            bool isDefinition = StartsDefinition(tokens, start);
            Token? name = StartsNamed(tokens, start) ? tokens[start] : null;
            start += name is null ? 0 : 2;
            end = FindEnd(tokens, start, isDefinition);
            Token stop = tokens[end] with { Kind = TokenKind.End };
            int length = end - start;
            end += tokens[end].Is(";") ? 1 : 0;
            if (isDefinition)
            {
                read.Definitions.Add(ModelGrammar.Definition.ReadAll([.. tokens[start..end], stop], "';'"));
            }
            else if (length > 0 || name is not null)
            {
                read.Properties.Add(new PropertyText(name, [.. tokens.Slice(start, length), stop]));
            }
        }

        HashSet<string> names = [];
        return read.Properties.Find(each => each.Name is { } name && !names.Add(name.Text)) is { Name: { } twice }
            ? throw twice.Place.Error($"There is already a property {twice}.")
            : read;
    }

    private static bool StartsDefinition(List<Token> tokens, int at) =>
        tokens[at].Kind == TokenKind.Word && tokens[at].Text switch
        {
            "const" or "label" or "formula" => true,
            "rate" or "prob" => tokens[at + 1].Kind == TokenKind.Word,
            _ => false,
        };

    private static bool StartsNamed(List<Token> tokens, int at) =>
        tokens[at].Kind == TokenKind.Quoted && tokens[at + 1].Is(":");

    // The semicolon after a property may be left out. It then ends where an operand follows an operand.
    private static bool StartsAnother(Token last, Token token, Token next)
    {
        bool followsOperand = last.Kind != TokenKind.Symbol || last.Text is "]" or ")" or "}";
        bool isCall = last.Kind == TokenKind.Word && token.Is("(") && token.Place.Line == last.Place.Line;
        bool isOptimum = (token.Is("min") || token.Is("max")) && !next.Is("("); // As in R{"a"}min=? [ ... ].
        return followsOperand && !isCall && !isOptimum
            && (token.Kind != TokenKind.Symbol || token.Is("(") || token.Is("!"));
    }

    private static int FindEnd(List<Token> tokens, int start, bool isDefinition)
    {
        int at = start;
        for (int depth = 0; tokens[at].Kind != TokenKind.End && !tokens[at].Is(";"); at++)
        {
            Token token = tokens[at];
            if (!isDefinition && depth == 0 && at > start && StartsAnother(tokens[at - 1], token, tokens[at + 1]))
            {
                break;
            }

            depth += token.Kind != TokenKind.Symbol ? 0
                : token.Text is "(" or "[" or "{" ? 1
                : token.Text is ")" or "]" or "}" ? -1
                : 0;
        }

        return at;
    }
}
