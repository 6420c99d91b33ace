using Fvrl.Prism.Kernels.Packing;
using Fvrl.Prism.Terms;

namespace Fvrl.Prism.Kernels;

/// <summary>
/// The draw of a move, and what it does. Moves that each test one small variable and add the same to it, at one rate,
/// are taken a word at a time: their pack is one option of the <see cref="Choice"/>, weighted by how many tests hold,
/// and the rank that is drawn within it names the variable.
/// </summary>
internal sealed class MoveChoice
{
    // Finding the variable of a rank costs about as much as packing this many moves saves.
    private const int FewestPackedMoves = 24;

    private readonly TermBuilder terms;
    private readonly Entry[] entries;
    private readonly Choice choice;

    // The lowest bit of the variable that is drawn from a pack, or 1 for any other move.
    private readonly Term unit;

    /// <param name="jumps">The moves.</param>
    /// <param name="hastened">Those that are proposed more often than they happen.</param>
    public MoveChoice(JumpChain jumps, HashSet<int> hastened)
    {
        terms = jumps.Transitions.Chain.Terms;
        Entry[] single = [.. jumps.Moves.DefaultIfEmpty(new Move(default, terms.Zero, terms.One, [], []))
            .Select((move, i) => new Entry(Option.Of(move.Rate, hastened.Contains(i), terms), move, terms.Zero))];
        Packable[][] packs = single.Length < FewestPackedMoves ? [] : [.. single.Select(AsPackable).OfType<Packable>()
            .GroupBy(each => FormattableString.Invariant($"{each.Rate.Id} {each.Step} {each.Entry.Option.IsHastened}"))
            .SelectMany(alike => FieldTest.Packs(alike, each => each.Test))
            .Where(pack => pack.Length >= FieldTest.SmallestPack)];
        packs = packs.Sum(pack => pack.Length) < FewestPackedMoves ? [] : packs;
        entries = [.. single.Except(packs.SelectMany(pack => pack).Select(each => each.Entry)), .. packs.Select(Join)];

        choice = jumps.Choose(0, Array.ConvertAll(entries, entry => entry.Option), hastened.Count, mayBeWhole: true);
        Term flags = choice.Pick(i => entries[i].Flags);
        unit = packs.Length == 0 ? terms.One : terms.Select(
            terms.Equal(flags, terms.Zero), terms.One, BitCounts.BitOfRank(flags, choice.RankInOption, terms));
    }

    /// <summary>The total of the rates as they are proposed.</summary>
    public Term Total => choice.Total;

    public Term CanMove => choice.IsPossible;

    /// <summary>Whether its draw has 32 bits, and not 64.</summary>
    public bool HasShortDraw => choice.IsWhole;

    /// <summary>The chance with which the drawn proposal is to be accepted.</summary>
    public Term Chance => terms.Multiply(choice.Chance, choice.Pick(i => entries[i].Move.Chance));

    /// <summary>What the drawn move adds to a word of the state.</summary>
    public Term Change(int word) =>
        terms.Multiply(unit, choice.Pick(i => entries[i].Move.Change.GetValueOrDefault(word, terms.Zero)));

    // What else the guard asks for becomes part of the rate.
    private Packable? AsPackable(Entry entry)
    {
        if (entry.Move is not { Written: [var variable], Change.Count: 1 } move || !move.Chance.Is(1)
            || move.Change.Values.Single() is not { IsConstant: true } change)
        {
            return null;
        }

        List<Term> conditions = entry.Option.Guard.Conjuncts();
        Term own = terms.All(conditions.Where(part => FieldTest.OnlyVariableOf(part) == variable));
        Term others = terms.All(conditions.Where(part => FieldTest.OnlyVariableOf(part) != variable));
        return !own.IsConstant && FieldTest.Where(FieldTest.ValuesOf(own, variable), variable) is { } test
            ? new Packable(entry, test, terms.Gate(others, entry.Option.Rate), change.Value / (1L << variable.Shift))
            : null;
    }

    // The pack's change is that of a variable in the word's lowest bits.
    private Entry Join(Packable[] pack)
    {
        (Entry first, FieldTest test, Term rate, double step) = pack[0];
        Term flags = FieldTest.Flags(Array.ConvertAll(pack, each => each.Test), terms);
        return new Entry(
            first.Option with { Guard = terms.True, Rate = rate, Copies = BitCounts.Count(flags, terms) },
            first.Move with { Change = new() { [test.Variable.Word] = terms.Number(step) } },
            flags);
    }

    /// <summary>A move, or a pack of them with the flags of those that are enabled. Two are never equal.</summary>
    private sealed class Entry(Option option, Move move, Term flags)
    {
        public Option Option => option;

        public Move Move => move;

        public Term Flags => flags;
    }

    private sealed record Packable(Entry Entry, FieldTest Test, Term Rate, double Step);
}
