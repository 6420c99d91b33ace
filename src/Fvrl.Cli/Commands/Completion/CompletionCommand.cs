using System.CommandLine;

namespace Fvrl.Cli.Commands.Completion;

/// <summary>Writes one shell's completion script. Implementing it is enough to add the shell.</summary>
internal interface IShell
{
    string Name { get; }

    string Script(CommandOutline[] commands);
}

/// <summary>The script holds every word itself, so that pressing Tab never waits for the tool to start.</summary>
internal sealed class CompletionCommand : ToolCommand
{
    private static readonly Argument<string> Shell = new("SHELL") { Description = "bash, fish or zsh." };

    public override string Name => "completion";

    public override string Description => "Print the script with which a shell completes commands and options.";

    public override string[] Examples =>
    [
        "fvrl completion bash > ~/.local/share/bash-completion/completions/fvrl",
        "fvrl completion fish > ~/.config/fish/completions/fvrl.fish",
        "fvrl completion zsh > \"${fpath[1]}/_fvrl\"",
    ];

    public override IEnumerable<Symbol> Symbols => [Shell];

    public override IEnumerable<string> ArgumentWords => Parts<IShell>.All.Select(shell => shell.Name);

    public override int Run(Invocation call)
    {
        // $SHELL is a path.
        string name = Path.GetFileName(call.Get(Shell)!);
        IShell shell = Array.Find(Parts<IShell>.All, known => known.Name == Spelling.Fold(name))
            ?? throw new InputException(
                $"There is no script for {Plain.Quote(name)}. Choose from: {string.Join(", ", ArgumentWords)}.");
        call.Host.Output.Write(shell.Script(CommandOutline.All()));
        return ExitCode.Success;
    }
}
