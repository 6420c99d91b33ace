namespace Fvrl.Exploration.Processes;

/// <summary>
/// A <see cref="LevyProcess"/> with its Brownian part and its down jumps tilted exponentially, and with any rate and
/// size of up jumps. It gives the logarithm of its density against the process's own law, piece by piece.
/// </summary>
internal sealed class LevyTilt
{
    private readonly LevyProcess process;
    private readonly double tilt, sizeRate, rateLn, sizeLn;

    /// <summary>Leaves the up jumps as they are.</summary>
    public LevyTilt(LevyProcess process, double tilt)
        : this(process, tilt, process.UpJumps.Rate, 1 / process.UpJumps.Mean)
    {
    }

    /// <summary>Gives the up jumps a rate, and sizes with mean 1 / <paramref name="sizeRate"/>.</summary>
    public LevyTilt(LevyProcess process, double tilt, double upRate, double sizeRate)
    {
        (this.process, this.tilt, this.sizeRate, UpRate) = (process, tilt, sizeRate, upRate);
        Drift = process.Drift + (process.Volatility * process.Volatility * tilt);
        double shrinking = 1 + (tilt * process.DownJumps.Mean);
        Down = new Jumps(process.DownJumps.Rate / shrinking, process.DownJumps.Mean / shrinking);
        (rateLn, sizeLn) = (Math.Log(upRate / process.UpJumps.Rate), Math.Log(sizeRate * process.UpJumps.Mean));
    }

    public double Drift { get; }

    public double UpRate { get; }

    public Jumps Down { get; }

    /// <summary>Whether up jumps are stretched no further than to the size of the gap that is left.</summary>
    public bool AimsJumps { get; init; }

    public double UpSizeRate(double gap) =>
        AimsJumps ? Math.Max(sizeRate, 1 / Math.Max(gap, process.UpJumps.Mean)) : sizeRate;

    /// <summary>
    /// One up jump's part. Of a jump that passes the barrier only that is noted, so its overshoot adds no variance.
    /// </summary>
    public double UpJumpLn(double gap, double size)
    {
        double rate = UpSizeRate(gap), landingLn = AimsJumps ? Math.Log(rate * process.UpJumps.Mean) : sizeLn;
        return rateLn + (((1 / process.UpJumps.Mean) - rate) * Math.Min(size, gap)) + (size < gap ? landingLn : 0);
    }

    /// <summary>The rest: from the time, the movement between jumps, and the down jumps' total size.</summary>
    public double RestLn(double time, double diffused, double dropped)
    {
        double brownian = process.Volatility > 0 ? tilt * (diffused - (time * (process.Drift + Drift) / 2)) : 0;
        double extraJumps = UpRate - process.UpJumps.Rate - (Down.Rate * tilt * process.DownJumps.Mean);
        return brownian - (tilt * dropped) - (time * extraJumps);
    }
}
