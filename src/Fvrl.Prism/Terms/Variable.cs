using System.Globalization;
using System.Numerics;
using System.Runtime.CompilerServices;

namespace Fvrl.Prism.Terms;

/// <summary>
/// A variable, and its bits in a state: an array of 32-bit words. A field is read by masking its word, and changed by
/// adding to it.
/// </summary>
internal sealed class Variable
{
    /// <summary>Makes a variable, in the bits after those of <paramref name="previous"/>.</summary>
    public Variable(string name, bool isBoolean, int low, int high, Variable? previous)
    {
        (Name, IsBoolean, Low, High) = (name, isBoolean, low, high);
        Bits = 64 - BitOperations.LeadingZeroCount((ulong)((long)high - low));
        if (previous is not null)
        {
            int used = previous.Shift + previous.Bits;
            (Index, Word, Shift) = used + Math.Max(1, Bits) <= 32
                ? (previous.Index + 1, previous.Word, used)
                : (previous.Index + 1, previous.Word + 1, 0);
        }

        Mask = ((1L << Bits) - 1) << Shift;
    }

    public string Name { get; }

    public bool IsBoolean { get; }

    public int Low { get; }

    public int High { get; }

    public int Index { get; }

    public int Word { get; }

    public int Shift { get; }

    public int Bits { get; }

    public long Mask { get; }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public int Read(uint word) => (int)(((word & Mask) >> Shift) + Low);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public int Read(ReadOnlySpan<uint> state) => Read(state[Word]);

    public void Write(Span<uint> state, int value) =>
        state[Word] = (uint)((state[Word] & ~Mask) | (((long)value - Low) << Shift));

    /// <summary>The variable with a value, as in <c>x=3</c>.</summary>
    public string Show(int value) =>
        $"{Name}={(IsBoolean ? value != 0 ? "true" : "false" : value.ToString(CultureInfo.InvariantCulture))}";
}
