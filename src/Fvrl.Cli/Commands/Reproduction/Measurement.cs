using Fvrl.Random;
using MathNet.Numerics.Statistics;

namespace Fvrl.Cli.Commands.Reproduction;

/// <summary>A measured number with its 95% interval. NaN where it is not known.</summary>
internal readonly record struct Measurement(double Value, double Low, double High)
{
    private const int Resamples = 400, FewestRuns = 5;

    public static Measurement Exact(double value) => new(value, value, value);

    public static Measurement Of(Running.Estimate estimate) =>
        new(estimate.Value ?? double.NaN, estimate.Low ?? double.NaN, estimate.High ?? double.NaN);

    /// <summary>A statistic of independent runs, with its percentile bootstrap interval.</summary>
    public static Measurement Of<T>(T[] runs, Func<T[], double> statistic) =>
        OfGroups([runs], groups => statistic(groups[0]));

    /// <summary>One group's statistic over another's.</summary>
    public static Measurement Ratio<T>(T[] above, T[] below, Func<T[], double> statistic) =>
        OfGroups([above, below], groups => statistic(groups[0]) / statistic(groups[1]));

    /// <summary>The share of the runs that pass a test, with Wilson's interval, which is not empty at 0 or 1.</summary>
    public static Measurement Share<T>(T[] runs, Func<T, bool> test)
    {
        const double Z = 1.96;
        double count = runs.Length, hits = runs.Count(test), centre = hits + (Z * Z / 2), total = count + (Z * Z);
        double halfWidth = Z * Math.Sqrt((hits * (count - hits) / count) + (Z * Z / 4));
        return new Measurement(
            hits / count,
            hits == 0 ? 0 : (centre - halfWidth) / total,
            hits == count ? 1 : (centre + halfWidth) / total);
    }

    /// <summary>
    /// A statistic of several groups of runs, each resampled by itself. A group of very few gives no interval.
    /// </summary>
    public static Measurement OfGroups<T>(T[][] groups, Func<T[][], double> statistic)
    {
        if (groups.Any(group => group.Length < FewestRuns))
        {
            return new Measurement(
                groups.All(group => group.Length > 0) ? statistic(groups) : double.NaN, double.NaN, double.NaN);
        }

        var random = new RandomStream(0);
        double[] values =
        [
            .. Enumerable.Range(0, Resamples)
            .Select(_ => statistic([.. groups.Select(group => random.GetItems(group, group.Length))])).Order(),
        ];
        return values.Any(double.IsNaN)
            ? new Measurement(statistic(groups), double.NaN, double.NaN)
            : new Measurement(statistic(groups), values[Resamples / 40], values[^(1 + (Resamples / 40))]);
    }

    public static Measurement Mean(double[] runs) => Of(runs, ArrayStatistics.Mean);

    public static Measurement Median(double[] runs) => Of(runs, values => values.Median());

    public override string ToString() => double.IsNaN(Value) ? "not seen"
        : double.IsNaN(Low) ? $"{Plain.Number(Value, 3)} (no interval)"
        : Low == High ? Plain.Number(Value, 5)
        : $"{Plain.Number(Value, Digits)} ({Plain.Number(Low, Digits)} to {Plain.Number(High, Digits)})";

    private int Digits => High - Low < 0.02 * Math.Abs(Value) ? 4 : 3;
}
