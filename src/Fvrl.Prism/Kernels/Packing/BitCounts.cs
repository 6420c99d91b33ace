using Fvrl.Prism.Terms;

namespace Fvrl.Prism.Kernels.Packing;

/// <summary>Counting the set bits of a word, as terms. The runtime has no vector operation for it.</summary>
internal static class BitCounts
{
    private const int WordBits = 32;

    /// <summary>How many bits are set, where all of them lie among the lowest <paramref name="width"/>.</summary>
    public static Term Count(Term bits, TermBuilder terms, int width = WordBits)
    {
        // Neighbouring counts are added, in fields of 2, 4, 8, ... bits. The masks are 0101..., 00110011... and so on.
        for (int size = 1; size < width; size *= 2)
        {
            long lower = uint.MaxValue / ((1L << size) + 1);
            Term upper = terms.Bitwise(Op.ShiftRight, bits, size);
            bits = size < 4
                ? terms.Add(terms.Bitwise(Op.BitAnd, bits, lower), terms.Bitwise(Op.BitAnd, upper, lower))
                : terms.Bitwise(Op.BitAnd, terms.Add(bits, upper), size == 4 ? lower : uint.MaxValue);
        }

        return terms.Bitwise(Op.BitAnd, bits, (2 * width) - 1);
    }

    /// <summary>The value of the set bit that has <paramref name="rank"/> set bits below it, by bisection.</summary>
    public static Term BitOfRank(Term bits, Term rank, TermBuilder terms)
    {
        Term bit = terms.One;
        for (int size = WordBits / 2; size > 0; size /= 2)
        {
            Term below = Count(terms.Bitwise(Op.BitAnd, bits, (1L << size) - 1), terms, size);
            Term isAbove = terms.AtMost(below, rank);

            // The mask changes no rank, but tells the next comparison that it fits in 32 bits.
            rank = terms.Bitwise(Op.BitAnd, terms.Subtract(rank, terms.Gate(isAbove, below)), WordBits - 1);
            bits = terms.Select(isAbove, terms.Bitwise(Op.ShiftRight, bits, size), bits);
            bit = terms.Select(isAbove, terms.Scale(1L << size, bit), bit);
        }

        return bit;
    }
}
