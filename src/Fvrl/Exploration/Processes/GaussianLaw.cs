using Fvrl.Random;
using Fvrl.Running;

namespace Fvrl.Exploration.Processes;

/// <summary>A <see cref="GaussianWalk"/> whose drift is drawn, for each path, from a <see cref="Mixture"/>.</summary>
internal sealed class GaussianLaw(GaussianWalk walk, double[] drifts) : PathLaw
{
    public override PathOutcome Follow(double gap, double depth, double time, RandomStream random, EventMeter meter)
    {
        double drift = drifts[Mixture.Pick(drifts.Length, random)], rise = 0;
        long steps = (long)time;
        for (long step = 1; step <= steps; step++)
        {
            meter.Count(1);
            rise += drift + (walk.Volatility * random.NextNormal());
            if (rise >= gap)
            {
                return new PathOutcome(PathEnd.Passed, step, rise, WeightLn(rise, step));
            }

            if (rise <= -depth)
            {
                return new PathOutcome(PathEnd.Fell, step);
            }
        }

        return new PathOutcome(PathEnd.OutOfTime, steps, rise);
    }

    private double WeightLn(double rise, long steps)
    {
        Span<double> densitiesLn = stackalloc double[drifts.Length];
        for (int i = 0; i < drifts.Length; i++)
        {
            double tilt = (drifts[i] - walk.Drift) / (walk.Volatility * walk.Volatility);
            densitiesLn[i] = tilt * (rise - (steps * (drifts[i] + walk.Drift) / 2));
        }

        return Mixture.WeightLn(densitiesLn);
    }
}
