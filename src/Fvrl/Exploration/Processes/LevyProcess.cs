using Fvrl.Exploration.Arithmetic;
using Fvrl.Exploration.Processes;
using Fvrl.Models;
using static System.FormattableString;

namespace Fvrl.Exploration;

/// <summary>Jumps in one direction: they come as a Poisson process, and their sizes are exponential.</summary>
/// <param name="Rate">The jumps in one unit of time; 0 for none.</param>
/// <param name="Mean">The mean size of a jump, which is positive in either direction.</param>
public readonly record struct Jumps(double Rate, double Mean);

/// <summary>Brownian motion with drift, and optionally exponential jumps up and down.</summary>
public sealed class LevyProcess : BarrierProcess
{
    // With this many up jumps on the way, no path that matters is rare under the one exponential tilt.
    private const double ManyJumps = 20;

    private readonly LevyProcess? withoutUpJumps;

    /// <summary>
    /// Describes the process. Its mean speed, jumps included, must be negative, and it must have a way up.
    /// </summary>
    /// <param name="drift">The speed between jumps.</param>
    /// <param name="volatility">
    /// σ, the standard deviation of the Brownian part after one unit of time. May be 0.
    /// </param>
    /// <param name="upJumps">None if not given.</param>
    /// <param name="downJumps">None if not given.</param>
    /// <exception cref="ModelException">A value is out of range, or there is no Cramér root.</exception>
    public LevyProcess(double drift, double volatility, Jumps upJumps = default, Jumps downJumps = default)
    {
        Drift = Math.CopySign(CheckNotNegative(Math.Abs(drift), "size of the drift"), drift);
        Volatility = CheckNotNegative(volatility, "volatility");
        (UpJumps, DownJumps) = (Check(upJumps, "up"), Check(downJumps, "down"));

        // A mean of zero may come out a rounding error below it.
        double mean = Slope(0), rounding = 1e-15 * (Math.Abs(drift) + (UpJumps.Rate * UpJumps.Mean));
        if (mean >= -rounding)
        {
            throw NoRoot(Invariant(
                $"its mean drift, jumps included, is {(mean > rounding ? mean : 0):G6}, which is not negative"));
        }

        bool risesBetweenJumps = volatility > 0 || drift > 0;
        if (!risesBetweenJumps && UpJumps.Rate == 0)
        {
            throw NoRoot("with no volatility, no up jumps and no positive drift it has no way up");
        }

        CramerExponent = Roots.LastBelow(Chord, 0, 0);
        withoutUpJumps =
            risesBetweenJumps && UpJumps.Rate > 0 ? new LevyProcess(drift, volatility, default, DownJumps) : null;
        Plain = new LevyLaw(this, [new LevyTilt(this, 0)]);
    }

    /// <summary>The speed between jumps.</summary>
    public double Drift { get; }

    /// <summary>σ.</summary>
    public double Volatility { get; }

    /// <summary>The jumps up; their rate is 0 if there are none.</summary>
    public Jumps UpJumps { get; }

    /// <summary>The jumps down; their rate is 0 if there are none.</summary>
    public Jumps DownJumps { get; }

    /// <inheritdoc/>
    public override double CramerExponent { get; }

    internal override PathLaw Plain { get; }

    internal override double Cumulant(double tilt) => tilt * Chord(tilt);

    internal override double Slope(double tilt)
    {
        double up = 1 - (tilt * UpJumps.Mean), down = 1 + (tilt * DownJumps.Mean);
        return up <= 0 ? double.PositiveInfinity : Drift + (Volatility * Volatility * tilt)
            + (UpJumps.Rate * UpJumps.Mean / (up * up)) - (DownJumps.Rate * DownJumps.Mean / (down * down));
    }

    internal override string? Obstacle(double gap, double time) =>
        Volatility == 0 && UpJumps.Rate == 0 && gap > Drift * time * LevyLaw.Leeway
            ? Invariant($"with no volatility and no up jumps, a copy rises by at most {Drift * time:G6} in its time")
            : null;

    internal override double BoundLn(double gap, double time) => base.BoundLn(gap, time * LevyLaw.Leeway);

    internal override PathLaw Tilted(double gap, double time)
    {
        double tilt = TiltFor(gap, time * LevyLaw.Leeway);
        if (UpJumps.Rate == 0)
        {
            return new LevyLaw(this, [new LevyTilt(this, tilt)]);
        }

        // The second rate is the first at the root, and stands in for it where the root is within rounding of the pole.
        double room = 1 - (tilt * UpJumps.Mean), sizeRate = room / UpJumps.Mean;
        double rate = Math.Max(UpJumps.Rate / room, UpJumps.Rate - (tilt * ChordWithoutUpJumps(tilt)));
        var usual = new LevyTilt(this, tilt, rate, sizeRate);
        if (rate * Math.Min(time, gap / Slope(tilt)) >= ManyJumps)
        {
            return new LevyLaw(this, [usual]);
        }

        // The usual tilt then waits for one huge jump. The barrier may as well be passed by a jump that lands near it,
        // or with no jump at all, so each of those gets a law of its own.
        var aimed = new LevyTilt(this, tilt, Math.Max(rate, 1 / time), sizeRate) { AimsJumps = true };
        return withoutUpJumps is { } rest && rest.Obstacle(gap, time) is null
            ? new LevyLaw(this, [usual, aimed, new LevyTilt(this, rest.TiltFor(gap, time * LevyLaw.Leeway))])
            : new LevyLaw(this, [usual, aimed]);
    }

    private static Jumps Check(Jumps jumps, string direction) => CheckNotNegative(
        jumps.Rate, $"rate of {direction} jumps") > 0
        ? jumps with { Mean = CheckPositive(jumps.Mean, $"mean size of {direction} jumps") }
        : default;

    // ψ(s) / s, which increases, and has no root but λ*.
    private double Chord(double tilt) => tilt * UpJumps.Mean >= 1
        ? double.PositiveInfinity
        : ChordWithoutUpJumps(tilt) + (UpJumps.Rate * UpJumps.Mean / (1 - (tilt * UpJumps.Mean)));

    private double ChordWithoutUpJumps(double tilt) =>
        Drift + (Volatility * Volatility * tilt / 2)
        - (DownJumps.Rate * DownJumps.Mean / (1 + (tilt * DownJumps.Mean)));
}
