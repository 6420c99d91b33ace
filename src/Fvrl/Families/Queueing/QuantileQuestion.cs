using Fvrl.Models;
using Fvrl.Running;
using Fvrl.Statistics;

namespace Fvrl.Families.Queueing;

/// <summary>
/// The time that a given share of the jobs outlasts. The run estimates the share that outlasts a somewhat shorter time,
/// and the tail from there on. The interval is Woodruff's: the times at which the two ends of the tail's interval fall
/// to the share.
/// </summary>
/// <param name="share">The share of the jobs that take longer than the quantile.</param>
/// <param name="from">The shorter time.</param>
/// <param name="unit">The scale of the times beyond it.</param>
internal sealed class QuantileQuestion(double share, double from, double unit) : Question
{
    /// <summary>A run samples the tail well down to so many times below its first point.</summary>
    public const double Depth = 100;

    // The grid's cells begin at 0.1% of the unit and grow by a tenth each, to 20 units in all.
    private const double FirstCell = 1e-3, Growth = 1.1;
    private const int Points = 80;

    private const string Missed =
        "The quantile lies outside the stretch of the tail that the run sampled. Ask with --longer-than for the share "
        + "beyond some times, or give the run a larger budget.";

    public override double[] Grid { get; } = [.. Enumerable.Range(0, Points)
        .Select(point => from + (unit * FirstCell * (Math.Pow(Growth, point) - 1) / (Growth - 1)))];

    /// <summary>Whether the tail may fall by a jump, so that nothing is known of it between two points.</summary>
    public bool MayJump { get; init; }

    /// <summary>A time that a run of its own has shown to be beyond the quantile, if there is one.</summary>
    public double? Beyond { get; init; }

    public override bool IsPrecise(TailPoint[] tail, double errors, double precision) =>
        Read(tail, errors) is not var (low, value, high) || high - low <= 2 * precision * value;

    public override Estimate Answer(Estimate ratio)
    {
        Estimate bare =
            ratio with { Spread = [], Convergence = [], Value = null, Log10 = null, Low = null, High = null };
        bare = bare with { StandardError = null, RelativeError = null, RelativeHalfWidth = null };
        if (ratio.Value is null || ratio.Tail.Length == 0)
        {
            return ratio.Status == RunStatus.Ok && ratio.Value is not null ? Unreliable(bare) : bare;
        }

        if (Read(ratio.Tail, ratio.ErrorsInHalfWidth) is not var (low, value, high))
        {
            return ratio.Status == RunStatus.Ok ? Unreliable(bare) : bare;
        }

        double halfWidth = (high - low) / 2, error = halfWidth / ratio.ErrorsInHalfWidth;
        return bare with
        {
            Value = value,
            Log10 = value > 0 ? Math.Log10(value) : null,
            Low = low,
            High = high,
            StandardError = error,
            RelativeError = value > 0 ? error / value : null,
            RelativeHalfWidth = value > 0 ? halfWidth / value : null,
        };
    }

    private static Estimate Unreliable(Estimate estimate) =>
        estimate with { Status = RunStatus.Unreliable, Warnings = [Missed, .. estimate.Warnings] };

    private (double Low, double Value, double High)? Read(TailPoint[] tail, double errors)
    {
        double? Crossing(int side)
        {
            double At(int point) => tail[point].Share + (side * errors * tail[point].Error);
            int next = Enumerable.Range(0, tail.Length).FirstOrDefault(point => At(point) <= share, -1);
            if (next <= 0)
            {
                return next == 0 && from == 0 ? 0 : null;
            }

            double part = MayJump && side != 0 ? (side + 1) / 2
                : At(next) > 0 ? Math.Log(At(next - 1) / share) / Math.Log(At(next - 1) / At(next))
                : 0.5;
            return double.Lerp(Grid[next - 1], Grid[next], part);
        }

        double? high = tail[0].Share <= Depth * share ? Crossing(1) : Beyond;
        return (Crossing(-1), Crossing(0), high) is ({ } low, { } value, { } end) && value <= end
            ? (low, value, end)
            : null;
    }
}
