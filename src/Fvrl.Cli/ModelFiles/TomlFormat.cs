using System.CommandLine;
using Fvrl.Models;

namespace Fvrl.Cli.ModelFiles;

/// <summary>Reads TOML files of one <c>kind</c>. Implementing it is enough to add the kind.</summary>
internal interface IModelKind
{
    string Kind { get; }

    ModelFile Read(TomlSection table, ModelFolder folder);
}

/// <summary>The language of the built-in models, and of any file that no other language claims.</summary>
internal sealed class TomlFormat : IModelFormat
{
    public string[] Extensions => [".toml"];

    public IEnumerable<Symbol> Symbols => [];

    public ModelBuilder Open(SourceText source, Invocation call)
    {
        var place = new Place(source.Path);
        TomlMap root = TomlTree.Parse(source);
        return root.Entries.Count == 0
            ? throw new InputException(place, "The file is empty. See 'fvrl new' for examples to start from.")
            : overrides => Build(root, overrides, new ModelFolder(call, source.Path));
    }

    private static ModelFile Build(TomlMap parsed, IReadOnlyList<Override> overrides, ModelFolder folder)
    {
        TomlMap root = overrides.Count == 0 ? parsed : parsed.Copy();
        foreach (Override change in overrides)
        {
            change.ApplyTo(root);
        }

        var table = new TomlSection(root, "");
        ModelFile file;
        try
        {
            IModelKind[] kinds = Parts<IModelKind>.All;
            string name = table.Choice("kind", Array.ConvertAll(kinds, kind => kind.Kind));
            file = Array.Find(kinds, kind => kind.Kind == name)!.Read(table, folder);
        }
        catch (Exception exception) when (exception is InputException or ModelException)
        {
            throw table.FindUnknownKey(slipsOnly: true)
                ?? exception as InputException
                ?? new InputException(new Place(folder.ModelPath), exception.Message);
        }

        (file.Description, file.DefaultKeys) = (table.Resolved, [.. table.DefaultKeys]);
        return table.FindUnknownKey(slipsOnly: false) is { } unknown ? throw unknown : file;
    }
}
