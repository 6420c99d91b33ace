namespace Fvrl.Learning.Search;

/// <summary>
/// What the signs so far say of one class's best threshold. Strides double until the sign turns, and then the range is
/// halved. Other classes move too, so a bound that a later sign contradicts is forgotten.
/// </summary>
/// <param name="Low">The best threshold is at least this, if that is known.</param>
/// <param name="High">It is at most this, if that is known.</param>
/// <param name="Stride">The next step toward a side with no bound.</param>
internal sealed record Bracket(int? Low = null, int? High = null, int Stride = 1)
{
    public static Bracket[] Unknown(int axes) => [.. Enumerable.Repeat(new Bracket(), axes)];

    /// <summary>
    /// The next threshold to try, and what is then known, when the cost falls in a direction (+1 or -1).
    /// </summary>
    public (int Threshold, Bracket Bracket) Move(int threshold, int direction)
    {
        int next = threshold + direction;
        Bracket known = direction > 0
            ? (High < next ? new Bracket(Low: next) : this with { Low = next })
            : (Low > next ? new Bracket(High: next) : this with { High = next });
        if (known is { Low: { } low, High: { } high })
        {
            return ((low + high + (direction > 0 ? 0 : 1)) / 2, known);
        }

        // A high threshold is dear to sample, so upward strides are held to half of it.
        int stride = direction > 0 ? Math.Min(known.Stride, Math.Max(4, threshold / 2)) : known.Stride;
        return (threshold + (direction * stride), known with { Stride = 2 * stride });
    }
}
