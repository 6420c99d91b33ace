using System.Text.Json.Nodes;
using Fvrl.Running;
using MathNet.Numerics.Distributions;
using MathNet.Numerics.Statistics;
using static System.FormattableString;

namespace Fvrl;

/// <summary>
/// Holds an estimate to an exact value. It must lie within Student's limit for a false-alarm rate of 1e-4, which is 4.5
/// standard errors from 32 replications and 3.9 from very many. That limit must itself be under 4.8% of the exact
/// value, so no estimate can pass both as it is and 10% higher or lower. A run to <see cref="Precision"/> meets that.
/// </summary>
internal static class Agreement
{
    /// <summary>The chance that a sound estimator fails one comparison, as far as its mean is normal.</summary>
    public const double FalseAlarmRate = 1e-4;

    /// <summary>At 95% confidence, the limit of a run to this precision is at most 4.4% of its estimate.</summary>
    public const double Precision = 0.02;

    // The w for which 1.1 × (1 − w) = 1 + w: the lowest estimate that passes, raised by 10%, is then the highest.
    private const double WidestTolerance = 0.1 / 2.1;

    // Of the exact solvers, and of a logarithm near −1000. It matters only where an estimate has no variance.
    private const double Rounding = 1e-9;

    // The runner does not stop on precision before this, so it is safe to assume where the count is not reported.
    private const long LeastReplications = 32;

    /// <summary>Settings that do not depend on the clock.</summary>
    public static RunSettings Untimed { get; } = new() { MaxTime = null };

    /// <summary>Settings that are precise enough for a comparison.</summary>
    public static RunSettings Sharp { get; } = Untimed with { Precision = Precision };

    /// <summary>The same for the tool.</summary>
    public static string[] SharpOptions => ["--precision", Invariant($"{Precision}"), "--max-time", "none"];

    /// <summary>A library's estimate has the status, and agrees.</summary>
    public static void AssertAgrees(Estimate estimate, double exact, RunStatus status = RunStatus.Ok)
    {
        AssertStatus(estimate, status);
        AssertAgrees(estimate.Value!.Value, estimate.StandardError!.Value, exact, estimate.Replications);
    }

    /// <summary>
    /// The same from the natural logarithm of a positive value, which serves below 1e-308. The allowance is a share of
    /// that value by which it, or the method, is known to be off.
    /// </summary>
    public static void AssertAgreesLn(
        Estimate estimate, double exactLn, RunStatus status = RunStatus.Ok, double allowance = 0)
    {
        AssertStatus(estimate, status);
        Assert.False(estimate.Value < 0, $"The estimate is {estimate.Value}.");
        double ratio = Ratio(estimate.Log10!.Value, exactLn);
        Compare(ratio, ratio * estimate.RelativeError!.Value, 1, estimate.Replications, scale: 1, allowance);
    }

    /// <summary>A result of the tool, or an estimate inside one, is ok and agrees.</summary>
    public static void AssertAgrees(JsonNode result, double exact)
    {
        AssertOk(result);
        AssertAgrees((double)result["estimate"]!, (double)result["std_error"]!, exact, (long)result["replications"]!);
    }

    /// <summary>The same from the natural logarithm of a positive value.</summary>
    public static void AssertAgreesLn(JsonNode result, double exactLn)
    {
        AssertOk(result);
        double ratio = Ratio((double)result["log10"]!, exactLn);
        AssertAgrees(ratio, ratio * (double)result["relative_error"]!, 1, (long)result["replications"]!);
    }

    /// <summary>The same, against the exact value that the result shows beside its estimate.</summary>
    public static void AssertAgrees(JsonNode result) => AssertAgrees(result, (double)result["exact"]!);

    /// <summary>
    /// A value with its standard error agrees. For one component of a vector, which may be near 0, give the largest
    /// exact component as the scale: the limit is then held to a share of that.
    /// </summary>
    public static void AssertAgrees(
        double value, double error, double exact, long replications = LeastReplications, double? scale = null) =>
        Compare(value, error, exact, replications, Math.Abs(scale ?? exact), allowance: 0);

    /// <summary>The mean of independent values agrees. Aim at a standard error of 0.7%, as it is noisy.</summary>
    public static void AssertMeanAgrees(IEnumerable<double> values, double exact, double? scale = null)
    {
        double[] sample = [.. values];
        AssertAgrees(sample.Mean(), sample.StandardDeviation() / Math.Sqrt(sample.Length), exact, sample.Length, scale);
    }

    /// <summary>Two independent estimates are ok and agree. Run both to <see cref="Precision"/> / √2.</summary>
    public static void AssertAgree(Estimate first, Estimate second)
    {
        AssertStatus(first, RunStatus.Ok);
        AssertStatus(second, RunStatus.Ok);
        AssertAgrees(
            first.Value!.Value,
            double.Hypot(first.StandardError!.Value, second.StandardError!.Value),
            second.Value!.Value,
            Math.Min(first.Replications, second.Replications));
    }

    /// <summary>The estimate's distance from the exact value, in standard errors. Right also below 1e-308.</summary>
    public static double Score(Estimate estimate, double exactLn) =>
        (1 - (1 / Ratio(estimate.Log10!.Value, exactLn))) / estimate.RelativeError!.Value;

    /// <summary>Whether a run is ok, and its interval holds the exact value.</summary>
    public static bool Covers(Estimate run, double exact) =>
        run.Status == RunStatus.Ok && run.Low <= exact && exact <= run.High;

    /// <summary>The standard errors that a mean of so many replications exceeds at the false-alarm rate.</summary>
    public static double Limit(long replications) => StudentT.InvCDF(0, 1, replications - 1, 1 - (FalseAlarmRate / 2));

    private static double Ratio(double log10, double exactLn) => Math.Exp((log10 * Math.Log(10)) - exactLn);

    private static void Compare(
        double value, double error, double exact, long replications, double scale, double allowance)
    {
        double tolerance = (error == 0 ? 0 : Limit(replications) * error) + ((allowance + Rounding) * scale);
        Assert.True(
            Math.Abs(value - exact) <= tolerance,
            Invariant($"Disagrees: {value:G6} is {(value - exact) / error:F1} standard errors from {exact:G6}."));
        Assert.True(
            tolerance < WidestTolerance * scale,
            Invariant($"Too imprecise: a tolerance of {tolerance / scale:P1} could pass an error of 10%."));
    }

    private static void AssertStatus(Estimate estimate, RunStatus status) => Assert.True(
        estimate.Status == status && estimate.StandardError is not null,
        $"Expected {status} with an interval, found {estimate.Status}. {string.Join(' ', estimate.Warnings)}");

    private static void AssertOk(JsonNode result) =>
        Assert.True((string?)result["status"] == "ok", $"Expected ok, found {result["status"]}. {result["warnings"]}");
}
