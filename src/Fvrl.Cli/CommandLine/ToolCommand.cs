using System.CommandLine;

namespace Fvrl.Cli.CommandLine;

/// <summary>A command of the tool. Most derive from <c>ResultCommand</c>.</summary>
internal abstract class ToolCommand
{
    public abstract string Name { get; }

    public abstract string Description { get; }

    /// <summary>Whole command lines, for the help.</summary>
    public abstract string[] Examples { get; }

    /// <summary>Its arguments and options, which are static fields. One may be listed twice.</summary>
    public abstract IEnumerable<Symbol> Symbols { get; }

    /// <summary>The options that every command of its sort has.</summary>
    public virtual IEnumerable<Symbol> CommonSymbols => [];

    /// <summary>The words that its argument may be, for a shell to complete. None if it takes files.</summary>
    public virtual IEnumerable<string> ArgumentWords => [];

    /// <summary>Does the job, and returns an <see cref="ExitCode"/>.</summary>
    public abstract int Run(Invocation call);
}
