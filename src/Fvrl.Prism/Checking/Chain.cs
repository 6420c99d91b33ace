using Fvrl.Prism.Syntax;
using Fvrl.Prism.Terms;

namespace Fvrl.Prism.Checking;

/// <summary>A model that has passed the type checker, with its formulas and renamings expanded.</summary>
internal sealed record Chain(
    TermBuilder Terms,
    Faults Faults,
    bool IsContinuous,
    Variable[] Variables,
    uint[] Initial,
    Synchronisation[] Synchronisations,
    RewardStructure[] Rewards,
    string[] TextWarnings)
{
    private const int MostVariablesShown = 60;

    /// <summary>The action of the command that a restarted chain has in addition. No model can name it.</summary>
    public const string RestartAction = "#restart";

    /// <summary>
    /// Where there are several initial states, their condition. <see cref="Initial"/> is then the first.
    /// </summary>
    public Checked? Starts { get; init; }

    /// <summary>For a chain that is restarted: where the question ends a path.</summary>
    public Term? Decided { get; init; }

    /// <summary>The 32-bit words in a state.</summary>
    public int Words => Initial.Length;

    public string Show(uint[] state) =>
        string.Join(", ", Variables.Take(MostVariablesShown).Select(variable => variable.Show(variable.Read(state))))
        + (Variables.Length > MostVariablesShown ? ", ..." : "");

    /// <summary>Runs work that makes terms, one caller at a time.</summary>
    public T Work<T>(Func<T> work)
    {
        // Work runs on a thread of its own, which does not hold the lock, so work within work must not wait for it.
        if (DeepStack.IsCurrent)
        {
            return work();
        }

        lock (Terms)
        {
            Terms.ResetWork();
            return DeepStack.Run(work);
        }
    }

    /// <summary>What the user should know of the text, and of a deadlock if one was met.</summary>
    public string[] Warnings(uint[]? deadlock) => deadlock is null
        ? TextWarnings
        : [.. TextWarnings,
            $"Deadlock: no command is enabled in the state ({Show(deadlock)}). It is given a self-loop."];

    public PrismException Explain(double fault, uint[] state) => Faults.Explain(fault, state, Show(state));
}

/// <summary>
/// Commands that fire together: one from each of the modules that use an action. A command with no action stands
/// alone. <paramref name="Action"/> is empty for it, and for an action that the system hides.
/// </summary>
internal sealed record Synchronisation(string Action, Command[][] Modules);

internal sealed record Command(Place Place, Checked Guard, Branch[] Branches);

internal sealed record Branch(Checked Rate, Assignment[] Assignments);

internal sealed record Assignment(Variable Variable, Checked Value, Place Place);

internal sealed record RewardStructure(string? Name, RewardItem[] Items);

/// <summary>A reward for each unit of time or, with an <paramref name="Action"/>, for each transition.</summary>
internal sealed record RewardItem(string? Action, Checked Guard, Checked Value);
