using System.CommandLine;
using Fvrl.Learning;
using Fvrl.Models;
using Fvrl.Running;

namespace Fvrl.Cli.Commands.Learning;

/// <summary>The default learner of thresholds.</summary>
internal sealed class LadderMethod : ILearnMethod
{
    public const string Name = "ladder";

    public static readonly Option<double?> Tolerance = Options.Share(
        "--tolerance",
        "Stop when no more than this share of the cost can be gained. [default: 0.01 for ladder]",
        Bounds.Between(1e-6, 0.5));

    private static readonly Option<long?> HighestThreshold = Options.Integer(
        "--highest-threshold",
        "For ladder: the highest threshold to try. [default: all that fit; for a queue, from its cost]",
        0,
        Limits.Capacity);

    public string[] Names => [Name];

    public string Summary => "ladder needs no tuning, and stops by itself";

    public IEnumerable<Symbol> Symbols => [Tolerance, HighestThreshold];

    public Result Learn(string name, ModelFile file, Invocation call)
    {
        var problem = ThresholdProblem.Of(file, $"--method {name}");
        var options = new LearnerOptions
        {
            Tolerance = call.Get(Tolerance, new LearnerOptions().Tolerance),
            HighestThreshold = (int?)call.Get(HighestThreshold),
            Steps = LearningFields.Progress(call, "cost", steps: null),
        };
        RunSettings settings = LearnCommand.ReadSettings(call);
        call.RefuseUnread($"--method {name}");
        return problem.Describe(file, problem.Learn(options, settings), settings);
    }
}
