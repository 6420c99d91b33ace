using Fvrl.Running;
using Fvrl.Statistics;
using MathNet.Numerics.Statistics;

namespace Fvrl.Verification;

/// <summary>
/// The test that errors fall as effort^(−1/2). The order is the least-squares slope of log(mean absolute error) against
/// log(effort). Its standard error comes from each run's influence on it, so a run's errors may depend on each other.
/// </summary>
internal static class OrderTest
{
    // The order is a limit, so finite efforts are allowed 0.1 more.
    private const double Slowest = -0.4;
    private const int LeastRuns = 8, LeastRange = 4, MostRange = 32;

    /// <summary>Tests errors[run][effort].</summary>
    public static CheckResult Apply(CheckResult result, double[] efforts, double[][] errors, double falseAlarmRate)
    {
        double[] means =
            [.. efforts.Select((_, k) => Math.Max(BiasTest.Rounding, errors.Average(run => Math.Abs(run[k]))))];
        if (means[Array.IndexOf(efforts, efforts.Max())] == BiasTest.Rounding)
        {
            return result;
        }

        double centre = efforts.Average(Math.Log),
            spread = efforts.Sum(effort => Math.Pow(Math.Log(effort) - centre, 2));
        double Slope(Func<int, double> height) =>
            efforts.Select((effort, k) => (Math.Log(effort) - centre) * height(k)).Sum() / spread;
        double order = Slope(k => Math.Log(means[k]));
        double error = errors.Select(run => Slope(k => Math.Abs(run[k]) / means[k]))
            .StandardDeviation() / Math.Sqrt(errors.Length);
        return (result with { Order = order, OrderError = error }).FailIf(
            order > Slowest && Student.Tail(
                (order - Slowest) / Math.Max(error, BiasTest.Rounding), errors.Length - 1) < falseAlarmRate,
            $"Its error falls too slowly: the order is {order:F2} +/- {error:F2}, not -0.5.");
    }

    /// <summary>
    /// Tests each estimate as it stood early and late in its own run, which takes no more simulation.
    /// </summary>
    public static CheckResult OfReplications(CheckResult result, Trial[] trials, Truth exact, double falseAlarmRate)
    {
        Dictionary<long, double>[] paths =
            [.. trials.Select(trial => Path(trial, exact)).Where(path => path.Count > 0)];
        if (paths.Length < Math.Max(LeastRuns, 0.75 * trials.Length))
        {
            return result;
        }

        long[] shared = [.. paths[0].Keys.Where(count => paths.All(path => path.ContainsKey(count))).Order()];
        long[] counts = [.. shared.Where(count => count * MostRange >= shared[^1])];
        return counts.Length < 2 || counts[^1] < LeastRange * counts[0] ? result : Apply(
            result, [counts[0], counts[^1]],
                [.. paths.Select(path => new[] { path[counts[0]], path[counts[^1]] })], falseAlarmRate);
    }

    // An interval that is mostly an allowance, for a known bias or an outcome never drawn, promises no order.
    private static Dictionary<long, double> Path(Trial trial, Truth exact) =>
        trial.Convergence is [.., ConvergencePoint last] && (trial.Exact ?? exact).Sign is var sign
        && trial.Against(exact) is { Error: { } error, High: var high }
            && !(last.HalfWidth * Math.Abs(error + sign) < 0.8 * (high - error))
            ? trial.Convergence.DistinctBy(point => point.Replications)
                .ToDictionary(point => point.Replications, point => (point.Ratio * (error + sign)) - sign)
            : [];
}
