using Fvrl.Random;
using Fvrl.Statistics;
using static System.FormattableString;

namespace Fvrl.Running;

/// <summary>
/// A fingerprint of what an experiment computes: the outcome of a short, seeded trial of its plan. It changes when the
/// model, the plan or the arithmetic does, and not when the library is merely rebuilt.
/// </summary>
internal static class Fingerprint
{
    private const long MostEvents = 4_000_000;

    /// <summary>The fingerprint, or null if the run was stopped first.</summary>
    public static string? Take(Replicator replicate, RunSettings settings, RunClock clock)
    {
        // It is the start of the first replication, so it meets no fault of the model that the run would not.
        var random = new RandomStream(settings.Seed, 1, 0);
        var meter = new EventMeter(clock, MostEvents);
        try
        {
            Replication trial = replicate(random, meter);
            return Invariant($"{meter.Events} {trial.Numerator:R} {trial.Exponent} {trial.Denominator:R}");
        }
        catch (RunStoppedException)
        {
            return clock.IsOver ? null : Invariant($"{meter.Events} {random.NextDouble():R}");
        }
    }
}
