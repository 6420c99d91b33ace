using Fvrl.Goals.Paths;
using Fvrl.Running;
using Fvrl.Statistics;

namespace Fvrl.Goals;

/// <summary>
/// An answer from paths that are too long to simulate. They are followed up to a cut, and those still undecided go on
/// at the rates that paths have past the cut.
/// </summary>
/// <remarks>
/// Without a deadline this is exact for any cut, by the renewal identity: the mean time left is one over the rate of
/// endings. With one it needs the chain to have reached its quasi-stationary law, under which the time left is
/// exponential. That is checked by the flux just before the cut.
/// </remarks>
/// <param name="question">What is asked.</param>
/// <param name="plan">It has a cut.</param>
/// <param name="values">Those of the plan's ratios.</param>
internal sealed class Extrapolation(PathQuestion question, OperandPlan plan, WideDouble[] values)
{
    /// <summary>The standard errors by which sound rates differ less than once in a thousand runs.</summary>
    public const double MostMismatch = 3.7;

    public const string Unsettled =
        "The deadline is too far to simulate, and the model does not settle to a constant rate that "
        + "could be carried on "
        + "to it: it ages, or some part of it changes very slowly. Use the exact solver, or a nearer deadline.";

    // A difference this small is let pass however precise the run. It can move the answer by less, and only if the
    // deadline is near the cut.
    private const double Tolerance = 1e-3;
    private const int CurvePoints = 40;

    private readonly PathRule rule = question.Rule;
    private readonly double cut = plan.Cut!.Value;

    public WideDouble Value => rule.Payoff switch
    {
        _ when Has(Role.GoalRate) && this[Role.GoalRate].Mantissa == 0 => default,
        Payoff.Goal when IsInstant(rule) =>
            question.IsNegated == plan.IsComplement ? this[Role.RewardRate] : new WideDouble(1) - this[Role.RewardRate],
        Payoff.Goal when question.IsNegated && !plan.IsComplement => ChanceOfMiss,
        Payoff.Goal => ChanceBy(rule.To),
        Payoff.Time => this[Role.Early] + (Survival / this[Role.GoalRate]),
        Payoff.Reward when !rule.IsTimed => this[Role.Early] + (Survival * this[Role.RewardRate] / this[Role.GoalRate]),
        Payoff.Reward => this[Role.Early] + (this[Role.RewardRate] * (rule.To - cut)),
        _ => this[Role.RewardRate],
    };

    private WideDouble Survival => Has(Role.Survival) ? this[Role.Survival] : new WideDouble(1) - this[Role.Early];

    private WideDouble EndingRate => this[Role.GoalRate] + this[Role.StopRate];

    // Where nothing stops a path it is a product, and keeps its digits.
    private WideDouble ChanceOfMiss => Has(Role.StopRate)
        ? new WideDouble(1) - ChanceBy(rule.To)
        : Survival * WideDouble.Exp(double.IsFinite(rule.To) ? -(EndingRate * (rule.To - cut)).Value : -1e9);

    private WideDouble this[Role role] => IndexOf(role) is >= 0 and var index ? values[index] : default;

    public static Extrapolation Of(PathQuestion question, OperandPlan plan, RatioSums[] sums) =>
        new(question, plan, [.. sums.Select(each => each.Value)]);

    /// <summary>Whether a rule asks about one moment only.</summary>
    public static bool IsInstant(PathRule rule) => rule.Payoff == Payoff.RewardRate || rule.From == rule.To;

    /// <summary>By how many standard errors what is paid just before the cut differs from its long-run rate.</summary>
    public double Mismatch(RatioSums[] sums)
    {
        RatioSums early = sums[IndexOf(Role.Early)];
        RatioSums steady = sums[IndexOf(Has(Role.GoalRate) ? Role.GoalRate : Role.RewardRate)];
        (double share, double shareError) = IsInstant(rule) ? (1, 0) : early.LateShare;
        WideDouble expected = IsInstant(rule) ? steady.Value : steady.Value * (cut / 2);
        if (Has(Role.GoalRate))
        {
            // More were undecided during the second half than at its end.
            double endings = (EndingRate * (cut / 2)).Value;
            expected *= Survival * (endings > 0 ? Exponential.MinusOne(endings) / endings : 1);
        }

        if (expected.Mantissa == 0)
        {
            return 0;
        }

        // After a dangerous start the second half is a sliver of the early answer, which the ladder need not resolve.
        double whole = early.Value.Over(expected), found = whole * share;
        double error = Math.Sqrt(
            Math.Pow(Math.Max(1, found) * early.RelativeError, 2) + Math.Pow(steady.RelativeError, 2)
            + Math.Pow(whole * Math.Max(shareError, Tolerance / MostMismatch), 2));
        return Math.Max(0, Math.Abs(found - 1) - Tolerance) / (error + double.Epsilon);
    }

    /// <summary>The chance of the goal at times from the cut to the deadline, evenly in their logarithm.</summary>
    public IEnumerable<CurvePoint> Curve() => Enumerable.Range(1, CurvePoints)
        .Select(point => point == CurvePoints ? rule.To : cut * Math.Pow(rule.To / cut, (double)point / CurvePoints))
        .Select(time => new CurvePoint(time, ChanceBy(time).Log / Math.Log(10)));

    private WideDouble ChanceBy(double time)
    {
        WideDouble endings = double.IsFinite(time) ? EndingRate * (time - cut) : new WideDouble(double.MaxValue);
        WideDouble ends = endings.Value < 1e-17 ? endings : new(-Exponential.MinusOne(-endings.Value));
        return this[Role.Early] + (Survival * ends * this[Role.GoalRate] / EndingRate);
    }

    private int IndexOf(Role role) => Array.FindIndex(plan.Ratios, ratio => ratio.Role == role);

    private bool Has(Role role) => IndexOf(role) >= 0;
}
