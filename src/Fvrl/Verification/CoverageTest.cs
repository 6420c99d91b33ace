using MathNet.Numerics;

namespace Fvrl.Verification;

/// <summary>The exact binomial test that runs succeed at least so often.</summary>
internal static class CoverageTest
{
    public static CheckResult OfIntervals(CheckResult result, double coverage, double falseAlarmRate)
    {
        int count = result.Trials.Count(trial => trial.Low is not null);
        int covered = result.Trials.Count(trial => trial is { Low: <= BiasTest.Rounding, High: >= -BiasTest.Rounding });
        return (result with { Intervals = count, Covered = covered }).FailIf(
            ChanceOfAtMost(covered, count, coverage) < falseAlarmRate,
            $"Only {covered} of {count} intervals cover the exact answer.");
    }

    public static CheckResult OfAnswers(CheckResult result, double[] errors, CheckOptions options)
    {
        int count = errors.Length,
            near = errors.Count(error => Math.Abs(error) <= options.Tolerance + BiasTest.Rounding);
        return (result with { Intervals = count, Covered = near, Bias = count > 0 ? errors.Average() : null })
            .FailIf(
                ChanceOfAtMost(near, count, options.Coverage) < options.FalseAlarmRate,
                $"Only {near} of {count} runs end within {100 * options.Tolerance:G3}% of the best.")
            .DoubtIf(
                result.Passed && ChanceOfAtMost(0, count, options.Coverage) >= options.FalseAlarmRate,
                $"{count} runs are too few for any outcome to fail at this false-alarm rate.");
    }

    public static double ChanceOfAtMost(int successes, int count, double chance) =>
        successes == count ? 1 : SpecialFunctions.BetaRegularized(count - successes, successes + 1, 1 - chance);
}
