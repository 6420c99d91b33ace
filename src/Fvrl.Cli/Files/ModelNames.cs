namespace Fvrl.Cli.Files;

/// <summary>How the names of one language's model files end.</summary>
internal interface IModelExtensions
{
    /// <summary>With the dot.</summary>
    string[] Extensions { get; }
}

internal static class ModelNames
{
    /// <summary>Whether a file's name ends as a model's does, in any language.</summary>
    public static bool Include(string path) => Parts<IModelExtensions>.All.SelectMany(format => format.Extensions)
        .Any(extension => path.EndsWith(extension, StringComparison.OrdinalIgnoreCase));
}
