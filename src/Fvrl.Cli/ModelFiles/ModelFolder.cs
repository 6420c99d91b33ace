namespace Fvrl.Cli.ModelFiles;

/// <summary>Where a model file lies, for the other files that it names, and the call that reads them.</summary>
internal sealed record ModelFolder(Invocation Call, string ModelPath)
{
    /// <summary>The path of a file that is named relative to the model, with either kind of slash.</summary>
    public string Locate(string file)
    {
        string Beside(string name) => Path.Combine(Path.GetDirectoryName(ModelPath) ?? "", name);
        return Path.Exists(Beside(file)) ? Beside(file) : Beside(file.Replace('\\', Path.DirectorySeparatorChar));
    }
}
