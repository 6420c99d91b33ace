using Fvrl.Prism.Terms;

namespace Fvrl.Prism.Kernels;

/// <summary>Something that may be drawn.</summary>
/// <param name="Guard">Where it is enabled.</param>
/// <param name="Rate">Its true rate there.</param>
/// <param name="IsHastened">Whether that may be raised.</param>
internal sealed record Option(Term Guard, Term Rate, bool IsHastened)
{
    /// <summary>If it stands for several like options, how many of them are enabled. The guard is then true.</summary>
    public Term? Copies { get; init; }

    /// <summary>The option whose rate is a term that is 0 where it is not enabled.</summary>
    public static Option Of(Term rate, bool isHastened, TermBuilder terms) =>
        rate.Op == Op.Select && rate.C.Is(0) ? new(rate.A, rate.B, isHastened) : new(terms.True, rate, isHastened);
}

/// <summary>
/// The draw of one of some options in proportion to their rates, after raising some of those to a fair share of the
/// total. A mark is placed in the running sum of the rates, in doubles and with 52 random bits, so that a rare option
/// keeps its chance.
/// </summary>
/// <remarks>
/// Large models are made of like parts, so many options have one rate, and differ only in their guards. They enter the
/// sum as one <i>group</i>, at that rate times the number enabled, and the mark's place within the group gives the rank
/// of the one that is drawn. Each then costs only a few operations on integers.
/// </remarks>
internal sealed class Choice
{
    // A group's own sums cost about as much as three options would.
    private const int SmallestGroup = 4;

    private readonly TermBuilder terms;
    private readonly Group[] groups;
    private readonly Term drawnGroup, rank;

    /// <param name="terms">The model's terms.</param>
    /// <param name="uniform">The draw.</param>
    /// <param name="options">At least one.</param>
    /// <param name="rivals">How many options are raised in one event, here and elsewhere.</param>
    public Choice(TermBuilder terms, Term uniform, Option[] options, int rivals)
    {
        (this.terms, groups) = (terms, GroupsOf(terms, options));
        Term least = !Array.Exists(options, option => option.IsHastened)
            ? terms.Zero
            : terms.Scale(Math.Min(1.0 / 8, 0.5 / rivals), terms.Sum(groups.Select(each => RateOf(each, each.Rate))));
        Term Proposed(Group group) => group.IsHastened
            ? terms.Gate(terms.Less(terms.Zero, group.Rate), terms.Max(group.Rate, least))
            : group.Rate;
        Term[] totals = RunningSums(terms, groups.Select(group => RateOf(group, Proposed(group))));
        Total = totals[^1];

        Term mark = terms.Multiply(uniform, Total);
        Term ByMark(Func<int, Term> value, int first = 0) =>
            Search(first, groups.Length, k => terms.Less(mark, totals[k]), value);
        Term own = ByMark(k => groups[k].IsHastened ? groups[k].Rate : least);
        Chance = own == least ? terms.One : terms.Select(terms.Less(own, least), terms.Divide(own, least), terms.One);
        (drawnGroup, rank) = (ByMark(k => terms.Number(k)), terms.Zero);
        if (Array.FindIndex(groups, group => group.IsCounted) is >= 0 and var large)
        {
            Term past = terms.Subtract(mark, ByMark(k => k == 0 ? terms.Zero : totals[k - 1], large));
            Term units = terms.Divide(past, ByMark(k => Proposed(groups[k]), large));

            // Rounding may put the mark just past the last option that is enabled.
            rank = terms.Min(terms.Rank(units), terms.Subtract(ByGroup(k => groups[k].Counts[^1], large), terms.One));
        }
    }

    /// <summary>The total of the rates as they are proposed.</summary>
    public Term Total { get; }

    /// <summary>The drawn option's true rate over its proposed one.</summary>
    public Term Chance { get; }

    /// <summary>Which of the drawn option's copies is drawn, from 0, if it has any.</summary>
    public Term RankInOption => terms.Subtract(rank, ByOption((group, i) => i == 0 ? terms.Zero : group.Counts[i - 1]));

    /// <summary>Any value of the drawn option.</summary>
    public Term Pick(Func<int, Term> value) => ByOption((group, i) => value(group.Options[i]));

    // The options that stand alone come first.
    private static Group[] GroupsOf(TermBuilder terms, Option[] options)
    {
        bool AreCounted(int[] alike) => alike.Length >= SmallestGroup || alike.Any(i => options[i].Copies is not null);
        Group Of(int[] alike) => new(
            alike,
            options[alike[0]].Guard,
            options[alike[0]].Rate,
            options[alike[0]].IsHastened,
            AreCounted(alike),
            RunningSums(terms, alike.Select(i => options[i].Copies ?? terms.AsNumber(options[i].Guard))));
        return [.. Enumerable.Range(0, options.Length)
            .GroupBy(i => options[i].IsHastened ? ~options[i].Rate.Id : options[i].Rate.Id)
            .SelectMany(alike => AreCounted([.. alike]) ? [[.. alike]] : alike.Chunk(1))
            .Select(Of)
            .OrderBy(group => group.IsCounted ? 1 : 0)];
    }

    private static Term[] RunningSums(TermBuilder terms, IEnumerable<Term> values)
    {
        Term sum = terms.Zero;
        return [.. values.Select(value => sum = terms.Add(sum, value))];
    }

    // Where nothing is enabled a rate may be anything, and 0 times it need not be 0.
    private Term RateOf(Group group, Term each) => !group.IsCounted ? terms.Gate(group.Guard, each)
        : terms.Gate(
            each.Range.IsKnown ? terms.True : terms.Less(terms.Zero, group.Counts[^1]),
            terms.Multiply(each, group.Counts[^1]));

    private Term ByOption(Func<Group, int, Term> value) => ByGroup(k => Search(
        0, groups[k].Options.Length, i => terms.Less(rank, groups[k].Counts[i]), i => value(groups[k], i)));

    private Term ByGroup(Func<int, Term> value, int first = 0) =>
        Search(first, groups.Length, k => terms.AtMost(drawnGroup, terms.Number(k)), value);

    // The value of the first index that the draw does not pass. Neighbours with one value need no test.
    private Term Search(int first, int end, Func<int, Term> isReached, Func<int, Term> value)
    {
        terms.Spend((end - first) / 8);
        Term found = value(end - 1), later = found;
        for (int i = end - 2; i >= first; i--)
        {
            Term own = value(i);
            (found, later) = (own == later ? found : terms.Select(isReached(i), own, found), own);
        }

        return found;
    }

    /// <param name="Options">Their numbers.</param>
    /// <param name="Guard">That of the first.</param>
    /// <param name="Rate">The rate of each, where it is enabled.</param>
    /// <param name="IsHastened">Whether they may be raised.</param>
    /// <param name="IsCounted">False for an option that stands alone.</param>
    /// <param name="Counts">How many are enabled, up to and including each.</param>
    private sealed record Group(int[] Options, Term Guard, Term Rate, bool IsHastened, bool IsCounted, Term[] Counts);
}
