using Fvrl.Prism.Checking;
using Fvrl.Prism.Kernels.Code;
using Fvrl.Prism.Terms;

namespace Fvrl.Prism.Kernels;

/// <summary>
/// The kernel of one event. From a particle's words and some random draws it gives the visit's mean time and reward,
/// the fault, and the particle's next words. A state with a fault stays as it is, so that the fault can be explained.
/// </summary>
internal sealed class StepKernel
{
    /// <summary>The outputs, counted from the first. The words follow one another from <see cref="Next"/>.</summary>
    public const int Time = 0, Earned = 1, Fault = 2, EarnsOrFails = 3, Next = 4;

    // A larger step costs far more than its time, its tests and the sorting of the particles.
    private const int MostQuietOperations = 200;

    // Keeps a holding time, and its product with a reward, finite.
    private const double LeastTotalRate = 1e-100;

    /// <param name="jumps">The moves.</param>
    /// <param name="reward">What states earn.</param>
    /// <param name="hastened">Moves that are proposed too often, and then tested: see <see cref="StagedMove"/>.</param>
    public StepKernel(JumpChain jumps, Reward reward, HashSet<int> hastened)
    {
        (Transitions, Reward, TermBuilder terms) = (jumps.Transitions, reward, jumps.Transitions.Chain.Terms);
        var choice = new MoveChoice(jumps, hastened);
        Faults = new FaultCheck(Chain, Chain.Faults.Either(Transitions.Fault, reward.Fault));

        // An absorbing state stays where it is, a unit of time at a step.
        Term chance = terms.Select(choice.CanMove, choice.Chance, terms.One);
        Term moves = terms.And(choice.CanMove, terms.Not(Faults.Flag.Term));
        Term[] words = [.. Enumerable.Range(0, Chain.Words)
            .Select(word => terms.Add(terms.Input(word), terms.Gate(moves, choice.Change(word))))];

        // A DTMC's whole steps cannot be cut into a part for each proposal, which matters where paths keep their time.
        IsStaged = chance != terms.One;
        bool timesWholeVisits = IsStaged && Chain is { IsContinuous: false, Decided: not null };
        Term total = timesWholeVisits
            ? terms.Sum(new JumpChain(Transitions, (_, _) => false).Moves.Select(move => move.Rate))
            : choice.Total;
        Term time = terms.Select(
            choice.CanMove, terms.Divide(Transitions.Clock, terms.Max(total, terms.Number(LeastTotalRate))), terms.One);
        DrawWords = [choice.HasShortDraw ? 1 : 2, .. Enumerable.Repeat(2, jumps.Draws - 1)];
        if (IsStaged)
        {
            var staged = new StagedMove(terms, chance, words, Chain.Words + jumps.Draws);
            (words, DrawWords) = (staged.Words, [.. DrawWords, 1]);
            time = terms.Gate(timesWholeVisits ? staged.IsMade : terms.Not(staged.WasWaiting), time);
        }

        (Term earns, Term earned) = reward.Rate is { Op: Op.Select } rate && rate == terms.AsNumber(rate.A)
            ? (rate.A, terms.Gate(rate.A, time))
            : (terms.Not(terms.Equal(reward.Rate, terms.Zero)), terms.Multiply(reward.Rate, time));
        Words = words.Length;
        Kernel = Kernel.Of(
            Chain,
            DrawWords.Length,
            [
                new(time), new(earned), Faults.Flag, new(terms.Or(earns, Faults.Flag.Term), Format.Any),
                .. words.Select(word => new Output(word, Format.Integer)),
            ]);
        Quiet = IsStaged || Kernel.Operations > MostQuietOperations
            ? null
            : new QuietStep(Transitions, choice, (earns, earned), Faults.Flag.Term);
    }

    public Transitions Transitions { get; }

    public Chain Chain => Transitions.Chain;

    public Reward Reward { get; }

    /// <summary>For each draw, its 32-bit words.</summary>
    public int[] DrawWords { get; }

    /// <summary>A particle's words: those of its state, and of its staged move if there may be one.</summary>
    public int Words { get; }

    /// <summary>Whether some proposals are to be refused.</summary>
    public bool IsStaged { get; }

    public Kernel Kernel { get; }

    /// <summary>The same step with less to do, if that is worth having.</summary>
    public QuietStep? Quiet { get; }

    public FaultCheck Faults { get; }
}
