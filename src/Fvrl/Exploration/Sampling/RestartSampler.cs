using Fvrl.Exploration.Processes;
using Fvrl.Random;
using Fvrl.Running;

namespace Fvrl.Exploration.Sampling;

/// <summary>
/// A copy that restarts from a fixed law, simulated plainly: a sample is 1 if it passes, and otherwise 0.
/// </summary>
internal class RestartSampler(BarrierProcess process, StartLaw start, double barrier, double time) : PassageSampler
{
    public override double DrawLn(RandomStream random, EventMeter meter)
    {
        PathOutcome cycle;
        double now = 0;
        do
        {
            cycle = FollowCycle(now, random, meter);
            now += cycle.Time;
        }
        while (cycle.End == PathEnd.Fell);

        return cycle.End == PathEnd.Passed ? 0 : double.NegativeInfinity;
    }

    /// <summary>
    /// Follows the copy from a restart at time <paramref name="now"/> until it leaves or its time ends.
    /// </summary>
    protected PathOutcome FollowCycle(double now, RandomStream random, EventMeter meter)
    {
        double position = start.Draw(random);
        return process.Plain.Follow(barrier - position, position, time - now, random, meter);
    }
}
