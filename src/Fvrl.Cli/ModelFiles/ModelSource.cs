using System.CommandLine;

namespace Fvrl.Cli.ModelFiles;

/// <summary>Checks a file that has been read and parsed, under these overrides. A later one of a key wins.</summary>
internal delegate ModelFile ModelBuilder(IReadOnlyList<Override> overrides);

/// <summary>Reads the model files of one language. Implementing it is enough to add the language.</summary>
internal interface IModelFormat : IModelExtensions
{
    /// <summary>Its own options, and any optional argument that follows the model's.</summary>
    IEnumerable<Symbol> Symbols { get; }

    /// <summary>Whether a text is in this language. It is asked where the file's name does not tell.</summary>
    bool Recognises(string text) => false;

    /// <summary>
    /// Reads its options and any further files. The builder gives each model its
    /// <see cref="ModelFile.Description"/>, and does not parse again for other values of the same keys.
    /// </summary>
    ModelBuilder Open(SourceText source, Invocation call);
}

/// <summary>A model's file, read once, from which a sweep or a search gets the model at each of its points.</summary>
/// <param name="build">From the file's format.</param>
/// <param name="given">The command line's overrides.</param>
internal sealed class ModelSource(ModelBuilder build, IReadOnlyList<Override> given)
{
    private ModelFile? asGiven;

    /// <summary>The model with the command line's overrides, and then these. No call affects a later one.</summary>
    public ModelFile With(params IEnumerable<Override> more) =>
        more.Any() ? build([.. given, .. more]) : asGiven ??= build(given);

    /// <summary>The command line's overrides that a later one of the same key does not replace.</summary>
    public IReadOnlyList<Override> Given { get; } = [.. given.Reverse().DistinctBy(each => each.Key).Reverse()];

    /// <summary>For work that takes one value of each key.</summary>
    public void RefuseRanges(Invocation call)
    {
        if (Given.FirstOrDefault(SweptKey.IsRange) is { } range)
        {
            throw new InputException(
                range.Place,
                $"'fvrl {call.Command.Name}' takes one value for each key here. A range sweeps estimate, exact, "
                + "evaluate and explore; size and learn search one with --vary.");
        }
    }
}
