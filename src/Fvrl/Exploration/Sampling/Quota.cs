using Fvrl.Exploration.Arithmetic;
using Fvrl.Random;
using Fvrl.Running;

namespace Fvrl.Exploration.Sampling;

/// <summary>What each replication does for one target.</summary>
/// <param name="Samples">How many samples it takes the mean of.</param>
/// <param name="IsPlain">Whether they are drawn without a tilt.</param>
/// <param name="Exponent">
/// The power of two that the mean is measured in, so that sums of its powers stay in range.
/// </param>
internal sealed record Quota(long Samples, bool IsPlain, int Exponent)
{
    // At this relative variance a replication is near normal, and the fewest replications give about 4%.
    private const double WantedVariance = 0.01;
    private const int EnoughSamples = 24;

    // Limits on a replication's events. Restarted paths are long, so smaller replications let their run stop sooner.
    private const long LeastEvents = 1 << 14, MostEvents = 1 << 22, MostRestartEvents = 1 << 16;

    /// <summary>The chances to pass that one sample tries: a population's windows, and otherwise 1.</summary>
    public double Attempts { get; init; } = 1;

    /// <summary>Sizes the quota from trial samples, of which it takes just enough to see their variance.</summary>
    /// <param name="target">The target.</param>
    /// <param name="isLeading">
    /// Whether it is the one that the run stops on; that takes more samples where they are cheap.
    /// </param>
    /// <param name="budget">The target's share of the run's events.</param>
    /// <param name="pilot">The pilot.</param>
    public static Quota Find(Target target, bool isLeading, long budget, Pilot pilot)
    {
        RandomStream random = pilot.NewStream();
        long trialEvents = Math.Min(MostEvents / 8, budget / 32);
        bool isPlain = target.Options.Method == PassageMethod.Plain;
        PassageSampler sampler = target.CreateSampler(isPlain);
        if (sampler is PopulationSampler population)
        {
            population.DrawLn(random, pilot.Meter);
            return new Quota(1, IsPlain: true, 0) { Attempts = population.Windows };
        }

        PilotSummary trial = Try(sampler, trialEvents, random, pilot.Meter);

        // The tilted estimator sums over a path's restarts. Once passing is likely, plain sampling has less variance.
        if (!isPlain && target.Options.Restart is not null && trial.MeanLn > Math.Log(0.5))
        {
            isPlain = true;
            trial = Try(target.CreateSampler(isPlain), trialEvents, random, pilot.Meter);
        }

        double wanted = ((trial.Count / trial.Effective) - 1) / WantedVariance;
        double cheap = LeastEvents / trial.Cost;
        double least = target.Options.Restart is null
            ? Math.Clamp(cheap, 16, isLeading ? 1024 : 16)
            : Math.Min(cheap, 16);
        double most = Math.Min(target.Options.Restart is null ? MostEvents : MostRestartEvents, budget / 64)
            / trial.Cost;
        double scaleLn = trial.Effective >= 4 ? Target.CheckSize(trial.MeanLn) : target.BoundLn;
        return new Quota(
            (long)Math.Max(1, Math.Min(Math.Max(wanted, least), most)), isPlain, (int)(scaleLn / Math.Log(2)));
    }

    private static PilotSummary Try(PassageSampler sampler, long events, RandomStream random, EventMeter meter)
    {
        LogSum sum = default, squares = default;
        long start = meter.Events, count = 0;
        double effective;
        do
        {
            double sampleLn = sampler.DrawLn(random, meter);
            sum.Add(sampleLn);
            squares.Add(2 * sampleLn);
            count++;
            effective = double.IsFinite(sum.Ln) ? Math.Exp((2 * sum.Ln) - squares.Ln) : 0;
        }
        while (effective < EnoughSamples && meter.Events - start < events);

        return new PilotSummary(count, effective, sum.Ln - Math.Log(count), (double)(meter.Events - start) / count);
    }

    // Effective is (Σ w)² / Σ w², and Cost is the events of one sample.
    private readonly record struct PilotSummary(long Count, double Effective, double MeanLn, double Cost);
}
