using System.CommandLine;

namespace Fvrl.Cli.Commands.Completion;

/// <summary>What a shell needs to know of a command.</summary>
/// <param name="Name">As it is typed.</param>
/// <param name="Summary">Its description's first sentence.</param>
/// <param name="Words">What its argument may be; none if it takes files.</param>
/// <param name="Options">All of them.</param>
internal sealed record CommandOutline(string Name, string Summary, string[] Words, OptionOutline[] Options)
{
    public static CommandOutline[] All() =>
    [
        .. Parts<ToolCommand>.All.Select(Of),
        new("help", "Show a command's options", [.. Parts<ToolCommand>.All.Select(command => command.Name)], []),
    ];

    private static CommandOutline Of(ToolCommand command) => new(
        command.Name,
        OptionOutline.FirstSentence(command.Description),
        [.. command.ArgumentWords],
        [
            .. command.Symbols.Concat(command.CommonSymbols).OfType<Option>().Distinct().Select(OptionOutline.Of),
            new("--help", "Show the options and examples"),
        ]);
}

/// <summary>What a shell needs to know of an option. The placeholder in its help tells what its value may be.</summary>
internal sealed record OptionOutline(string Name, string Summary)
{
    public bool TakesValue { get; private init; }

    public bool TakesPath { get; private init; }

    public string[] Words { get; private init; } = [];

    public static OptionOutline Of(Option option)
    {
        string[] forms = option.HelpName?.Split('|') ?? [];
        return new OptionOutline(option.Name, FirstSentence(option.Description ?? ""))
        {
            TakesValue = option.Arity.MinimumNumberOfValues > 0,
            TakesPath = forms.Any(form => form.Split('.')[0] is "FILE" or "FOLDER"),
            Words = [.. forms.Where(form => form.All(c => char.IsAsciiLetterLower(c) || char.IsDigit(c) || c == '-'))],
        };
    }

    public static string FirstSentence(string text) => text.Split(". ")[0].TrimEnd('.');
}
