namespace Fvrl.Prism.Syntax;

/// <summary>One property, not yet parsed, so that those that are not asked for may be of any kind.</summary>
internal sealed record PropertyText(Token? Name, List<Token> Tokens)
{
    public string Text => Lexer.Write(Tokens);

    /// <summary>Whether it has the outline of one long-run operator that asks for a value.</summary>
    public bool IsLongRun => Tokens.FindIndex(token => token.Is("[")) is > 0 and var open && Tokens[open - 1].Is("?")
        && Tokens.Count(token => token.Is("[")) == 1 && Tokens[^2].Is("]")
        && (NamesLongRun(Tokens[0]) || (Tokens[0].Is("R") && NamesLongRun(Tokens[open + 1])));

    private static bool NamesLongRun(Token token) => token.Is("S") || token.Is("LRA");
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
