using Fvrl.Prism.Syntax;
using Fvrl.Prism.Terms;

namespace Fvrl.Prism.Kernels;

/// <summary>A way to leave a state.</summary>
/// <param name="Place">The command that begins it.</param>
/// <param name="Rate">The rate at which it is proposed; 0 where it is not enabled.</param>
/// <param name="Chance">The chance that a proposal is to be accepted.</param>
/// <param name="Change">What it adds to each word of the state that it touches.</param>
/// <param name="Written">The variables that it may change.</param>
internal sealed record Move(Place Place, Term Rate, Term Chance, Dictionary<int, Term> Change, Variable[] Written);

/// <summary>
/// The moves that are simulated. Two things keep them few and quick.
/// <para>
/// A self-loop changes no long-run average, so it is left out, and the visit is longer instead. A DTMC is then the CTMC
/// whose rates are its probabilities.
/// </para>
/// <para>
/// A synchronisation is never multiplied out. Its transitions are grouped by the first module that changes anything:
/// those before it stay, and those after it choose independently, each with a draw of its own.
/// </para>
/// </summary>
internal sealed class JumpChain
{
    private readonly TermBuilder terms;
    private readonly Func<Outcome, Outcome[], bool> isHastened;

    /// <param name="transitions">The transitions.</param>
    /// <param name="isHastened">
    /// Whether a module that follows the first to move proposes an outcome more often than it happens, given all its
    /// outcomes.
    /// </param>
    public JumpChain(Transitions transitions, Func<Outcome, Outcome[], bool> isHastened)
    {
        (Transitions, terms, this.isHastened) = (transitions, transitions.Chain.Terms, isHastened);
        transitions.Joints.ForEach(joint => AddMoves(joint.Modules));
    }

    public Transitions Transitions { get; }

    public List<Move> Moves { get; } = [];

    /// <summary>
    /// The uniform draws in one event. They are the inputs after the state's words; the first picks the move.
    /// </summary>
    public int Draws { get; private set; } = 1;

    /// <summary>The choice that a draw makes among some options.</summary>
    public Choice Choose(int draw, Option[] options, int rivals, bool mayBeWhole = false) =>
        new(terms, terms.Input(Transitions.Chain.Words + draw), options, rivals, mayBeWhole);

    private static Variable[] Written(params IEnumerable<Outcome> outcomes) =>
        [.. outcomes.SelectMany(outcome => outcome.Assignments).Select(assignment => assignment.Variable).Distinct()];

    private void AddMoves(Outcome[][] modules)
    {
        Followers[] later = Follow(modules);
        var earlierStay = new Flow(terms.True, terms.One);
        for (int i = 0; i < modules.Length && earlierStay.Guard != terms.False; i++)
        {
            foreach (Outcome outcome in modules[i])
            {
                terms.Spend(later[i].Written.Length);
                Term rate = earlierStay.Times(outcome.Flow.Where(terms.Not(outcome.Stays), terms), terms)
                    .Times(later[i].Flow, terms)
                    .Gated(terms);
                if (rate != terms.Zero)
                {
                    Moves.Add(
                        new Move(
                            outcome.Place, rate, later[i].Chance, Merge(outcome.Change, later[i].Change), [.. Written(
                            outcome), .. later[i].Written]));
                }
            }

            earlierStay = earlierStay.Times(
                Flow.Sum(modules[i].Select(outcome => outcome.Flow.Where(outcome.Stays, terms)), terms), terms);
        }
    }

    // For each module, what those after it do.
    private Followers[] Follow(Outcome[][] modules)
    {
        HashSet<int>[] hastened = Array.ConvertAll(modules, outcomes => Enumerable.Range(0, outcomes.Length)
            .Where(k => outcomes.Length > 1 && outcomes[k].Stays != terms.True && isHastened(outcomes[k], outcomes))
            .ToHashSet());
        int rivals = hastened.Sum(some => some.Count), draw = 0;
        var later = new Followers[modules.Length];
        later[^1] = new Followers(new Flow(terms.True, terms.One), terms.One, [], []);
        for (int i = modules.Length - 1; i > 0; i--)
        {
            Outcome[] outcomes = modules[i];
            int[] words = [.. outcomes.SelectMany(outcome => outcome.Change.Keys).Distinct()];
            draw += outcomes.Length > 1 && words.Length > 0 ? 1 : 0;
            Draws = Math.Max(Draws, draw + 1);
            Option[] options =
                [.. outcomes.Select((each, k) => Option.Of(each.Flow.Gated(terms), hastened[i].Contains(k), terms))];
            Choice choice = Choose(draw, options, rivals);
            Flow total = Flow.Sum(outcomes.Select(outcome => outcome.Flow), terms);
            terms.Spend(later[i].Written.Length);
            later[i - 1] = new Followers(
                (hastened[i].Count > 0 ? total with { Rate = choice.Total } : total).Times(later[i].Flow, terms),
                terms.Multiply(choice.Chance, later[i].Chance),
                Merge(words.ToDictionary(word => word, word => choice.Pick(
                    k => outcomes[k].Change.GetValueOrDefault(word, terms.Zero))), later[i].Change),
                [.. Written(outcomes), .. later[i].Written]);
        }

        return later;
    }

    private Dictionary<int, Term> Merge(Dictionary<int, Term> first, Dictionary<int, Term> second) =>
        first.Keys.Union(second.Keys)
            .ToDictionary(word => word, word => terms.Add(
                first.GetValueOrDefault(word, terms.Zero), second.GetValueOrDefault(word, terms.Zero)));

    private sealed record Followers(Flow Flow, Term Chance, Dictionary<int, Term> Change, Variable[] Written);
}
