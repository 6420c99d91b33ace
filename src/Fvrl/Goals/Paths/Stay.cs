using Fvrl.Models;
using Fvrl.Statistics;

namespace Fvrl.Goals.Paths;

/// <summary>A holding time, drawn against a limit.</summary>
/// <param name="Ends">The chance that it ends within the limit.</param>
/// <param name="Outlasts">The chance that it does not, with digits of its own.</param>
/// <param name="Length">The time drawn; infinite if the path is to end here.</param>
/// <param name="Weight">The likelihood ratio of that draw.</param>
/// <remarks>
/// With no repair, the rare thing is that a part fails before the deadline at all, and no rung can split that one draw.
/// So a stay that would seldom end in time is forced to, a quarter of the time, and the path's weight makes up for it.
/// </remarks>
internal readonly record struct Stay(double Ends, double Outlasts, double Length, double Weight = 1)
{
    /// <summary>A stay with this many mean lengths before its limit ends in time, but for a chance of 4e-18.</summary>
    public const double Ample = 40;

    /// <summary>One with this many ends in time often enough not to be forced.</summary>
    public const double Unforced = 1;

    private const double LeastChance = 0.25;

    /// <param name="law">The law of holding times.</param>
    /// <param name="mean">This one's mean, or its length if it is as given.</param>
    /// <param name="limit">The time that is left.</param>
    /// <param name="draw">Exponential, with mean 1.</param>
    public static Stay Draw(HoldingLaw law, double mean, double limit, double draw)
    {
        double scale = Scale(law, mean);
        if (scale == 0)
        {
            double length = Unlimited(law, mean, draw);
            return length <= limit ? new Stay(1, 0, length) : new Stay(0, 1, double.PositiveInfinity);
        }

        double outlasts = Math.Exp(-limit / scale);
        if (outlasts <= 1 - LeastChance)
        {
            double length = Round(law, scale * draw);
            return new Stay(1 - outlasts, outlasts, length <= limit ? length : double.PositiveInfinity);
        }

        double ends = -Exponential.MinusOne(-limit / scale), uniform = Math.Exp(-draw) / LeastChance;
        return uniform < 1 && ends > 0
            ? new Stay(
                ends, outlasts, Math.Min(limit, Round(law, -scale * LogOfOneLess(uniform * ends))), ends / LeastChance)
            : new Stay(ends, outlasts, double.PositiveInfinity);
    }

    /// <summary>A holding time with no limit.</summary>
    public static double Unlimited(HoldingLaw law, double mean, double draw) =>
        law == HoldingLaw.Exponential ? mean * draw
        : law == HoldingLaw.AsGiven || mean == 0 ? mean
        : Round(law, Scale(law, mean) * draw);

    // A geometric time is an exponential one, rounded up. The scale is 0 where nothing is left to chance.
    private static double Scale(HoldingLaw law, double mean) => law switch
    {
        HoldingLaw.Exponential => mean,
        HoldingLaw.Geometric when mean > 1 + 1e-14 => -1 / LogOfOneLess(1 / mean),
        _ => 0,
    };

    private static double Round(HoldingLaw law, double time) =>
        law == HoldingLaw.Geometric ? Math.Max(1, Math.Ceiling(time)) : time;

    private static double LogOfOneLess(double x) => x < 0.5 ? -2 * Math.Atanh(x / (2 - x)) : Math.Log(1 - x);
}
