using Fvrl.Prism.Terms;

namespace Fvrl.Prism.Kernels;

/// <summary>
/// A rare move, taken in stages. No rung can split a single step whose chance is 1e-9, so such a move is proposed far
/// more often than it happens, and must then pass a row of tests, each with chance 1/4, whose product restores its true
/// rate. The tests take no time, and a failed one leaves the state as it was, so every long-run average is exactly the
/// model's. But the level rises with each test that is passed, and the ladder can climb them.
/// </summary>
/// <remarks>
/// After the state's words a particle keeps the tests that are left, and then its destination: the words after the
/// move, or the state itself while no move is under way.
/// </remarks>
internal sealed class StagedMove
{
    // A test compares 30 random bits with its chance.
    private const int TestBits = 30, Certain = 1 << TestBits;
    private const int FractionBits = 22, ExponentOfHalf = 1022;
    private const uint BitsOfOne = (ExponentOfHalf + 1u) << FractionBits;

    /// <param name="terms">The model's terms.</param>
    /// <param name="chance">That of accepting the proposal.</param>
    /// <param name="proposed">The words after it.</param>
    /// <param name="input">The first free input: the test's draw, which the particle's added words follow.</param>
    public StagedMove(TermBuilder terms, Term chance, Term[] proposed, int input)
    {
        Term Field(Term word, int shift, int bits) => terms.Bitwise(
            Op.BitAnd, shift == 0 ? word : terms.Bitwise(Op.ShiftRight, word, shift), (1L << bits) - 1);

        // 1. The chance is first × 4^-tests, where the first test's own chance is from 1/4 to 1.
        Term bits = BitsOf(chance, terms);
        Term exponent = Field(bits, FractionBits, 10), isSure = terms.Less(terms.Number(ExponentOfHalf), exponent);
        Term halvings = terms.Max(terms.Zero, terms.Subtract(terms.Number(ExponentOfHalf), exponent));
        Term mantissa = terms.Add(Field(bits, 0, FractionBits), terms.Number(1 << FractionBits));
        Term first = terms.Multiply(mantissa, terms.Select(
            terms.Equal(Field(halvings, 0, 1), terms.Zero),
            terms.Number(Certain >> (FractionBits + 1)),
            terms.Number(Certain >> (FractionBits + 2))));

        // 2. A particle with tests left takes one, and ignores the proposal. Any other takes its proposal's first.
        Term left = Field(terms.Input(input + 1), 0, 10);
        WasWaiting = terms.Less(terms.Zero, left);
        Term bar =
            terms.Select(WasWaiting, terms.Number(Certain / 4), terms.Select(isSure, terms.Number(Certain), first));
        Term passes = terms.Less(Field(terms.Input(input), 32 - TestBits, TestBits), bar);
        left = terms.Select(WasWaiting, terms.Subtract(left, terms.One), Field(halvings, 1, 9));
        IsMade = terms.And(passes, terms.Equal(left, terms.Zero));

        Term[] targets = [.. proposed.Select((word, w) => terms.Select(WasWaiting, terms.Input(input + 2 + w), word))];
        Words =
        [
            .. targets.Select((target, w) => terms.Select(IsMade, target, terms.Input(w))),
            terms.Gate(passes, left),
            .. targets.Select((target, w) => terms.Select(passes, target, terms.Input(w))),
        ];
    }

    /// <summary>Whether the particle was part of the way through a move.</summary>
    public Term WasWaiting { get; }

    /// <summary>Whether a move is made in this step.</summary>
    public Term IsMade { get; }

    /// <summary>All of the particle's next words.</summary>
    public Term[] Words { get; }

    // Words are cheaper to choose between than doubles, and to divide. A choice in whole rates gives their ratio.
    private static Term BitsOf(Term chance, TermBuilder terms)
    {
        if (chance is not { Op: Op.Select, A.Operands: [{ IsWhole: true }, { IsWhole: true }] } || !chance.C.Is(1))
        {
            return terms.LeadingBits(terms.Select(terms.Less(chance, terms.One), chance, terms.One));
        }

        static bool IsCount(Term term) => term.IsWhole && term.Range.IsWithin(0, int.MaxValue);
        Term bits = chance.B is { Op: Op.Divide, A: { Op: Op.Multiply, A.IsConstant: true } scaled, B: var under }
            && scaled.A.Value is > 1e-60 and < 1e10 && IsCount(scaled.B) && IsCount(under)
            && chance.A == terms.Less(terms.Zero, scaled.B)
                ? terms.LeadingBitsOfRatio(scaled.A, scaled.B, under)
                : BitsOf(chance.B, terms);
        return terms.Select(chance.A, bits, terms.Number(unchecked((int)BitsOfOne)));
    }
}
