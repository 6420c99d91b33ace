using Fvrl.Random;
using MathNet.Numerics.Statistics;

namespace Fvrl.Cli.Commands.Reproduction;

internal enum Verdict
{
    Agrees,
    Differs,

    /// <summary>The run is too noisy to tell.</summary>
    Undecided,
}

/// <summary>
/// Something that a paper says, read as a range in which a measured number should lie. The verdict follows from the
/// number's interval alone.
/// </summary>
/// <param name="Said">The claim, in our words.</param>
/// <param name="Quantity">What was measured for it.</param>
/// <param name="Found">The measurement.</param>
/// <param name="Least">The least value that bears the claim out.</param>
/// <param name="Most">The greatest.</param>
internal sealed record Claim(
    string Said,
    string Quantity,
    Reading Found,
    double Least = double.NegativeInfinity,
    double Most = double.PositiveInfinity)
{
    public Verdict Verdict => Found.Low >= Least && Found.High <= Most ? Verdict.Agrees
        : Found.High < Least || Found.Low > Most ? Verdict.Differs
        : Verdict.Undecided;

    public string Needed => Least == Most ? Show(Least)
        : double.IsInfinity(Least) ? $"at most {Show(Most)}"
        : double.IsInfinity(Most) ? $"at least {Show(Least)}"
        : $"{Show(Least)} to {Show(Most)}";

    private static string Show(double bound) => Plain.Number(bound, 5);
}

/// <summary>A measured number with its 95% interval. NaN where it is not known.</summary>
internal readonly record struct Reading(double Value, double Low, double High)
{
    private const int Resamples = 400, FewestRuns = 5;

    public static Reading Exact(double value) => new(value, value, value);

    public static Reading Of(Running.Estimate estimate) =>
        new(estimate.Value ?? double.NaN, estimate.Low ?? double.NaN, estimate.High ?? double.NaN);

    /// <summary>A statistic of independent runs, with its percentile bootstrap interval.</summary>
    public static Reading Of<T>(T[] runs, Func<T[], double> statistic) =>
        OfGroups([runs], groups => statistic(groups[0]));

    /// <summary>One group's statistic over another's.</summary>
    public static Reading Ratio<T>(T[] above, T[] below, Func<T[], double> statistic) =>
        OfGroups([above, below], groups => statistic(groups[0]) / statistic(groups[1]));

    /// <summary>The share of the runs that pass a test, with Wilson's interval, which is not empty at 0 or 1.</summary>
    public static Reading Share<T>(T[] runs, Func<T, bool> test)
    {
        const double Z = 1.96;
        double count = runs.Length, hits = runs.Count(test), centre = hits + (Z * Z / 2), total = count + (Z * Z);
        double halfWidth = Z * Math.Sqrt((hits * (count - hits) / count) + (Z * Z / 4));
        return new Reading(
            hits / count,
            hits == 0 ? 0 : (centre - halfWidth) / total,
            hits == count ? 1 : (centre + halfWidth) / total);
    }

    /// <summary>
    /// A statistic of several groups of runs, each resampled by itself. A group of very few gives no interval.
    /// </summary>
    public static Reading OfGroups<T>(T[][] groups, Func<T[][], double> statistic)
    {
        if (groups.Any(group => group.Length < FewestRuns))
        {
            return new Reading(
                groups.All(group => group.Length > 0) ? statistic(groups) : double.NaN, double.NaN, double.NaN);
        }

        var random = new RandomStream(0);
        double[] values =
        [
            .. Enumerable.Range(0, Resamples)
            .Select(_ => statistic([.. groups.Select(group => random.GetItems(group, group.Length))])).Order(),
        ];
        return values.Any(double.IsNaN)
            ? new Reading(statistic(groups), double.NaN, double.NaN)
            : new Reading(statistic(groups), values[Resamples / 40], values[^(1 + (Resamples / 40))]);
    }

    public static Reading Mean(double[] runs) => Of(runs, ArrayStatistics.Mean);

    public static Reading Median(double[] runs) => Of(runs, values => values.Median());

    public override string ToString() => double.IsNaN(Value) ? "not seen"
        : double.IsNaN(Low) ? $"{Plain.Number(Value, 3)} (no interval)"
        : Low == High ? Plain.Number(Value, 5)
        : $"{Plain.Number(Value, Digits)} ({Plain.Number(Low, Digits)} to {Plain.Number(High, Digits)})";

    private int Digits => High - Low < 0.02 * Math.Abs(Value) ? 4 : 3;
}
