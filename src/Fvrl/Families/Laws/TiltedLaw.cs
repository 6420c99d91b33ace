using Fvrl.Models;

namespace Fvrl.Families.Laws;

/// <summary>
/// Rough moments of a law, by the midpoint rule within each of its stages. They shape levels and objections, and never
/// enter an estimate. Not thread-safe.
/// </summary>
internal sealed class TiltedLaw(TimeLaw law)
{
    private const int Points = 12;
    private const double Share = (1 - ClockStages.Survival) / Points;

    // A stage that adds less than e^-12 to a sum, after others that did too, ends it.
    private const double Negligible = 12;

    private readonly ClockStages stages = law.Stages;
    private readonly List<double[]> ages = [];
    private double? meanError;

    public TimeLaw Law => law;

    /// <summary>
    /// log E exp(θ min(time, horizon)). The horizon keeps it finite for a heavy tail, where it then weighs the one long
    /// time that would reach so far.
    /// </summary>
    public double LogMoment(double tilt, double horizon)
    {
        // Near a load of 1, the rule's small error in the mean would be much of the drift. It fades as the tilt grows.
        meanError ??= Math.Clamp(law.Mean - Moment(1, 0), -0.01 * law.Mean, 0.01 * law.Mean);
        return LogMoment(tilt, horizon, 0, 0) + (tilt * meanError.Value / (1 + Math.Abs(tilt * law.Mean)));
    }

    /// <summary>The same for the time that is left to a clock which begins a stage, counted from a given age.</summary>
    public double LogMoment(double tilt, double horizon, int stage, double age)
    {
        double total = double.NegativeInfinity, reached = 0;
        for (; ; stage++, reached -= ClockStages.Rarity)
        {
            double[] own = Ages(stage);
            double Exponent(double end) => tilt * Math.Clamp(end - age, 0, horizon);
            double first = Exponent(own[0]), last = Exponent(own[^1]), most = Math.Max(first, last);
            if (stage >= stages.Last || own[0] - age >= horizon
                || reached + Math.Max(first, tilt * horizon) < total - Negligible)
            {
                return LogSum(total, reached + first);
            }

            total = LogSum(total, reached + most + Math.Log(Share * own.Sum(end => Math.Exp(Exponent(end) - most))));
        }
    }

    /// <summary>The part of E time^order, in units of the mean, that comes from a stage and those after it.</summary>
    public double TailMoment(int order, int stage)
    {
        double sum = 0;
        for (; stage <= stages.Last; stage++)
        {
            double reached = ClockStages.ChanceToReach(stage) * (stage == stages.Last ? 1.0 / Points : Share);
            double part = reached * Ages(stage).Sum(age => Math.Pow(age / law.Mean, order));
            sum += part;
            if (!double.IsFinite(sum) || part < Math.Exp(-Negligible) * sum)
            {
                break;
            }
        }

        return sum;
    }

    private static double LogSum(double a, double b) => Math.Max(a, b) + Math.Log(1 + Math.Exp(-Math.Abs(a - b)));

    private double Moment(int order, int stage) => TailMoment(order, stage) * Math.Pow(law.Mean, order);

    private double[] Ages(int stage)
    {
        for (int next = ages.Count; next <= stage; next++)
        {
            ages.Add([.. Enumerable.Range(0, Points).Select(point => stages.AgeAt(next, 1 - ((point + 0.5) * Share)))]);
        }

        return ages[stage];
    }
}
