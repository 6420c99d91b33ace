using Fvrl.Prism.Checking;
using Fvrl.Prism.Kernels.Code;
using Fvrl.Prism.Terms;

namespace Fvrl.Prism.Kernels;

/// <summary>
/// The kernel of one event. From a state's words and some random draws it gives the visit's mean time and reward, the
/// fault, and the words of the next state.
/// </summary>
internal sealed class StepKernel
{
    /// <summary>The outputs, counted from the first. The words follow one another from <see cref="Next"/>.</summary>
    public const int Time = 0, Earned = 1, Fault = 2, Chance = 3, Next = 4;

    // Keeps a holding time, and its product with a reward, finite.
    private const double LeastTotalRate = 1e-100;

    /// <param name="jumps">The moves.</param>
    /// <param name="reward">What states earn.</param>
    /// <param name="hastened">
    /// Moves that are proposed more often than they happen. The output <see cref="Chance"/> is the chance with which a
    /// proposal is then to be accepted: see <see cref="StagedPopulation"/>.
    /// </param>
    public StepKernel(JumpChain jumps, Reward reward, HashSet<int> hastened)
    {
        (Transitions transitions, TermBuilder terms) = (jumps.Transitions, jumps.Transitions.Chain.Terms);
        var choice = new MoveChoice(jumps, hastened);

        // An absorbing state stays where it is, a unit of time at a step.
        Term canMove = terms.Less(terms.Zero, choice.Total);
        Faults = new FaultCheck(transitions.Chain, transitions.Chain.Faults.Either(transitions.Fault, reward.Fault));
        Term chance = terms.Select(canMove, choice.Chance, terms.One);
        Term NextWord(int word) => terms.Add(terms.Input(word), terms.Gate(canMove, choice.Change(word)));

        (Transitions, Reward, Draws) = (transitions, reward, jumps.Draws);
        IsStaged = chance != terms.One;
        TimesWholeVisits = IsStaged && Chain is { IsContinuous: false, Decided: not null };
        Term total = TimesWholeVisits
            ? terms.Sum(new JumpChain(transitions, (_, _) => false).Moves.Select(move => move.Rate))
            : choice.Total;
        Term time = terms.Select(
            canMove, terms.Divide(transitions.Clock, terms.Max(total, terms.Number(LeastTotalRate))), terms.One);
        Kernel = Kernel.Of(
            Chain,
            Draws,
            [
                new(time), new(terms.Multiply(reward.Rate, time)), Faults.Flag, new(chance),
                .. Enumerable.Range(0, Chain.Words).Select(word => new Output(NextWord(word), Format.Integer)),
            ]);
    }

    public Transitions Transitions { get; }

    public Chain Chain => Transitions.Chain;

    public Reward Reward { get; }

    public int Draws { get; }

    /// <summary>Whether some proposals are to be refused.</summary>
    public bool IsStaged { get; }

    /// <summary>
    /// Whether a visit is told once, when a move is made, and not in a part for each proposal. A DTMC's whole steps
    /// cannot be cut into such parts, which matters where paths keep their true time.
    /// </summary>
    public bool TimesWholeVisits { get; }

    public Kernel Kernel { get; }

    public FaultCheck Faults { get; }
}
