using System.CommandLine;
using System.CommandLine.Help;
using System.CommandLine.Invocation;
using System.CommandLine.Parsing;
using Fvrl.Models;

namespace Fvrl.Cli.Shell;

/// <summary>
/// Reads the command line, runs the command, and turns every failure into a message and an exit code.
/// </summary>
internal static class Tool
{
    private static readonly Lock ParserGate = new();

    /// <summary>The commands, with their arguments and options.</summary>
    public static Command Root { get; } = CreateRoot();

    public static int Run(string[] arguments, Host host)
    {
        host = host.Guarded();
        try
        {
            ParseResult parse = Parse(Respelling.Apply(arguments, Root));
            if (parse.Action is not (null or ParseErrorAction))
            {
                lock (ParserGate)
                {
                    return parse.Invoke(new InvocationConfiguration
                    {
                        Output = host.Output,
                        Error = host.Error,
                        EnableDefaultExceptionHandler = false,
                    });
                }
            }

            using Invocation call = Bind(parse, host);
            return call.Command.Run(call);
        }
        catch (Exception exception)
        {
            (int code, string message) = Explain(exception);
            host.Error.WriteLine($"error: {Plain.Lines(message)}");
            return code;
        }
    }

    public static ParseResult Parse(IReadOnlyList<string> arguments)
    {
        lock (ParserGate)
        {
            return Root.Parse(arguments, new ParserConfiguration { ResponseFileTokenReplacer = null });
        }
    }

    /// <summary>
    /// The call that a command line asks for. Throws <see cref="InputException"/> if it is not valid.
    /// </summary>
    public static Invocation Bind(ParseResult parse, Host host)
    {
        ToolCommand command = Find(parse) ?? throw new InputException(parse.UnmatchedTokens switch
        {
            [var path, ..] when ModelNames.Include(path) =>
                $"A command is needed before the model, as in 'fvrl estimate {path}' or 'fvrl exact {path}'.",
            [var word, ..] => $"{Plain.Quote(word)} is not a command."
                + Spelling.Advise(word, Parts<ToolCommand>.All.Select(known => known.Name)),
            _ => "A command is needed. See 'fvrl --help'.",
        });

        // The parser takes an unknown option for a file name where it can.
        List<string> loose = [];
        foreach (SymbolResult given in parse.CommandResult.Children)
        {
            loose.AddRange(given is ArgumentResult ? given.Tokens.Select(token => token.Value) : []);
        }

        loose.AddRange(parse.UnmatchedTokens);
        if (loose.Find(text => Respelling.IsOption(text) && !Path.Exists(text)) is { } unknown)
        {
            string name = unknown.Split('=')[0];
            string[] known = [.. parse.CommandResult.Command.Options.Select(option => option.Name)];
            string advice = Respelling.Advise(name, known);
            throw new InputException(known.Contains(name)
                ? $"{name} must come after the command's name, as in 'fvrl {command.Name} {name}'."
                : $"{Plain.Quote(name)} is not an option of 'fvrl {command.Name}'.{advice}");
        }

        return parse.Errors is [var error, ..]
            ? throw new InputException($"{error.Message} See 'fvrl {command.Name} --help'.")
            : new Invocation(command, parse, host);
    }

    private static ToolCommand? Find(ParseResult parse) =>
        Array.Find(Parts<ToolCommand>.All, command => command.Name == parse.CommandResult.Command.Name);

    private static (int Code, string Message) Explain(Exception exception) => exception switch
    {
        AggregateException { InnerException: { } inner } => Explain(inner),
        InputException or ModelException or IOException => (ExitCode.BadInput, exception.Message),
        OutOfMemoryException =>
            (ExitCode.BadInput, "There is not enough memory. Try a smaller model or fewer --threads."),
        _ => (ExitCode.Fault, $"A fault in fvrl itself ({exception.GetType().Name}): {exception.Message}"),
    };

    private static Command CreateRoot()
    {
        var root =
            new Command("fvrl", "Estimates the chances of rare events, sizes a system, and learns its best constants.");
        var help = new HelpOption { Recursive = true };
        help.Action = new HelpWithExamples((HelpAction)help.Action!);
        root.Options.Add(help);
        root.Options.Add(new VersionOption { Action = new PrintVersion() });
        foreach (ToolCommand part in Parts<ToolCommand>.All)
        {
            var command = new Command(part.Name, part.Description);
            foreach (Symbol symbol in part.Symbols.Concat(part.CommonSymbols).Distinct())
            {
                if (symbol is Option option)
                {
                    command.Options.Add(option);
                }
                else
                {
                    command.Arguments.Add((Argument)symbol);
                }
            }

            root.Subcommands.Add(command);
        }

        return root;
    }

    private sealed class PrintVersion : SynchronousCommandLineAction
    {
        public override bool ClearsParseErrors => true;

        public override int Invoke(ParseResult parseResult)
        {
            parseResult.InvocationConfiguration.Output.WriteLine(Release.Version);
            return ExitCode.Success;
        }
    }

    private sealed class HelpWithExamples(HelpAction help) : SynchronousCommandLineAction
    {
        public override bool ClearsParseErrors => true;

        public override int Invoke(ParseResult parseResult)
        {
            help.Invoke(parseResult);
            string[] examples = Find(parseResult)?.Examples
                ?? ["fvrl new queue > queue.toml", "fvrl estimate queue.toml"];
            parseResult.InvocationConfiguration.Output.WriteLine($"Examples:\n  {string.Join("\n  ", examples)}");
            return ExitCode.Success;
        }
    }
}
