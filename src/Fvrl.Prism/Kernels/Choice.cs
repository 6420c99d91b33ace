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
/// total. A mark is placed in the running sum of the rates: in <see cref="WholeRates"/> where those keep every chance
/// to six digits, and otherwise in doubles, with 52 random bits.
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

    // In whole numbers, finding a rank costs as much as summing so many options one by one.
    private const int MostOptionsSpread = 24;

    // A raised option's proposals are rounded up, and by at most one in so many.
    private const double LeastUnitsOfRaised = 16;

    private readonly TermBuilder terms;
    private readonly Group[] groups;
    private readonly Func<int, Term> isReached;
    private readonly Term rank;

    /// <param name="terms">The model's terms.</param>
    /// <param name="draw">The random input.</param>
    /// <param name="options">At least one.</param>
    /// <param name="rivals">How many options are raised in one event, here and elsewhere.</param>
    /// <param name="mayBeWhole">Whether the draw may be taken as 32 bits.</param>
    public Choice(TermBuilder terms, Term draw, Option[] options, int rivals, bool mayBeWhole)
    {
        // 1. The rates as they are proposed.
        (this.terms, groups) = (terms, GroupsOf(terms, options));
        double share = Array.Exists(options, option => option.IsHastened) ? Math.Min(1.0 / 8, 0.5 / rivals) : 0;
        Units? units = mayBeWhole ? FindUnits(share) : null;
        (groups, units) = units is null ? (groups, units) : Spread(options, units);
        Term[] rates = units?.Rates ?? Array.ConvertAll(groups, group => group.Rate);
        Term plain = share == 0 ? terms.Zero : terms.Sum(groups.Select((group, k) => RateOf(group, rates[k])));
        Term least = share == 0 ? terms.Zero
            : units is null ? terms.Scale(share, plain)
            : terms.PartOf(plain, terms.Number(Math.Floor(Math.ScaleB(share, 32))));
        Term Proposed(int k) => groups[k].IsHastened
            ? terms.Gate(terms.Less(terms.Zero, rates[k]), terms.Max(rates[k], least))
            : rates[k];
        Term[] totals = RunningSums(terms, groups.Select((group, k) => RateOf(group, Proposed(k))));
        (IsWhole, Total, IsPossible) =
            (units is not null, terms.Scale(1 / units?.Scale ?? 1, totals[^1]), terms.Less(terms.Zero, totals[^1]));

        // 2. The group. A comparison of doubles is dear to use, so those give its number once.
        Term mark = IsWhole ? terms.PartOf(totals[^1], draw) : terms.Multiply(draw, Total);
        Term ByMark(Func<int, Term> value, int first = 0) =>
            Search(first, groups.Length, k => terms.Less(mark, totals[k]), value);
        Term drawn = IsWhole ? mark : ByMark(k => terms.Number(k));
        isReached = k => IsWhole ? terms.Less(mark, totals[k]) : terms.AtMost(drawn, terms.Number(k));
        if (share > 0 && units is not null)
        {
            Term own = ByMark(k => units.Raised[k]);
            Term proposed = terms.Max(least, ByMark(k => groups[k].IsHastened ? rates[k] : terms.Zero));
            Term ratio = terms.Divide(terms.Scale(units.Scale / units.ScaleOfRaised, own), proposed);
            Chance = terms.Select(terms.Less(terms.Zero, own), ratio, terms.One);
        }
        else
        {
            Term own = ByMark(k => groups[k].IsHastened ? rates[k] : least);
            Chance = own == least
                ? terms.One
                : terms.Select(terms.Less(own, least), terms.Divide(own, least), terms.One);
        }

        // 3. The option within it. Rounding may put the mark just past the last that is enabled.
        rank = terms.Zero;
        if (Array.FindIndex(groups, group => group.IsCounted) is >= 0 and var large)
        {
            Term past = terms.Subtract(mark, ByMark(k => k == 0 ? terms.Zero : totals[k - 1], large));
            Term place = terms.Rank(terms.Divide(past, ByMark(Proposed, large)));
            rank = terms.Min(place, terms.Subtract(ByGroup(k => groups[k].Counts[^1], large), terms.One));
        }
    }

    /// <summary>Whether the rates are whole numbers, and the draw has 32 bits.</summary>
    public bool IsWhole { get; }

    /// <summary>Whether some option has a rate.</summary>
    public Term IsPossible { get; }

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

    // A raised option is accepted by its true rate, which has a finer unit of its own.
    private Units? FindUnits(double share)
    {
        double Most(Group group) => group.Rate.Range.Magnitude * Math.Max(1, group.Counts[^1].Range.High);
        double total = groups.Sum(Most);
        double bound = total * (1 + (share * groups.Sum(each => each.IsHastened ? each.Counts[^1].Range.High : 0)));
        if (!(bound is > 1e-30 and < 1e30))
        {
            return null;
        }

        double scale =
            WholeRates.ScaleFor(bound, groups.Where(each => !each.IsHastened).Select(each => each.Rate), terms);
        double finer =
            WholeRates.ScaleFor(groups.Max(each => each.IsHastened ? each.Rate.Range.Magnitude : 1e-30), [], terms);
        Term?[] rates = Array.ConvertAll(groups, each => each.IsHastened
            ? WholeRates.Scaled(each.Rate, scale, LeastUnitsOfRaised, Math.Ceiling, terms)
            : WholeRates.Scaled(each.Rate, scale, WholeRates.SixDigits, Math.Round, terms));
        Term?[] raised = Array.ConvertAll(groups, each => each.IsHastened
            ? WholeRates.Scaled(each.Rate, finer, WholeRates.SixDigits, Math.Round, terms)
            : terms.Zero);
        if (scale == 0 || rates.Contains(null) || raised.Contains(null))
        {
            return null;
        }

        // Rounding up may have added a little.
        double sum = groups.Zip(rates, (each, rate) => Most(each with { Rate = rate! })).Sum();
        return sum * bound / total < int.MaxValue ? new Units(scale, rates!, finer, raised!) : null;
    }

    // Whole sums are exact, so a few like options may each stand alone in their group's place, and draw the same.
    private (Group[] Groups, Units Units) Spread(Option[] options, Units units)
    {
        if (groups.Sum(group => group.IsCounted ? group.Options.Length : 0) > MostOptionsSpread
            || Array.Exists(options, option => option.Copies is not null))
        {
            return (groups, units);
        }

        Term[] ForEach(Term[] values) => [.. groups.SelectMany((group, k) => group.Options.Select(_ => values[k]))];
        Group Alone(Group group, int i) =>
            new([i], options[i].Guard, group.Rate, group.IsHastened, false, [terms.AsNumber(options[i].Guard)]);
        return (
            [.. groups.SelectMany(group => group.Options.Select(i => Alone(group, i)))],
            units with { Rates = ForEach(units.Rates), Raised = ForEach(units.Raised) });
    }

    // Where nothing is enabled a rate may be anything, and 0 times it need not be 0.
    private Term RateOf(Group group, Term each) => !group.IsCounted ? terms.Gate(group.Guard, each)
        : terms.Gate(
            each.Range.IsKnown ? terms.True : terms.Less(terms.Zero, group.Counts[^1]),
            terms.Multiply(each, group.Counts[^1]));

    private Term ByOption(Func<Group, int, Term> value) => ByGroup(k => Search(
        0, groups[k].Options.Length, i => terms.Less(rank, groups[k].Counts[i]), i => value(groups[k], i)));

    private Term ByGroup(Func<int, Term> value, int first = 0) => Search(first, groups.Length, isReached, value);

    // The value of the first index that the draw does not pass. Neighbours with one value need no test.
    private Term Search(int first, int end, Func<int, Term> stopsAt, Func<int, Term> value)
    {
        terms.Spend((end - first) / 8);
        Term found = value(end - 1), later = found;
        for (int i = end - 2; i >= first; i--)
        {
            Term own = value(i);
            (found, later) = (own == later ? found : terms.Select(stopsAt(i), own, found), own);
        }

        return found;
    }

    /// <summary>Each group's rate in whole units, and if it may be raised, also in finer ones.</summary>
    private sealed record Units(double Scale, Term[] Rates, double ScaleOfRaised, Term[] Raised);

    /// <param name="Options">Their numbers.</param>
    /// <param name="Guard">That of the first.</param>
    /// <param name="Rate">The rate of each, where it is enabled.</param>
    /// <param name="IsHastened">Whether they may be raised.</param>
    /// <param name="IsCounted">False for an option that stands alone.</param>
    /// <param name="Counts">How many are enabled, up to and including each.</param>
    private sealed record Group(int[] Options, Term Guard, Term Rate, bool IsHastened, bool IsCounted, Term[] Counts);
}
