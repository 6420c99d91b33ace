using Fvrl.Prism.Terms;

namespace Fvrl.Prism.Kernels;

/// <summary>
/// Rates as whole numbers of one small unit. A vector holds twice as many of those as of doubles, and conditions need
/// no conversion to gate them. Most rates are short decimals times counts, within a factor of some hundreds.
/// </summary>
internal static class WholeRates
{
    /// <summary>
    /// Rounding to a unit, or a draw of 32 bits against a total of 31, moves so many units by 4e-7 at most.
    /// </summary>
    public const double SixDigits = 1.25e6;

    // A rate is taken apart as a tree, so a large one, which may share its parts many times, is left in doubles.
    private const double LargestTerm = 400;

    // A constant may have been rounded a few times on its way here.
    private const double Roundoff = 1e-14;

    /// <summary>
    /// The largest scale that keeps numbers up to a bound within 31 bits and makes some rates whole, or 0 if there is
    /// none. It must be exact: a run with no variance would show any rounding of a holding time as a wrong answer.
    /// </summary>
    public static double ScaleFor(double bound, IEnumerable<Term> rates, TermBuilder terms)
    {
        double most = int.MaxValue / (1.001 * bound), factor = 1;
        double Note(double constant)
        {
            factor *= factor <= most ? Denominator(constant * factor) : 1;
            return 1;
        }

        bool haveTheForm = rates.All(rate => Scaled(rate, 1, double.Epsilon, Note, terms) is not null);
        return haveTheForm && (factor <= most || !rates.Any()) ? Math.ScaleB(factor, Math.ILogB(most / factor)) : 0;
    }

    /// <summary>A rate times a scale, or null if it has not the form or if a step in it has too few units.</summary>
    /// <param name="rate">Never negative where it is used.</param>
    /// <param name="scale">The units in a rate of 1.</param>
    /// <param name="least">The fewest units in each of its constants.</param>
    /// <param name="round">How those are made whole.</param>
    /// <param name="terms">The model's terms.</param>
    public static Term? Scaled(Term rate, double scale, double least, Func<double, double> round, TermBuilder terms)
    {
        Term? Part(Term part, double factor) => Scaled(part, scale * factor, least, round, terms);
        return rate switch
        {
            { IsConstant: true, Value: 0 } => rate,
            { IsConstant: true } => rate.Value * scale >= least ? terms.Number(round(rate.Value * scale)) : null,
            { Range.IsKnown: false } => null,
            { IsWhole: true } => scale >= least ? terms.Scale(round(scale), rate) : null,
            { Size: > LargestTerm } => null,
            { Op: Op.Multiply, A.IsConstant: true } => Part(rate.B, rate.A.Value),
            { Op: Op.Multiply, B.IsConstant: true } => Part(rate.A, rate.B.Value),
            { Op: Op.Divide, B.IsConstant: true } => Part(rate.A, 1 / rate.B.Value),
            { Op: Op.Multiply, A.IsWhole: true } when Part(rate.B, 1) is { } b => terms.Multiply(rate.A, b),
            { Op: Op.Multiply, B.IsWhole: true } when Part(rate.A, 1) is { } a => terms.Multiply(a, rate.B),
            { Op: Op.Add, A.Range.Low: >= 0, B.Range.Low: >= 0 }
                when (Part(rate.A, 1), Part(rate.B, 1)) is ({ } a, { } b) => terms.Add(a, b),
            { Op: Op.Select } when (Part(rate.B, 1), Part(rate.C, 1)) is ({ } b, { } c) => terms.Select(rate.A, b, c),
            _ => null,
        };
    }

    // The least whole number that makes a value whole, by its continued fraction.
    private static double Denominator(double value)
    {
        (double earlier, double last, double rest) = (0, 1, value);
        while (last < uint.MaxValue && Math.Abs((value * last) - Math.Round(value * last)) > Roundoff * value * last)
        {
            rest = 1 / (rest - Math.Floor(rest));
            (earlier, last) = (last, earlier + (Math.Floor(rest) * last));
        }

        return last;
    }
}
