using Fvrl.Prism.Terms;

namespace Fvrl.Prism.Kernels;

/// <summary>Which rare moves are taken in stages: see <see cref="StagedPopulation"/>.</summary>
/// <param name="Moves">Their numbers in the plain <see cref="JumpChain"/>.</param>
/// <param name="Variables">The numbers of the variables whose rare changes matter.</param>
internal sealed record Staging(int[] Moves, int[] Variables)
{
    /// <summary>A move with a smaller chance than this is worth taking in stages.</summary>
    public const double Share = 1.0 / 64;

    public static Staging None { get; } = new([], []);

    /// <summary>Whether any move is then taken in stages.</summary>
    public bool IsNeededBy(Transitions transitions) =>
        Moves.Length > 0 || Jumps(transitions).Moves.Exists(move => !move.Chance.Is(1));

    public StepKernel Compile(Transitions transitions, Reward reward) => new(Jumps(transitions), reward, [.. Moves]);

    private JumpChain Jumps(Transitions transitions)
    {
        HashSet<Variable> watched = [.. Variables.Select(number => transitions.Chain.Variables[number])];
        bool IsRare(Outcome outcome, Outcome[] all) =>
            outcome.Assignments.Any(assignment => watched.Contains(assignment.Variable))
            && (outcome.Flow.Rate.IsConstant
                ? all.Any(other => outcome.Flow.Rate.Value < Share * other.Flow.Rate.Range.High)
                : Moves.Length > 0);
        return new JumpChain(transitions, IsRare);
    }
}
