using Fvrl.Exploration.Processes;
using Fvrl.Models;
using Fvrl.Random;
using Fvrl.Running;

namespace Fvrl.Exploration.Sampling;

/// <summary>
/// A Fleming-Viot population between 0 and the barrier. Particles take turns at random, for a step or a short slice of
/// time each, and one that leaves at either end goes on from where another stands. A sample lets a fresh population
/// settle, cuts the time that follows into windows as long as a copy's, and is the share of them with a passage.
/// </summary>
internal sealed class PopulationSampler : PassageSampler
{
    // A population has settled when each particle has, on average, restarted and outlived a turn this many times.
    private const int Lives = 30, MostLives = 10_000;
    private const int MostBins = 40;

    private readonly PathLaw law;
    private readonly double barrier, window, slice, binWidth;
    private readonly bool isWhole;
    private readonly double[] positions;
    private double now, lastWindow;
    private long restarts, survivals, windowsWithPassage;

    public PopulationSampler(BarrierProcess process, int particles, double barrier, double time)
    {
        (law, this.barrier, isWhole, positions) =
            (process.Plain, barrier, process is RandomWalk, new double[particles]);
        (window, slice) = process is LevyProcess levy ? (time, Slice(levy, barrier)) : (Math.Floor(time), 1);
        (binWidth, int bins) = Bins(process, barrier);
        Shares = new double[bins];
    }

    /// <summary>The share of the particles in each bin, over the last sample's windows.</summary>
    public double[] Shares { get; }

    /// <summary>How many windows the last sample had.</summary>
    public double Windows { get; private set; }

    /// <summary>Bin i holds the positions above i widths, up to and including i + 1.</summary>
    public static (double Width, int Count) Bins(BarrierProcess process, double barrier)
    {
        if (process is not RandomWalk)
        {
            return (barrier / MostBins, MostBins);
        }

        double states = StartLaw.WholeStates(barrier), width = Math.Ceiling(states / MostBins);
        return (width, (int)Math.Ceiling(states / width));
    }

    public override double DrawLn(RandomStream random, EventMeter meter)
    {
        var uniform = new TruncatedExponential(0, isWhole ? StartLaw.WholeStates(barrier) : barrier);
        foreach (ref double position in positions.AsSpan())
        {
            position = isWhole ? Math.Ceiling(uniform.Draw(random)) : uniform.Draw(random);
        }

        (now, restarts, survivals) = (0, 0, 0);
        long count = positions.Length;
        while (restarts < Lives * count || (survivals < Lives * count && restarts < MostLives * count))
        {
            TakeTurn(slice, random, meter);
        }

        Windows = Math.Ceiling(2 * now / window);
        double end = Windows * window, turns = 0;
        (now, lastWindow, windowsWithPassage) = (0, 0, 0);
        Array.Clear(Shares);
        for (; end - now > end * 1e-15; turns++)
        {
            double position = TakeTurn(Math.Min(slice, end - now), random, meter);
            Shares[Math.Clamp((int)Math.Ceiling(position / binWidth) - 1, 0, Shares.Length - 1)]++;
        }

        foreach (ref double share in Shares.AsSpan())
        {
            share /= turns;
        }

        return Math.Log(windowsWithPassage / Windows);
    }

    // About a quarter of a particle's life. The law that a large population settles to does not depend on it.
    private static double Slice(LevyProcess process, double barrier)
    {
        if (process.Volatility == 0 && process.Drift < 0)
        {
            throw new ModelException(
                "With no volatility and a negative drift, a whole Fleming-Viot population can slide to 0 and die out. "
                + "Restart from an exponential law.");
        }

        static double Variance(Jumps jumps) => 2 * jumps.Rate * jumps.Mean * jumps.Mean;
        double variance =
            (process.Volatility * process.Volatility) + Variance(process.UpJumps) + Variance(process.DownJumps);
        double lifeOfDiffusion =
            2 / ((Math.Pow(process.Slope(0), 2) / variance) + (variance * Math.Pow(Math.PI / barrier, 2)));
        double eventRate = process.UpJumps.Rate + process.DownJumps.Rate
            + (Math.Abs(process.Drift) / barrier) + Math.Pow(process.Volatility / barrier, 2);
        return Math.Max(lifeOfDiffusion, 0.01 / eventRate) / 4;
    }

    // Returns where the particle ends up.
    private double TakeTurn(double length, RandomStream random, EventMeter meter)
    {
        int particle = random.Next(positions.Length);
        double position = positions[particle];
        for (double used = 0; used < length;)
        {
            PathOutcome path = law.Follow(barrier - position, position, length - used, random, meter);
            if (path.End == PathEnd.OutOfTime)
            {
                (position, survivals) = (position + path.Rise, survivals + 1);
                break;
            }

            used += path.Time;
            double index = Math.Ceiling((now + Math.Min(used, length)) / window);
            if (path.End == PathEnd.Passed && index > lastWindow)
            {
                (lastWindow, windowsWithPassage) = (index, windowsWithPassage + 1);
            }

            restarts++;
            position = positions[(particle + 1 + random.Next(positions.Length - 1)) % positions.Length];
        }

        now += length;
        return positions[particle] = position;
    }
}
