using Fvrl.Decisions;

namespace Fvrl.Tests.Decisions;

/// <summary>A cost whose least value, within its ranges, is known to be 1.</summary>
internal sealed record Shape(Func<double[], double> Cost, params ConstantRange[] Ranges)
{
    public static Dictionary<string, Shape> All { get; } = new()
    {
        ["plateau"] = new(x => 1 + Math.Pow(2, 21.7 - x[0]), Whole(1, 10, 40)),
        ["slow slope"] = new(x => Math.Exp(0.004 * (60 - x[0])), Whole(1, 0, 60)),
        ["narrow well"] = new(x => x[0] > 20 ? 200 : Math.Pow(2, 20 - x[0]), Whole(1, 10, 60)),
        ["two basins"] = new(
            x => Math.Min(1.3 * Bowl(0.01, x[0] - 22, x[1] - 18), Bowl(0.02, x[0] - 5, x[1] - 33)), Whole(2, 0, 40)),
        ["diagonal valley"] = new(
            x => Bowl(0.3, x[0] - x[1] - 4) * Math.Exp(0.05 * Math.Abs(x[0] - 36)), Whole(2, 0, 39)),
        ["steep valley"] = new(x => Bowl(0.05, x[0] - (5 * x[1]), x[1] - 9), Whole(2, 0, 60)),
        ["wide whole"] = new(x => Bowl(1e-3, x[0] - 7312), Whole(1, 0, 10_000)),
        ["six whole"] = new(x => Bowl(0.04, [.. x.Select((value, i) => value - (3 * i) - 1)]), Whole(6, 0, 20)),
        ["real"] = new(x => (Math.Exp(-9 * (x[0] - 0.8)) + (3 * Math.Exp(3 * (x[0] - 0.8)))) / 4, Real(1, 0, 3)),
        ["real by ratios"] = new(x => ((x[0] / 3e-5) + (3e-5 / x[0])) / 2, Real(1, 1e-8, 1)),
        ["real valley"] = new(x => Bowl(1, 8 * (x[0] - (0.6 * x[1]) - 0.3), x[1] - 0.9), Real(2, 0, 1)),
        ["six real"] = new(
            x => Bowl(3, [.. x.Select((value, i) => value - (0.15 * (i + 1)) + (0.5 * (x[0] - 0.15)))]), Real(6, 0, 1)),
        ["mixed"] = new(
            x => Bowl(0.1, x[0] - 7, 10 * (x[1] - (0.1 * x[0]))), [.. Whole(1, 1, 30), ConstantRange.Real("y", 0, 2)]),
        ["partly valid"] = new(x => x[1] >= x[0] ? double.NaN : Bowl(0.05, x[0] - 9, x[1] - 8), Whole(2, 0, 30)),
        ["irrelevant key"] = new(x => Bowl(0.1, x[0] - 3), Whole(2, 0, 30)),
    };

    private static double Bowl(double curvature, params double[] offsets)
    {
        // Far out, it rises more slowly, so as to stay within a double's range.
        double rise = curvature * offsets.Sum(offset => offset * offset);
        return Math.Exp(rise > 30 ? 30 + Math.Log(rise - 29) : rise);
    }

    private static ConstantRange[] Whole(int count, int low, int high) =>
        [.. Enumerable.Range(0, count).Select(index => ConstantRange.Whole($"x{index}", low, high))];

    private static ConstantRange[] Real(int count, double low, double high) =>
        [.. Enumerable.Range(0, count).Select(index => ConstantRange.Real($"x{index}", low, high))];
}
