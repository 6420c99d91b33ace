using System.Globalization;

namespace Fvrl.Decisions;

/// <summary>A constant of a model, and the values that a search may give it. Both ends are allowed.</summary>
public sealed record ConstantRange
{
    /// <summary>The most values of a whole constant.</summary>
    public const int MostWholeValues = 1 << 28;

    private ConstantRange(string name, double low, double high, bool isWhole, double? start)
    {
        ArgumentException.ThrowIfNullOrWhiteSpace(name);
        string? fault = !double.IsFinite(high - low) ? "needs finite ends"
            : low > high ? "runs backward, so it is empty"
            : low == high ? "holds only one value"
            : isWhole && high - low >= MostWholeValues ? "has more than 2^28 values"
            : start is { } given && !(given >= low && given <= high) ? "does not hold its start"
            : null;
        if (fault is not null)
        {
            throw new ArgumentException($"The range of {name} {fault}.");
        }

        (Name, Low, High, IsWhole, Start) = (name, low, high, isWhole, start);
    }

    /// <summary>The key under which the model's function is given the value.</summary>
    public string Name { get; }

    /// <summary>The least value.</summary>
    public double Low { get; }

    /// <summary>The greatest value.</summary>
    public double High { get; }

    /// <summary>Whether it takes whole values only.</summary>
    public bool IsWhole { get; }

    /// <summary>Where learning starts; null for the middle.</summary>
    public double? Start { get; }

    /// <summary>Whether it is real and spans two decades, so that it is searched in even ratios.</summary>
    internal bool IsGeometric => !IsWhole && Low > 0 && High >= 100 * Low;

    /// <summary>A constant that takes whole values.</summary>
    /// <exception cref="ArgumentException">
    /// There are not two values at least, or the start is not among them.
    /// </exception>
    public static ConstantRange Whole(string name, int low, int high, int? start = null) =>
        new(name, low, high, isWhole: true, start);

    /// <summary>A constant that takes any value between its ends.</summary>
    /// <exception cref="ArgumentException">The ends are not finite and rising, or the start is outside.</exception>
    public static ConstantRange Real(string name, double low, double high, double? start = null) =>
        new(name, low, high, isWhole: false, start);

    /// <summary>
    /// The value so far along the range, from 0 at its low end to 1 at its high one. It is not rounded.
    /// </summary>
    internal double At(double share) => share <= 0 ? Low
        : share >= 1 ? High
        : IsGeometric ? Math.Exp(double.Lerp(Math.Log(Low), Math.Log(High), share))
        : Low + (share * (High - Low));

    internal double ShareOf(double value) => IsGeometric
        ? (Math.Log(value) - Math.Log(Low)) / (Math.Log(High) - Math.Log(Low))
        : (value - Low) / (High - Low);

    /// <summary>
    /// A value that the constant may take, with no more digits than it takes to stay so near to this one.
    /// </summary>
    internal double Round(double value, double within)
    {
        const int MostDigits = 15;
        double rounded = IsWhole ? Math.Round(value) : Enumerable.Range(1, MostDigits)
            .Select(digits =>
                double.Parse(value.ToString($"G{digits}", CultureInfo.InvariantCulture), CultureInfo.InvariantCulture))
            .FirstOrDefault(shorter => Math.Abs(shorter - value) <= within, value);
        return Math.Clamp(rounded, Low, High) + 0.0;
    }
}
