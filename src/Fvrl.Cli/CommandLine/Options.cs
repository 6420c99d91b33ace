using System.CommandLine;
using System.CommandLine.Parsing;

namespace Fvrl.Cli.CommandLine;

/// <summary>
/// Makes options that read their values as model files do (1e9, 40.0, any letter case), and name the cause when they
/// cannot. An option that is not given reads as null.
/// </summary>
internal static class Options
{
    public static Option<bool> Flag(string name, string description) =>
        new(name) { Description = description, Arity = ArgumentArity.Zero };

    public static Option<string?> Text(string name, string placeholder, string description) =>
        Parsed<string?>(name, placeholder, description, text => text);

    /// <summary>An option that may be given many times.</summary>
    public static Option<string[]> Repeated(string name, string placeholder, string description) =>
        new(name) { Description = description, HelpName = placeholder };

    public static Option<double?> Number(string name, string placeholder, string description, Bounds bounds) =>
        Parsed<double?>(name, placeholder, description, text => bounds.Check(Numerals.Number(text)));

    /// <summary>A number that may also be written as a percentage.</summary>
    public static Option<double?> Share(string name, string description, Bounds bounds) =>
        Parsed<double?>(name, "SHARE", description, text => bounds.Check(Numerals.Share(text)));

    public static Option<long?> Integer(string name, string description, long least, long most = long.MaxValue) =>
        Parsed<long?>(name, "N", description, text => Numerals.Integer(text, least, most));

    /// <summary>One of some words, read as it is spelt here.</summary>
    public static Option<string?> Choice(string name, string description, params string[] choices) =>
        Parsed<string?>(name, string.Join('|', choices), description, text => Spelling.Choose(text, choices));

    /// <summary>Values with commas between them.</summary>
    public static Option<T[]?> List<T>(string name, string placeholder, string description, Converter<string, T> of) =>
        Parsed<T[]?>(name, placeholder, description, text => Array.ConvertAll(text.Split(','), of));

    public static Option<T> WithAlias<T>(this Option<T> option, string alias)
    {
        option.Aliases.Add(alias);
        return option;
    }

    /// <summary>
    /// Any other option. <paramref name="parse"/> throws a <see cref="FormatException"/> whose message follows the
    /// option's name: "is 'x'; it must be ...".
    /// </summary>
    public static Option<T> Parsed<T>(string name, string placeholder, string description, Func<string, T> parse)
    {
        return new Option<T>(name)
        {
            Description = description,
            HelpName = placeholder,
            Arity = ArgumentArity.ExactlyOne,
            CustomParser = Read,
        };

        T? Read(ArgumentResult given)
        {
            try
            {
                string text = given.Tokens[^1].Value;
                return text.StartsWith("--", StringComparison.Ordinal) || string.IsNullOrWhiteSpace(text)
                    ? throw new FormatException("needs a value.")
                    : parse(text);
            }
            catch (FormatException exception)
            {
                given.AddError($"{name} {exception.Message}");
                return default;
            }
        }
    }
}
