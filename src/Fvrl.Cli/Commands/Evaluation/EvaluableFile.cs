using Fvrl.Evaluation;
using Fvrl.Running;

namespace Fvrl.Cli.Commands.Evaluation;

/// <summary>A model file that <c>fvrl evaluate</c> takes.</summary>
internal abstract class EvaluableFile : ModelFile
{
    protected static Bounds BelowOne => new(value => value is >= 0 and < 1, "at least 0 and below 1");

    /// <summary>
    /// Evaluates it, and returns the result with the estimate and whatever else the model has to show.
    /// </summary>
    public abstract (ValueEstimate Found, Result Result) Evaluate(EvaluationOptions options, RunSettings settings);
}
