using static Fvrl.Running.OptionChecks;

namespace Fvrl.Verification;

/// <summary>
/// How hard a <see cref="Checks"/> looks. The same options give the same result on any number of threads.
/// </summary>
public sealed record CheckOptions
{
    /// <summary>
    /// The independent runs, from 4 to 1,000,000. With 100, intervals of half the right width are caught 99 times in
    /// 100.
    /// </summary>
    public int Runs { get; init; } = 100;

    /// <summary>
    /// The most chance that a sound estimator fails, by all the check's tests together. From 1e-12 to 0.5.
    /// </summary>
    public double FalseAlarmRate { get; init; } = 0.001;

    /// <summary>
    /// The least share of its intervals with which a sound estimator covers the truth, between 0 and 1. The default
    /// suits 95% intervals, which are seldom exact. For a learner, the least share of runs that end within the
    /// tolerance.
    /// </summary>
    public double Coverage { get; init; } = 0.92;

    /// <summary>
    /// The bias that is allowed, or a learner's distance from the best, as a share of the exact answer.
    /// </summary>
    public double Tolerance { get; init; }

    /// <summary>Chooses the seeds that the runs are given.</summary>
    public long Seed { get; init; } = 1;

    /// <summary>
    /// How many runs go at once, from 1 to 1,024. Above 1, the function that makes a run must be thread-safe.
    /// </summary>
    public int Threads { get; init; } = 1;

    /// <summary>Ends the check early. It then judges the runs before the first unfinished one.</summary>
    public CancellationToken Cancellation { get; init; }

    internal CheckOptions Validate()
    {
        Require(Runs is >= Checks.LeastRuns and <= 1_000_000, nameof(Runs), "from 4 to 1,000,000");
        Require(FalseAlarmRate is >= 1e-12 and <= 0.5, nameof(FalseAlarmRate), "from 1e-12 to 0.5");
        Require(Coverage is > 0 and < 1, nameof(Coverage), "between 0 and 1");
        Require(Tolerance >= 0 && double.IsFinite(Tolerance), nameof(Tolerance), "at least 0");
        Require(Threads is >= 1 and <= 1024, nameof(Threads), "from 1 to 1,024");
        return this;
    }
}
