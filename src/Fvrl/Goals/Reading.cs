using Fvrl.Statistics;

namespace Fvrl.Goals;

/// <summary>
/// An answer as a function of its ratios, with its error by the delta method. The ratios are simulated independently,
/// so their relative errors, each times the answer's elasticity to it, add in quadrature.
/// </summary>
internal sealed class Reading
{
    private const double Nudge = 1e-6;

    /// <param name="sums">Every ratio's.</param>
    /// <param name="combine">The answer, from the ratios' values.</param>
    public Reading(RatioSums[] sums, Func<WideDouble[], WideDouble> combine)
    {
        WideDouble[] values = [.. sums.Select(each => each.Value)];
        WideDouble value = combine(values);
        (Sums, Value) = (sums, double.IsFinite(value.Mantissa) ? value : default);
        double Elasticity(int ratio)
        {
            WideDouble At(double factor) => combine([.. values.Select((each, i) => i == ratio ? each * factor : each)]);
            return Value.Mantissa == 0 ? 1 : (At(1 + Nudge) - At(1 - Nudge)).Over(Value) / (2 * Nudge);
        }

        Elasticities =
            [.. values.Select((_, ratio) => Elasticity(ratio)).Select(each => double.IsFinite(each) ? each : 1)];
    }

    public RatioSums[] Sums { get; }

    /// <summary>0 if there is none.</summary>
    public WideDouble Value { get; }

    public double[] Elasticities { get; }

    /// <summary>The relative error of the answer, given each ratio's.</summary>
    public double Propagate(Func<int, double> error) =>
        Math.Sqrt(Elasticities.Select((elasticity, ratio) => Math.Pow(elasticity * error(ratio), 2)).Sum());

    /// <summary>
    /// A tally of replications that are linear in the ratios, moved to this value and stretched to its error. Their
    /// skewness and their order stay, for the diagnostics and the report.
    /// </summary>
    public Tally Correct(Tally linear)
    {
        double error = Propagate(ratio => Sums[ratio].RelativeError) * Math.Abs(Value.Mantissa), mean = linear.Ratio;
        double stretch = linear.Count > 1 && linear.StandardError > 0 ? error / linear.StandardError : 0;
        double Move(double value) => Value.Mantissa + (stretch * (value - mean));
        return new Tally
        {
            Count = linear.Count,
            Hits = Value.Mantissa == 0 ? 0 : linear.Count,
            Events = linear.Events,
            Exponent = Value.Exponent,
            OriginY = Move(linear.OriginY),
            OriginX = linear.OriginX,
            Powers = [.. linear.Powers.Select((sum, entry) => sum * Math.Pow(stretch, entry / 4))],
            Details = linear.Details,
            Values = [.. linear.Values.Select(Move)],
            Marks = [.. linear.Marks.Select(mark => mark with
            {
                Ratio = Move(Math.ScaleB(mark.Ratio, mark.Exponent - linear.Exponent)),
                StandardError = stretch * Math.ScaleB(mark.StandardError, mark.Exponent - linear.Exponent),
                Exponent = Value.Exponent,
            })],
        };
    }
}
