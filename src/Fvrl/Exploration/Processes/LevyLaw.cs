using Fvrl.Random;
using Fvrl.Running;

namespace Fvrl.Exploration.Processes;

/// <summary>
/// A <see cref="LevyProcess"/> under a <see cref="Mixture"/> of tilts, followed from jump to jump. Whether and when it
/// crossed in between comes from the Brownian bridge, so with one barrier there is no bias. With a floor too, a span is
/// kept so short that it touches both ends with a chance below 2e-11, and that is all that is left out.
/// </summary>
internal sealed class LevyLaw(LevyProcess process, LevyTilt[] tilts) : PathLaw
{
    /// <summary>
    /// A drift that reaches the barrier just as time ends does reach it, whichever way the product rounds.
    /// </summary>
    public const double Leeway = 1 + 1e-12;

    public override PathOutcome Follow(double gap, double depth, double time, RandomStream random, EventMeter meter)
    {
        LevyTilt tilt = tilts[Mixture.Pick(tilts.Length, random)];
        Span<double> densitiesLn = stackalloc double[tilts.Length];
        double jumpRate = tilt.UpRate + tilt.Down.Rate, width = gap + depth, scaled = width / (8 * process.Volatility);
        double longest = Math.Min(scaled * scaled, width / Math.Abs(8 * tilt.Drift));
        double now = 0, rise = 0, diffused = 0, dropped = 0;
        while (true)
        {
            meter.Count(1);
            double wait = jumpRate > 0 ? random.NextExponential(jumpRate) : double.PositiveInfinity;
            double left = Math.Max(0, time - now), span = Math.Min(wait, Math.Min(longest, left));
            PathOutcome glide = Glide(gap - rise, depth + rise, span, tilt.Drift, random);
            (now, rise, diffused) = (now + glide.Time, rise + glide.Rise, diffused + glide.Rise);
            PathEnd end = glide.End;
            if (end == PathEnd.OutOfTime && span == left)
            {
                return new PathOutcome(end, time, rise);
            }

            if (end == PathEnd.OutOfTime && span == wait)
            {
                if (random.NextDouble() * jumpRate < tilt.UpRate)
                {
                    double size = JumpUp(tilt, gap - rise, densitiesLn, random);
                    (end, rise) = (size >= gap - rise ? PathEnd.Passed : end, rise + size);
                }
                else
                {
                    double size = tilt.Down.Mean * random.NextExponential();
                    (end, rise, dropped) = (size >= depth + rise ? PathEnd.Fell : end, rise - size, dropped + size);
                }
            }

            if (end == PathEnd.Fell)
            {
                return new PathOutcome(end, now);
            }

            if (end == PathEnd.Passed)
            {
                for (int i = 0; i < tilts.Length; i++)
                {
                    densitiesLn[i] += tilts[i].RestLn(now, diffused, dropped);
                }

                return new PathOutcome(end, now, gap, Mixture.WeightLn(densitiesLn));
            }
        }
    }

    private double JumpUp(LevyTilt tilt, double gap, Span<double> densitiesLn, RandomStream random)
    {
        double size = random.NextExponential(tilt.UpSizeRate(gap));
        for (int i = 0; i < tilts.Length; i++)
        {
            densitiesLn[i] += tilts[i].UpJumpLn(gap, size);
        }

        return size;
    }

    // The movement in a span without jumps.
    private PathOutcome Glide(double gap, double depth, double span, double drift, RandomStream random)
    {
        double variance = process.Volatility * process.Volatility * span, move = drift * span;
        if (variance == 0)
        {
            return move * Leeway >= gap ? new PathOutcome(PathEnd.Passed, Math.Min(span, gap / drift), gap)
                : -move >= depth ? new PathOutcome(PathEnd.Fell, -depth / drift)
                : new PathOutcome(PathEnd.OutOfTime, span, move);
        }

        move += Math.Sqrt(variance) * random.NextNormal();
        double draw = random.NextDouble();
        if (draw < BrownianBridge.TouchChance(gap, gap - move, variance))
        {
            return new PathOutcome(
                PathEnd.Passed, span * BrownianBridge.TouchShare(gap, gap - move, variance, random), gap);
        }

        return 1 - draw <= BrownianBridge.TouchChance(depth, depth + move, variance)
            ? new PathOutcome(PathEnd.Fell, span * BrownianBridge.TouchShare(depth, depth + move, variance, random))
            : new PathOutcome(PathEnd.OutOfTime, span, move);
    }
}
