using Fvrl.Prism.Terms;

namespace Fvrl.Prism.Kernels;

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
        terms.All(Unbounded(variables, terms).Select(number => terms.Equal(number, Clamped(number, terms))));

    /// <summary>
    /// Whether they are all from −2^14 up to 2^14 − 1, so that a change of less than 2^14 leaves them small.
    /// </summary>
    public static Term AreVerySmall(IEnumerable<Variable> variables, TermBuilder terms)
    {
        // Modulo 2^32, such a number plus 2^14 has no bit above its fifteenth.
        Term[] raised = [.. Unbounded(variables, terms).Select(number => terms.Add(number, terms.Number(1 << 14)))];
        return raised.Length == 0
            ? terms.True
            : terms.Equal(terms.Bitwise(Op.ShiftRight, raised.Aggregate(terms.BitOr), 15), terms.Zero);
    }

    /// <summary>If a term is a variable that <see cref="Assume"/> has clamped, the variable.</summary>
    public static Term? Unclamped(Term term) =>
        term is { Op: Op.Max, B: { Op: Op.Min } inner } && term.A.Is(-Largest) && inner.A.Is(Largest)
        && IsUnbounded(inner.B)
            ? inner.B
            : null;

    private static IEnumerable<Term> Unbounded(IEnumerable<Variable> variables, TermBuilder terms) =>
        variables.Select(terms.Read).Where(IsUnbounded);

    private static Term Clamped(Term number, TermBuilder terms) =>
        terms.Max(terms.Number(-Largest), terms.Min(terms.Number(Largest), number));
}
