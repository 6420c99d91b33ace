using System.CommandLine;
using System.Text.RegularExpressions;
using Fvrl.Cli.CommandLine;
using Fvrl.Cli.Shell;

namespace Fvrl.Cli.Tests.Hardiness;

/// <summary>
/// Makes random command lines from the tool's own commands, options and examples, so that new ones are covered
/// unasked. An option's values are those of a pool that its parser accepts, and the ends of the range that it states.
/// </summary>
internal sealed partial class RandomCommands(System.Random random, Scratch scratch)
{
    private static readonly string[] Numbers =
    [
        "0", "1", "2", "3", "7", "40", "1000", "1e6", "2147483647", "2147483648", "1e15", "9223372036854775807",
        "1e100", "1.7e308", "0.5", "0.05", "0.9", "0.9995", "0.999999999", "0.9999999999999999", "1e-9", "1e-100",
        "5e-324", "-1", "-1e300", "-9223372036854775808",
    ];

    private static readonly string[] Words =
    [
        "1,2", "1,1,1", "0.5,0.5", "qsd", "fv:2", "exponential:1e-30", "exponential:1e30", "ladder", "mc", "learn",
        "all", "S=? [ true ]", "S=? [ false ]", "R=? [ S ]", "P=? [ F<=1e300 false ]", "P=? [ F true ]",
    ];

    private static readonly Dictionary<Option, string[]> Accepted = [];

    /// <summary>One of the command's own examples, perhaps on another model, with some more options.</summary>
    public (List<string> Start, List<string[]> Options) Next(ToolCommand command)
    {
        Command symbols = Tool.Root.Subcommands.Single(known => known.Name == command.Name);
        List<string> words = Split(Pick(command.Examples).Split(" >")[0])[1..];
        List<string> start = [.. words.TakeWhile(word => !word.StartsWith('-')).Select(Locate)];
        List<string[]> options = [];
        foreach (string word in words.Skip(start.Count))
        {
            options = word.StartsWith('-') ? [.. options, [word]] : [.. options[..^1], [.. options[^1], word]];
        }

        if (symbols.Arguments is [{ Name: "MODEL" }, ..] && random.Next(2) == 0)
        {
            start = [command.Name, Fv.Example(Pick([.. ExampleFiles.Names.Where(ModelNames.Include).Order()]))];
            string properties = Path.ChangeExtension(start[1], ".props");
            start.AddRange(File.Exists(properties) ? [properties] : []);
            options.RemoveAll(option => option[0] is "--set" or "--const");
        }

        string[] keys = start is [_, var model, ..] && ModelNames.Include(model) && File.Exists(model)
            ? [.. Key().Matches(File.ReadAllText(model)).Select(key => key.Groups[1].Value + key.Groups[2].Value)]
            : [];

        // A small model and a small budget take most runs to their end, where the answer is worked out.
        if (keys.Contains("capacity") && random.Next(2) == 0)
        {
            options.Add(["--set", $"capacity={random.Next(1, 9)}"]);
        }

        if (symbols.Options.Contains(RunOptions.MaxEvents))
        {
            options.RemoveAll(given => given[0] == RunOptions.MaxEvents.Name);
            options.Add([RunOptions.MaxEvents.Name, Pick(["1e4", "3e5", "3e6", "3e6"])]);
        }

        for (int more = symbols.Options.Count == 0 ? 0 : random.Next(1, 9); more > 0; more--)
        {
            Option option = keys.Length > 0 && random.Next(4) == 0
                ? symbols.Options.Single(known => known.Name == "--set")
                : Pick([.. symbols.Options]);
            options.RemoveAll(given => given[0] == option.Name && option is not Option<string[]>);
            options.Add([option.Name, .. Value(symbols, option, keys)]);
        }

        // Whatever names a file is kept to the scratch folder.
        return (start, options.ConvertAll(given => symbols.Options.Any(known => known.Name == given[0] && IsPath(known))
            ? [given[0], Locate(given[1])]
            : given));
    }

    private static bool IsPath(Option option) => option.HelpName?.Split('.')[0] is "FILE" or "FOLDER";

    private static List<string> Split(string line) =>
        [.. Word().Matches(line).Select(word => word.Value is ['\'', .. var inner, '\''] ? inner : word.Value)];

    private static string[] Accept(Command command, Option option)
    {
        string? Fault(string value) => Tool.Parse([command.Name, $"{option.Name}={value}"]).Errors
            .FirstOrDefault(error => error.Message.StartsWith(option.Name, StringComparison.Ordinal))?.Message;
        IEnumerable<string> ends = Numbers.SelectMany(value => Number().Matches(Fault(value) ?? ""))
            .Select(number => number.Value.Replace(",", "", StringComparison.Ordinal));
        string[] choices = option.HelpName!.Split('|');
        return [.. Numbers.Concat(Words).Concat(choices).Concat(ends).Distinct().Where(value => Fault(value) is null)];
    }

    [GeneratedRegex(@"'[^']*'|\S+")]
    private static partial Regex Word();

    [GeneratedRegex(@"-?\d+(,\d{3})*(\.\d+)?(e-?\d+)?")]
    private static partial Regex Number();

    // A numeric key of TOML, or a constant of PRISM.
    [GeneratedRegex(@"^(\w+) *= *[-\d]|^const +(?:int +|double +)?(\w+)", RegexOptions.Multiline)]
    private static partial Regex Key();

    private string[] Value(Command command, Option option, string[] keys)
    {
        if (option.Arity.MinimumNumberOfValues == 0)
        {
            return [];
        }

        if (option is Option<string[]>)
        {
            string key = keys.Length > 0 ? Pick(keys) : "capacity";
            key = key is "size" or "threshold" or "reward" or "theta" ? $"class.1.{key}" : key;
            bool isRange = option.HelpName!.Contains(':', StringComparison.Ordinal) || random.Next(8) == 0;
            return [$"{key}={Pick(Numbers)}{(isRange ? $":{Pick(Numbers)}" : "")}"];
        }

        if (IsPath(option))
        {
            return [$"{random.Next()}{Path.GetExtension(option.HelpName) ?? ""}{Pick(["", "", ".csv"])}"];
        }

        lock (Accepted)
        {
            string[] values = Accepted.GetValueOrDefault(option) ?? (Accepted[option] = Accept(command, option));
            Assert.True(values.Length > 0, $"No value in the pool suits {option.Name}. Add one.");
            return [option.Name == "--shard" ? Pick(["0/1", "1/2", "0/2147483647"]) : Pick(values)];
        }
    }

    private string Locate(string word) =>
        ExampleFiles.Names.Contains(word) ? Fv.Example(word)
        : word.Contains('.', StringComparison.Ordinal) || word is "csv" || word.EndsWith('/') || char.IsDigit(word[0])
        ? scratch[word]
        : word;

    private string Pick(string[] items) => Pick<string>(items);

    private T Pick<T>(T[] items) => items[random.Next(items.Length)];
}
