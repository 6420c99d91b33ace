using Fvrl.Statistics;
using MathNet.Numerics.Distributions;
using MathNet.Numerics.Statistics;

namespace Fvrl.Verification;

/// <summary>
/// Student's test that the mean error is within a tolerance of 0. It uses the spread between the runs, and not the
/// errors that they report, so that a bias cannot hide behind wide intervals.
/// </summary>
internal static class BiasTest
{
    /// <summary>An error this small is rounding, in the estimate or in the exact answer.</summary>
    public const double Rounding = 1e-10;

    private const double Power = 0.9;

    public static CheckResult Apply(CheckResult result, double tolerance, double falseAlarmRate)
    {
        double[] errors = [.. result.Trials.Select(trial => trial.Error).OfType<double>()];
        if (errors.Length < 3)
        {
            return result.DoubtIf(true, $"Only {errors.Length} runs gave an estimate.");
        }

        int count = errors.Length;
        double mean = errors.Mean(), error = Math.Max(Rounding, errors.StandardDeviation() / Math.Sqrt(count));
        double skew = error > Rounding ? errors.Skewness() / Math.Sqrt(count) : 0;
        double Tail(double excess) => Student.Tail(Cautious(excess / error, skew), count - 1);

        // If most runs are identical, because few met a rare outcome, their spread understates the error. A bias is
        // then allowed up to their own half-width.
        double median = errors.Median();
        double[] reaches = [.. result.Trials.Select(trial => (trial.High - trial.Low) / 2).OfType<double>()];
        bool isUnresolved = reaches.Length > 0 && 2 * errors.Count(each => Math.Abs(each - median) < Rounding) > count;
        double allowed = Math.Max(tolerance, isUnresolved ? reaches.Median() : 0);
        double z = double.CopySign(-Normal.InvCDF(0, 1, Math.Max(1e-299, Tail(mean))), mean);
        double critical = Student.Quantile(falseAlarmRate, count - 1);
        double margin = Normal.InvCDF(0, 1, Power) * Math.Sqrt(1 + (critical * critical / (2 * (count - 1))));
        double detectable = allowed + ((Needed(critical, Math.Abs(skew)) + margin) * error);
        return (result with { Bias = mean, Z = z, DetectableBias = detectable }).FailIf(
            Math.Abs(mean) > allowed && Tail(mean - double.CopySign(allowed, mean)) < falseAlarmRate / 2,
            $"It is biased: {100 * Math.Abs(mean):G3}% too {(mean > 0 ? "high" : "low")} on average (z = {z:F1}).");
    }

    // Skewed runs make t too often large on one side. Hall's cubic transformation removes that, and is used where it
    // makes t smaller.
    private static double Cautious(double t, double skew) =>
        Math.Min(Math.Abs(t), Math.Abs(t + (skew * t * t / 3) + (skew * skew * t * t * t / 27) + (skew / 6)));

    // The t whose transformation reaches the critical value, on the side where the skew works against it.
    private static double Needed(double critical, double skew) =>
        skew < 1e-6 ? critical : Math.Max(critical, 3 / skew * (1 + Math.Cbrt((skew * critical) - 1)));
}
