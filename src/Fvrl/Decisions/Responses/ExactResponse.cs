using Fvrl.Models;
using Fvrl.Running;

namespace Fvrl.Decisions.Responses;

/// <summary>A response that a solver gives.</summary>
internal sealed class ExactResponse(
    Func<IReadOnlyDictionary<string, double>, ExactAnswer> solve, IReadOnlyList<ConstantRange> ranges, RunClock clock)
    : Response(ranges)
{
    protected override Reading Measure(double[] values, double error, Effort effort)
    {
        try
        {
            return clock.IsOver ? throw new RunStoppedException() : Reading.Of(values, solve(Named(values)));
        }
        catch (ModelException exception)
        {
            return new Reading(values, null) { Error = exception.Message };
        }
        catch (OperationCanceledException) when (clock.IsOver)
        {
            throw new RunStoppedException();
        }
    }
}
