using Fvrl.Statistics;

namespace Fvrl.Running;

/// <summary>
/// A run's estimate, with the plan (null if the pilot was stopped) and the tally behind it. If the run has several
/// parts, they are those of the largest. The plan may be from other numerics, so simulate nothing from it.
/// </summary>
internal sealed record Outcome<TPlan>(Estimate Estimate, TPlan? Plan, Tally Tally)
    where TPlan : class
{
    public IReadOnlyList<Part<TPlan>> Parts { get; init; } = [];
}

/// <summary>
/// The one replication runner. A replication is a pure function of (experiment, plan, seed, index), and results are
/// folded in index order, so threads, shares and resumption only choose who computes which index.
/// </summary>
internal static class Runner
{
    public static Outcome<TPlan> Run<TPlan>(Experiment<TPlan> experiment, RunSettings settings)
        where TPlan : class => new Run<TPlan>(experiment, settings).Finish();
}
