namespace Fvrl.Cli.Results;

/// <summary>The result of a command that was stopped before it had anything to give. It has nothing to draw.</summary>
internal sealed class NoAnswer(string title) : Result(title);
