using Fvrl.Cli.Shell;

namespace Fvrl.Cli.Tests.Frame;

/// <summary>Each script is loaded by its own shell, which is then asked what it would offer.</summary>
public sealed class CompletionTests : IDisposable
{
    private static readonly (string Typed, string Offered)[] Cases =
    [
        ("fvrl esti", "estimate"),
        ("fvrl estimate m.toml --max-t", "--max-time"),
        ("fvrl estimate m.toml --method l", "ladder"),
        ("fvrl evaluate --method r", "reasa"),
        ("fvrl new server", "server-pool"),
        ("fvrl help veri", "verify"),
    ];

    private readonly Scratch scratch = new();

    public void Dispose() => scratch.Dispose();

    [Theory]
    [InlineData("bash")]
    [InlineData("fish")]
    [InlineData("/bin/zsh")]
    public void A_script_names_every_command_and_option(string shell)
    {
        string script = Fv.Run("completion", shell).Expect(0).Output;
        Assert.All(
            Tool.Root.Subcommands.SelectMany(command => command.Options.Select(o => o.Name[2..]).Append(command.Name)),
            name => Assert.Contains(name, script, StringComparison.Ordinal));
    }

    [Fact]
    public void Another_shell_is_refused() => Fv.Run("completion", "csh").AssertRefused("bash");

    [LinuxFact]
    public void Bash_completes() => AssertOffers(
        "bash",
        typed => $"COMP_WORDS=({typed}); COMP_CWORD={typed.Split(' ').Length - 1}; _fvrl; echo \"${{COMPREPLY[*]}}\"");

    [LinuxFact("fish")]
    public void Fish_completes() => AssertOffers("fish", typed => $"complete -C '{typed}' | cut -f 1");

    // Zsh completes only in its line editor, so that is run on a terminal of its own, and the line is then printed.
    [LinuxFact("zsh")]
    public void Zsh_completes() => AssertOffers(
        "zsh",
        typed => $"zpty -w z $'{typed}\\t'; zpty -r z seen '*<*>*'; print -r -- ${{${{seen##*<}}%%>*}}",
        """
        zmodload zsh/zpty; zpty z zsh -f -i
        print 'autoload compinit; compinit -u -D; source script; PS1=; fvrl() { print "<$@[-1]>" }' > setup
        zpty -w z 'source setup; print ready$?'; zpty -r z seen '*ready0*'
        """);

    private void AssertOffers(string shell, Func<string, string> ask, string load = "source ./script")
    {
        scratch.Write("script", Fv.Run("completion", shell).Output);
        ToolRun run = Sh.Run(scratch, string.Join('\n', [load, .. Cases.Select(each => ask(each.Typed))]), shell);
        Assert.Equal(Cases.Select(each => each.Offered), run.Expect(0).Output.TrimEnd().Split('\n'));
    }
}
