using Fvrl.Exploration.Arithmetic;
using Fvrl.Exploration.Processes;
using Fvrl.Random;
using Fvrl.Running;

namespace Fvrl.Exploration.Sampling;

/// <summary>
/// A copy that restarts from a fixed law, where passing is rare. Cycles are independent, so the chance to pass is the
/// mean, over plain paths, of Σ g(time − Sₖ): Sₖ are the path's restarts before it passes, and g(u) is the chance that
/// one cycle passes within u. A sample is one plain path for the Sₖ, and a few tilted cycles for g. It has no bias.
/// </summary>
internal sealed class TiltedRestartSampler : RestartSampler
{
    private const int Cycles = 32;

    // This share of the tilted cycles starts uniformly, in case the tilt misjudges where passing cycles start.
    private const double UniformShare = 0.25;

    private readonly BarrierProcess process;
    private readonly StartLaw start;
    private readonly double barrier, time;
    private readonly TruncatedExponential tilted, uniform;
    private readonly double[] latestStarts = new double[Cycles], weightsLn = new double[Cycles];

    public TiltedRestartSampler(BarrierProcess process, StartLaw start, double barrier, double time)
        : base(process, start, barrier, time)
    {
        (this.process, this.start, this.barrier, this.time) = (process, start, barrier, time);
        TruncatedExponential Tilt(double tilt) => start.Envelope with { Rate = start.Envelope.Rate - tilt };

        // The weakest tilt, from λ* up, under which a cycle's start and its climb add up to the barrier.
        double Reach(double tilt) => Tilt(tilt).Mean + (time * process.Slope(tilt));
        tilted = Tilt(Roots.LastBelow(Reach, start.Envelope.Width, process.CramerExponent));
        uniform = start.Envelope with { Rate = 0 };
    }

    public override double DrawLn(RandomStream random, EventMeter meter)
    {
        int passed = 0;
        for (int i = 0; i < Cycles; i++)
        {
            if (FollowTiltedCycle(random, meter) is { End: PathEnd.Passed } cycle)
            {
                (latestStarts[passed], weightsLn[passed]) = (time - cycle.Time, cycle.WeightLn);
                passed++;
            }
        }

        // Each tilted cycle counts once for every restart that leaves it time enough.
        Array.Sort(latestStarts, weightsLn, 0, passed);
        LogSum sum = default;
        double next = 0, restarts = 0;
        for (int i = 0; i < passed; i++)
        {
            for (; next <= Math.Max(0, latestStarts[i]); restarts++)
            {
                PathOutcome cycle = FollowCycle(next, random, meter);
                next = cycle.End == PathEnd.Fell ? next + cycle.Time : double.PositiveInfinity;
            }

            sum.Add(weightsLn[i], restarts / Cycles);
        }

        return sum.Ln;
    }

    private PathOutcome FollowTiltedCycle(RandomStream random, EventMeter meter)
    {
        double position = (random.NextDouble() < UniformShare ? uniform : tilted).Draw(random);
        position = start.IsWhole ? Math.Ceiling(position) : position;
        double gap = barrier - position;
        if (process.Obstacle(gap, time) is not null)
        {
            meter.Count(1);
            return default;
        }

        LogSum proposal = default;
        proposal.Add(start.IsWhole ? tilted.MassLn(position) : tilted.DensityLn(position), 1 - UniformShare);
        proposal.Add(uniform.DensityLn(position), UniformShare);
        PathOutcome cycle = process.Tilted(gap, time).Follow(gap, position, time, random, meter);
        return cycle with { WeightLn = cycle.WeightLn + start.DensityLn(position) - proposal.Ln };
    }
}
