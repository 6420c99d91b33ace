using System.CommandLine;

namespace Fvrl.Cli.Commands.Examples;

internal sealed class NewCommand : ToolCommand
{
    private static readonly Argument<string?> Example = new("NAME")
    {
        Description = "The example. Without it, they are listed.",
        Arity = ArgumentArity.ZeroOrOne,
    };

    public override string Name => "new";

    public override string Description => "Print an example model, or list them.";

    public override string[] Examples => ["fvrl new", "fvrl new queue > queue.toml"];

    public override IEnumerable<Symbol> Symbols => [Example];

    public override IEnumerable<string> ArgumentWords => ExampleFiles.Names.Select(Stem).Distinct();

    public override int Run(Invocation call)
    {
        // Where a model and a file that goes with it share a name, the bare name means the model.
        string[] files =
            [.. ExampleFiles.Names.OrderBy(Stem, StringComparer.Ordinal).ThenBy(file => !ModelNames.Include(file))];
        string ShortName(string file) =>
            Array.Find(files, other => Stem(other) == Stem(file)) == file ? Stem(file) : file;
        if (call.Get(Example) is not { } name)
        {
            int width = files.Max(file => ShortName(file).Length) + 2;
            foreach (string file in files)
            {
                string about = ExampleFiles.Read(file).Split('\n')[0].TrimStart('#', '/', ' ');
                call.Host.Output.WriteLine($"{ShortName(file).PadRight(width)}{Path.GetExtension(file),-8}{about}");
            }

            return ExitCode.Success;
        }

        bool IsAsked(string file) =>
            Spelling.Fold(file) == Spelling.Fold(name) || Spelling.Fold(Stem(file)) == Spelling.Fold(name);
        call.Host.Output.Write(ExampleFiles.Read(Array.Find(files, IsAsked) ?? throw new InputException(
            $"There is no example named {Plain.Quote(name)}.{Spelling.Advise(name, files.Select(ShortName))}")));
        return ExitCode.Success;
    }

    private static string Stem(string file) => Path.GetFileNameWithoutExtension(file);
}
