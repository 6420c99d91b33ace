namespace Fvrl.Prism.Terms;

/// <summary>
/// States whose unbounded variables are small, as nearly all are. Sums of such a variable need doubles and tests for
/// overflow, but not while it is small.
/// </summary>
internal static class SmallStates
{
    /// <summary>The largest size of a small value.</summary>
    public const int Largest = short.MaxValue;

    public static bool IsUnbounded(Term term) => term.Variable?.Bits == 32;

    /// <summary>A term with the same value in small states, and with the range that it has there.</summary>
    public static Term Assume(Term whole, TermBuilder terms) =>
        terms.Substitute(whole, part => IsUnbounded(part) ? Clamped(part, terms) : null);

    /// <summary>Whether those of some variables that are unbounded are small.</summary>
    public static Term AreSmall(IEnumerable<Variable> variables, TermBuilder terms) =>
        terms.All(variables.Select(terms.Read).Where(IsUnbounded)
            .Select(number => terms.Equal(number, Clamped(number, terms))));

    /// <summary>If a term is a variable that <see cref="Assume"/> has clamped, the variable.</summary>
    public static Term? Unclamped(Term term) =>
        term is { Op: Op.Max, B: { Op: Op.Min } inner } && term.A.Is(-Largest) && inner.A.Is(Largest)
        && IsUnbounded(inner.B)
            ? inner.B
            : null;

    private static Term Clamped(Term number, TermBuilder terms) =>
        terms.Max(terms.Number(-Largest), terms.Min(terms.Number(Largest), number));
}
