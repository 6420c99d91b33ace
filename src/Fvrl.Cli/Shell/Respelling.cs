using System.CommandLine;

namespace Fvrl.Cli.Shell;

/// <summary>Turns what people type, out of habit from PRISM and other tools, into what the parser reads.</summary>
internal static class Respelling
{
    // PRISM's options that mean the same as ours.
    private static readonly (string Theirs, string Ours)[] Synonyms =
    [
        ("pf", "--property"), ("pctl", "--property"), ("csl", "--property"), ("prop", "--property"),
        ("timeout", "--max-time"),
    ];

    /// <summary>A sentence, with a space before it, on what to give in place of an unknown option.</summary>
    public static string Advise(string option, string[] known) =>
        InPlaceOfPrisms(option) is { } advice ? $" {advice}" : Spelling.Advise($"--{Bare(option)}", known);

    /// <summary>Whether a word looks like an option. A word processor may have made a dash of its hyphens.</summary>
    public static bool IsOption(string word) =>
        word is ['-', '-', _, ..] || (word is ['-' or '\u2013' or '\u2014', var next, ..] && char.IsLetter(next));

    public static List<string> Apply(string[] words, Command root)
    {
        switch (words)
        {
            case [] or ["help" or "-help"]:
                return ["--help"];
            case ["help" or "-help", var name, ..]:
                return root.Subcommands.Any(known => known.Name == name) ? [name, "--help"] : [name];
            case ["version" or "-version" or "-v" or "-V"]:
                return ["--version"];
        }

        Command? command = root.Subcommands.FirstOrDefault(known => known.Name == words[0]);
        return command is null ? [.. words] : Apply(words, [.. command.Options, .. root.Options]);
    }

    private static List<string> Apply(string[] words, List<Option> options)
    {
        List<string> read = [words[0]];
        Option? latest = null;
        for (int i = 1; i < words.Length; i++)
        {
            if (words[i] == "--")
            {
                return [.. read, .. words[i..]];
            }

            string[] parts = words[i].Split('=', 2);
            if (IsOption(words[i]) && Find(parts[0], options) is { } option)
            {
                latest = option;
                read.Add(parts is [_, var value] ? $"{option.Name}={value}" : option.Name);
                if (parts.Length == 1 && option.Arity.MinimumNumberOfValues > 0 && i + 1 < words.Length)
                {
                    read.Add(words[++i]);
                }
            }
            else if (latest is Option<string[]> && parts.Length == 2 && !IsOption(words[i]) && IsKey(parts[0])
                && !Path.Exists(words[i]))
            {
                // As in --set a=1 b=2.
                read.AddRange([latest.Name, words[i]]);
            }
            else
            {
                latest = null;
                read.Add(words[i]);
            }
        }

        return read;
    }

    private static string? InPlaceOfPrisms(string option) => Bare(option) switch
    {
        "sim" => "'fvrl estimate' always simulates, and 'fvrl exact' never does. Leave it out.",
        "simconf" => "Give --confidence, which is 1 less PRISM's value.",
        "simsamples" => "Give --replications, or --max-events.",
        "simwidth" or "simapprox" => "Give --precision, which is a share of the estimate.",
        "simpathlen" => "Paths have no set length. Give --max-events for a budget.",
        "exportresults" => "Give --out FILE.json or FILE.csv.",
        "ss" or "steadystate" => "Ask for one long-run value, as in --property 'S=? [ condition ]'.",
        _ => null,
    };

    private static bool IsKey(string word) => word.Length > 0 && !word.AsSpan().ContainsAny('/', '\\');

    private static Option? Find(string word, List<Option> options)
    {
        string bare = Bare(word), name = Array.Find(Synonyms, pair => pair.Theirs == bare).Ours ?? word;
        return options.Find(option => option.Name == word || option.Aliases.Contains(word))
            ?? options.Find(option => Bare(option.Name) == Bare(name));
    }

    private static string Bare(string option) => Spelling.Fold(option.TrimStart('-', '\u2013', '\u2014'));
}
