using System.CommandLine;
using System.Text.Json;
using System.Text.Json.Nodes;
using Fvrl.Cli.Families;
using Fvrl.Cli.Saving;
using Fvrl.Models;

namespace Fvrl.Cli.Python;

/// <summary>A simulator in Python, or in any program that speaks the workers' protocol, under some constants.</summary>
internal sealed class PythonFile(WorkerModel model, WorkerSimulator simulator) : ModelFile, IEstimable
{
    public override string Title =>
        $"{Path.GetFileName(model.Place.Source)}: simulator with {simulator.Width} "
        + $"number{(simulator.Width == 1 ? "" : "s")} in its state";

    public override string[] Commands => ["estimate", "size", "learn --vary"];

    public Estimand Ask(Invocation call)
    {
        if (call.Command.Name == "exact")
        {
            throw Unfit(call);
        }

        if (!call.IsGiven(Measure.Option) && !call.IsGiven(FirstGoal.Within))
        {
            return new Estimand(
                "reward",
                () => Model.From(simulator),
                () => throw new InputException("There is no exact answer for a simulator."));
        }

        string? fault = !FirstGoal.IsAsked(call, FirstGoal.Own)
            ? $"A simulator takes only --measure {FirstGoal.Own}. Leave it out for the long-run reward."
            : !model.Declaration.Goal ? $"--measure {FirstGoal.Own} needs a function goal(state) in the model."
            : simulator.Start[^1] != 0 ? "The start is already a goal state, so the time to the goal is 0."
            : null;
        return fault is null
            ? FirstGoal.Ask(call, "goal", () => Goal.FirstReward(Model.From(simulator with { EarnsAtGoal = true })))
            : throw new InputException(model.Place, fault);
    }

    private sealed class Reader : IModelFormat
    {
        public string[] Extensions => [Launcher.PythonExtension, Launcher.ProgramExtension];

        public IEnumerable<Symbol> Symbols => [WorkerModel.StepTimeout];

        public ModelBuilder Open(SourceText source, Invocation call)
        {
            var model = new WorkerModel(source, call);
            return overrides =>
            {
                SortedDictionary<string, string> constants = model.Declaration.Resolve(overrides, model.Place);
                return new PythonFile(model, new WorkerSimulator(model, JsonSerializer.Serialize(constants)))
                {
                    Description = Describe(source, model.Declaration, constants),
                };
            };
        }

        private static JsonObject Describe(
            SourceText source, Declaration declared, SortedDictionary<string, string> constants)
        {
            var description = new JsonObject
            {
                ["kind"] = source.HasExtension(Launcher.PythonExtension) ? "python" : "worker",
                ["file"] = Path.GetFileName(source.Path),
                ["sha256"] = SavedRun.Digest(source.Text.TrimEnd()),
                ["constants"] = new JsonObject(constants.Select(
                    each => KeyValuePair.Create(each.Key, declared.Constants[each.Key].ToJson(each.Value)))),
            };
            if (declared.ImportsSha256 is { } imports)
            {
                description["imports_sha256"] = imports;
            }

            return description;
        }
    }
}
