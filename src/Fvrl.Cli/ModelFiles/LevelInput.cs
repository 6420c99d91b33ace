using System.CommandLine;
using Fvrl.Models;

namespace Fvrl.Cli.ModelFiles;

/// <summary>Reads --level: a word that forces the choice of level or, for a PRISM model, an expression.</summary>
internal static class LevelInput
{
    public static readonly Option<string?> Option = Options.Text(
        "--level",
        "learn|derived|EXPR",
        "Always learn the ladder's level, or use the model's own alone, or for a PRISM model this expression. "
        + "[default: learn one if that is likely to pay]");

    /// <summary>The choice that a word names, or null if it is no such word.</summary>
    public static LevelChoice? Choice(string? text) => text is null ? null : Spelling.Fold(text) switch
    {
        "learn" or "learned" => LevelChoice.Learned,
        "derived" or "given" => LevelChoice.Own,
        "auto" => LevelChoice.Automatic,
        _ => null,
    };

    /// <summary>The model with the choice that the call makes, for a kind of model that has no expressions.</summary>
    public static Model Apply(Invocation call, Model model) => call.Peek(Option) is null ? model : model.WithLevel(
        Choice(call.Get(Option)) ?? throw new InputException(
            $"--level is {Plain.Quote(call.Peek(Option)!)}; for this model it must be learn or derived. Only a PRISM "
            + "model takes an expression."));
}
