using System.CommandLine;
using Fvrl.Cli.Commands.Solving;
using Fvrl.Cli.Families;
using Fvrl.Models;
using Fvrl.Running;

namespace Fvrl.Cli.Commands.Learning;

/// <summary><c>fvrl exact --optimum</c>, for the models whose policies are thresholds.</summary>
internal sealed class OptimumVariant : IExactVariant
{
    public static readonly Option<bool> Option = BestConstants.Optimum;

    public IEnumerable<Symbol> Symbols => [Option];

    public Result? Solve(ModelFile file, Invocation call)
    {
        if (!call.IsGiven(Option) || file is not (QueueFile or LinksFile or NetworkFile { HasRewards: false }))
        {
            return null;
        }

        _ = call.Get(Option);
        if (call.Get(Measure.Option, "cost") != "cost")
        {
            throw new InputException(
                "--optimum minimises the cost. To minimise the blocking, set every rejection_cost to 1.");
        }

        call.RefuseUnread(Option.Name);
        var result = new Result(file.Title);
        if (ThresholdProblem.Of(file, Option.Name).Optimum() is not { } best)
        {
            result.Status = RunStatus.Unreliable;
            result.Warnings.Add($"There is no best capacity up to {Limits.Capacity:N0}: the cost falls without end as "
                + "the capacity rises. A queue has one only if its rejection cost grows with a base above both 1 and 1 "
                + "/ load.");
            return result.Set("thresholds", null)
                .Set("exact", null)
                .Set("log10", null)
                .Say("thresholds", "none is best");
        }

        if (!best.IsProven)
        {
            result.Status = RunStatus.Budget;
            result.Warnings.Add("There are too many combinations to try them all. These thresholds are the best that a "
                + "local search found; their cost is exact, but others may cost less.");
        }

        return result.Set("thresholds", best.Thresholds)
            .Say("thresholds", string.Join(", ", best.Thresholds))
            .SetExact("cost", Figure.FromLn(best.CostLn));
    }
}
