namespace Fvrl.Cli.BuiltIn;

/// <summary>The files of docs/examples, which the build embeds.</summary>
internal static class ExampleFiles
{
    private const string Folder = "examples/";

    public static IEnumerable<string> Names => typeof(ExampleFiles).Assembly.GetManifestResourceNames()
        .Where(resource => resource.StartsWith(Folder, StringComparison.Ordinal))
        .Select(resource => resource[Folder.Length..]);

    public static string Read(string name)
    {
        using var reader = new StreamReader(typeof(ExampleFiles).Assembly.GetManifestResourceStream(Folder + name)!);
        return reader.ReadToEnd();
    }
}
