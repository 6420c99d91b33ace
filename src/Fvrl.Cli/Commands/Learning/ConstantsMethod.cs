using System.Text.Json.Nodes;
using Fvrl.Cli.Rows;
using Fvrl.Decisions;
using Fvrl.Learning;
using Fvrl.Models;
using Fvrl.Running;

namespace Fvrl.Cli.Commands.Learning;

/// <summary><c>fvrl learn --vary</c>: the default learner, on any model's constants.</summary>
internal static class ConstantsMethod
{
    public static Result Learn(Invocation call)
    {
        var varied = new VariedModel(call, seeksCost: true);
        Func<IReadOnlyDictionary<string, double>, Model> model = varied.Simulation();
        var options = new OptimiserOptions
        {
            Maximises = call.Get(VariedModel.Maximise),
            Tolerance = call.Get(LadderMethod.Tolerance, new OptimiserOptions().Tolerance),
        };
        RunSettings settings = LearnCommand.ReadSettings(call);
        call.RefuseUnread(VariedModel.Option.Name);

        LearningResult learned = Optimiser.Learn(model, varied.Ranges, options, settings);
        string[] keys = [.. varied.Ranges.Select(range => range.Name)];
        Result result = new Result(varied.Title(learned.Best))
            .Say(learned.Status == RunStatus.Ok ? "best" : "stopped at", varied.Label(learned.Best))
            .Set("best", varied.ToJson(learned.Best))
            .SetLearning(varied.Question.Quantity, learned, settings.Confidence, CheapExact(varied, learned), keys);
        foreach ((JsonNode? entry, LearningStep step) in result.Fields["path"]!.AsArray().Zip(learned.Path))
        {
            entry!["point"] = varied.ToJson(keys.Zip(step.Theta).ToDictionary());
        }

        return result.Set("quantity", varied.Question.Quantity);
    }

    private static Figure? CheapExact(VariedModel varied, LearningResult learned) =>
        learned.Cost is null ? null : varied.At(learned.Best, estimand => estimand.CheapExact());
}
