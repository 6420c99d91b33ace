using Fvrl.Exploration.Processes;
using Fvrl.Random;
using Fvrl.Running;

namespace Fvrl.Exploration.Sampling;

/// <summary>
/// Draws independent samples whose mean is the chance that one copy passes the barrier. For one thread.
/// </summary>
internal abstract class PassageSampler
{
    /// <summary>The logarithm of one sample.</summary>
    public abstract double DrawLn(RandomStream random, EventMeter meter);
}

/// <summary>A copy that never restarts: a sample is the weight of one path, or 0 if it does not pass.</summary>
internal sealed class NoRestartSampler(PathLaw law, double barrier, double time) : PassageSampler
{
    public override double DrawLn(RandomStream random, EventMeter meter) =>
        law.Follow(barrier, double.PositiveInfinity, time, random, meter).WeightLn;
}
