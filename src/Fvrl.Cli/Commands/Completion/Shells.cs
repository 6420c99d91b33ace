namespace Fvrl.Cli.Commands.Completion;

internal sealed class Bash : IShell
{
    public string Name => "bash";

    // With no words to offer, "-o default" has the shell complete a file's name itself.
    public string Script(CommandOutline[] commands) => $$"""
        _fvrl() {
          local word=${COMP_WORDS[COMP_CWORD]} last=${COMP_WORDS[COMP_CWORD-1]} words=
          if [[ $word == = ]]; then word=; elif [[ $last == = ]]; then last=${COMP_WORDS[COMP_CWORD-2]}; fi
          if ((COMP_CWORD == 1)); then
            words='{{string.Join(' ', commands.Select(command => command.Name))}} --help --version'
          else
            case "${COMP_WORDS[1]} $last $word" in
        {{string.Join('\n', commands.SelectMany(Cases).Select(line => "      " + line))}}
            esac
          fi
          COMPREPLY=($(compgen -W "$words" -- "$word"))
          if [[ -n $words ]]; then compopt +o default 2>/dev/null; fi
          return 0
        }
        complete -o default -F _fvrl fvrl

        """;

    private static IEnumerable<string> Cases(CommandOutline command) =>
    [
        .. command.Options.Where(option => option.TakesValue).Select(option =>
            $"'{command.Name} {option.Name} '*) words='{(option.TakesPath ? "" : Join(option.Words) + " ")}';;"),
        $"'{command.Name} '*' -'*) words='{Join(command.Options.Select(option => option.Name))}';;",
        $"'{command.Name} '*) words='{Join(command.Words)}';;",
    ];

    private static string Join(IEnumerable<string> words) => string.Join(' ', words);
}

internal sealed class Fish : IShell
{
    public string Name => "fish";

    public string Script(CommandOutline[] commands) => $"""
        function __fvrl_is
            set -l words (commandline -opc)
            test "$words[2]" = "$argv[1]"
        end
        complete -c fvrl -e
        complete -c fvrl -n __fvrl_is -f -l help
        complete -c fvrl -n __fvrl_is -f -l version
        {string.Join('\n', commands.SelectMany(Lines))}

        """;

    private static IEnumerable<string> Lines(CommandOutline command)
    {
        string within = $"complete -c fvrl -n '__fvrl_is {command.Name}'";
        yield return $"complete -c fvrl -n __fvrl_is -f -a {command.Name} -d {Quote(command.Summary)}";
        if (command.Words.Length > 0)
        {
            yield return $"{within} -f -a '{string.Join(' ', command.Words)}'";
        }

        foreach (OptionOutline option in command.Options)
        {
            string value = option.TakesPath ? " -r -F"
                : option.TakesValue ? $" -x -a '{string.Join(' ', option.Words)}'"
                : "";
            yield return $"{within} -l {option.Name[2..]}{value} -d {Quote(option.Summary)}";
        }
    }

    private static string Quote(string text) => $"'{text.Replace(@"\", @"\\").Replace("'", @"\'")}'";
}

internal sealed class Zsh : IShell
{
    public string Name => "zsh";

    // The last line serves both ways of loading it: from fpath, and by source.
    public string Script(CommandOutline[] commands) => $$"""
        #compdef fvrl
        _fvrl() {
          if ((CURRENT == 2)); then
            local -a names=(
        {{string.Join('\n', commands.Select(command => "      " + Quote($"{command.Name}:{command.Summary}")))}}
            )
            _describe command names
            return
          fi
          shift words
          ((CURRENT--))
          case $words[1] in
        {{string.Join('\n', commands.Select(Case))}}
          esac
        }
        if [[ $funcstack[1] == _fvrl ]]; then _fvrl "$@"; else compdef _fvrl fvrl; fi

        """;

    private static string Case(CommandOutline command)
    {
        string rest = command.Words.Length > 0 ? $":name:({string.Join(' ', command.Words)})" : "*:file:_files";
        IEnumerable<string> specifications = command.Options.Select(Specification).Append(rest).Select(Quote);
        return $"    {command.Name}) _arguments \\\n      {string.Join(" \\\n      ", specifications)};;";
    }

    private static string Specification(OptionOutline option)
    {
        string summary = string.Concat(option.Summary.Select(c => c is '\\' or '[' or ']' or ':' ? $"\\{c}" : $"{c}"));
        string action = option.TakesPath ? "_files" : option.Words is [] ? " " : $"({string.Join(' ', option.Words)})";
        return option.TakesValue ? $"*{option.Name}=[{summary}]:value:{action}" : $"{option.Name}[{summary}]";
    }

    private static string Quote(string text) => $"'{text.Replace("'", @"'\''")}'";
}
