using System.CommandLine;
using Fvrl.Cli.Rows;
using Fvrl.Decisions;
using Fvrl.Learning;
using Fvrl.Running;

namespace Fvrl.Cli.Commands.Solving;

/// <summary><c>fvrl exact --optimum --vary</c>: any model's best constants, by solving it at every point.</summary>
internal static class BestConstants
{
    /// <summary>The variants for thresholds and for other policies share this option.</summary>
    public static readonly Option<bool> Optimum =
        Options.Flag("--optimum", "Give the best thresholds, or the best values of the keys that --vary names.");

    public static Result Solve(Invocation call)
    {
        if (!call.Get(Optimum))
        {
            throw new InputException(
                "--vary goes with --optimum here. For the answer at each point, give --set a range.");
        }

        var varied = new VariedModel(call, seeksCost: true);
        var options = new OptimiserOptions { Maximises = call.Get(VariedModel.Maximise) };
        varied.Sample.RefuseUnread(call);
        double whole =
            varied.Ranges.Aggregate(1.0, (count, range) => count * (range.IsWhole ? range.High - range.Low + 1 : 1));
        long solved = 0;
        ExactAnswer SolveAt(IReadOnlyDictionary<string, double> point)
        {
            call.Progress.Show(varied.Ranges.All(range => range.IsWhole) ? solved / whole : 0, $"point {++solved:N0}");
            return varied.Solve(point);
        }

        var settings = new RunSettings { MaxTime = call.Deadline.Left, Cancellation = call.Cancellation };
        LearningResult found = Optimiser.Solve(SolveAt, varied.Ranges, options, settings);
        varied.RefuseIfUnsolved();
        Result result = new Result(varied.Title(found.Best)) { Status = found.Status };
        result.Warnings.AddRange(found.Warnings);
        if (found.Cost is null || Figure.Of(found.Cost) is not { } exact)
        {
            return result.Say("best", "not known").Set("best", null).Set("exact", null).Set("log10", null);
        }

        return result.Say(found.Status == RunStatus.Ok ? "best" : "best found", varied.Label(found.Best))
            .Set("best", varied.ToJson(found.Best))
            .SetExact(varied.Question.Quantity, exact)
            .Set("points", solved)
            .Say("points", $"{solved:N0} solved");
    }
}
