using Fvrl.Running;
using Fvrl.Statistics;

namespace Fvrl.Models;

/// <summary>
/// What is asked of the paths. Every estimator finds one thing, a long-run reward divided by a long-run time, so a
/// question says how to bring its answer into that form, and how to read the answer off the ratio. Immutable.
/// </summary>
internal abstract class Question
{
    /// <summary>The total reward divided by the total time.</summary>
    public static Question LongRun { get; } = new LongRunQuestion();

    /// <summary>One minus that, for a probability near 1, so that the precision applies to its small side.</summary>
    public static Question Complement { get; } = new ComplementQuestion();

    /// <summary>
    /// If it needs more than the ratio: the rising marks beyond each of which the ratio is also wanted.
    /// </summary>
    public virtual double[] Grid => [];

    /// <summary>
    /// Whether the tail on that grid gives the answer to a precision, within so many standard errors.
    /// </summary>
    public virtual bool IsPrecise(TailPoint[] tail, double errors, double precision) => true;

    /// <summary>The process whose long-run ratio gives the answer. It may end a path, and begin another.</summary>
    public virtual Dynamics Pose(Dynamics dynamics) => dynamics;

    /// <summary>The answer, from an estimate of that ratio.</summary>
    public virtual Estimate Answer(Estimate ratio) => ratio;

    private sealed class LongRunQuestion : Question;

    private sealed class ComplementQuestion : Question
    {
        public override Estimate Answer(Estimate ratio) => ratio with
        {
            Complement = ratio,
            Value = 1 - ratio.Value,
            Log10 = ratio.Value is < 1 and { } small ? Math.Log10(1 - small) : null,
            Low = ratio.High is { } high ? Math.Max(0, 1 - high) : null,
            High = 1 - ratio.Low,
            RelativeError = ratio.Value < 1 ? ratio.StandardError / (1 - ratio.Value) : null,
            RelativeHalfWidth = ratio.Value < 1 ? ratio.RelativeHalfWidth * ratio.Value / (1 - ratio.Value) : null,
            Spread = [],
            Convergence = [],
        };
    }
}
