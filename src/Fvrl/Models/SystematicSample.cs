namespace Fvrl.Models;

/// <summary>
/// Evenly spaced slots, as systematic resampling picks them: ⌊first + i × spacing⌋, for i below the count. They are
/// held in fixed point, with 32 bits after the point.
/// </summary>
internal readonly record struct SystematicSample
{
    private const double One = 1L << 32;

    /// <summary>
    /// Picks the slots, and moves them back by a hair if rounding would pass slot <paramref name="last"/>.
    /// </summary>
    public SystematicSample(double first, double spacing, int count, int last)
    {
        long end = ((last + 1L) << 32) - 1;
        First = Math.Min((long)(first * One), end);
        Spacing = Math.Min((long)(spacing * One), (end - First) / Math.Max(1, count - 1));
        Count = count;
    }

    public long First { get; }

    public long Spacing { get; }

    public int Count { get; }

    public int this[int i] => (int)((First + (i * Spacing)) >> 32);
}
