using System.CommandLine;

namespace Fvrl.Cli.ModelFiles;

/// <summary>From a command line to a checked model.</summary>
internal static class ModelInput
{
    public static readonly Argument<string> File =
        new("MODEL") { Description = "The model file, or - for standard input." };

    public static readonly Option<string[]> Set = Options.Repeated(
        "--set", "KEY=VALUE",
        "Override a model key or a PRISM constant, as in capacity=20,servers=2 or class.1.threshold=4. Repeatable. "
        + "KEY=FROM:TO, KEY=FROM:STEP:TO and KEY=[10,20,40] sweep it.");

    public static readonly Option<string[]> Const =
        Options.Repeated("--const", "A=1,B=2", "PRISM's spelling of --set.");

    /// <summary>For a command that takes only TOML models.</summary>
    public static IEnumerable<Symbol> Toml => [File, Set, Const];

    /// <summary>For a command that takes models in every language.</summary>
    public static IEnumerable<Symbol> AnyFormat =>
        [.. Toml, .. Parts<IModelFormat>.All.SelectMany(format => format.Symbols)];

    /// <summary>Reads the file that the command line names, to build its model at many points.</summary>
    public static ModelSource Open(Invocation call) => call.Once(() => Read(call));

    /// <summary>
    /// Reads the model that the command line names, with its overrides and at the present row's point, and makes it the
    /// result's.
    /// </summary>
    public static ModelFile Load(Invocation call)
    {
        ModelSource source = Open(call);
        if (call.Row is null)
        {
            source.RefuseRanges(call);
        }

        ModelFile file = source.With(call.Row?.Point ?? []);
        call.Warnings = [.. file.Warnings];
        if (call.Row is null)
        {
            Adopt(call, file);
        }

        return file;
    }

    /// <summary>Makes a model the result's.</summary>
    public static void Adopt(Invocation call, ModelFile file)
    {
        call.Model = file.Description;
        call.Defaults.UnionWith(file.DefaultKeys.Select(key => $"model.{key}"));
    }

    private static ModelSource Read(Invocation call)
    {
        List<Override> overrides = [.. Read(call, Const), .. Read(call, Set)];
        call.Progress.Begin("reading the model");
        SourceText source = call.ReadText(call.Get(File)!);
        IModelFormat format =
            Array.Find(Parts<IModelFormat>.All, known => Array.Exists(known.Extensions, source.HasExtension))
            ?? Array.Find(Parts<IModelFormat>.All, known => known.Recognises(source.Text))
            ?? new TomlFormat();
        return new ModelSource(format.Open(source, call), overrides);
    }

    // A script may pass an empty list of constants.
    private static IEnumerable<Override> Read(Invocation call, Option<string[]> option) => (call.Peek(option) ?? [])
        .Where(list => option == Set || list.Trim(',').Length > 0)
        .SelectMany(list => Override.ParseAll(option.Name, list));
}
