using System.CommandLine;
using Fvrl.Learning;
using Fvrl.Running;

namespace Fvrl.Cli.Commands.Learning.SinglePath;

/// <summary>The learners of Marbach and Tsitsiklis, on a call-admission problem.</summary>
internal sealed class SinglePathMethods : ILearnMethod
{
    private static readonly Dictionary<string, SinglePathMethod> Methods = new()
    {
        ["forgetting"] = SinglePathMethod.Forgetting,
        ["every-step"] = SinglePathMethod.EveryStep,
        ["regenerative"] = SinglePathMethod.Regenerative,
    };

    private static readonly Option<double?> Forgetting = Options.Number(
        "--forgetting",
        "ALPHA",
        "For forgetting: the share of the trace kept at each step. [default: from the holding times]",
        Bounds.Probability);

    private static readonly Option<string?> Reset = Options.Choice(
        "--reset",
        "For call admission: where the trace is cleared. [default: auto, the commonest state, or nowhere with "
        + "forgetting]",
        "auto",
        "empty");

    private static readonly Option<long?> DecaySteps =
        Options.Integer(
            "--decay-steps", "For call admission: after k transitions, divide --step-size by 1 + k / N.", 1);

    private static readonly Option<long?> BlockLength = Options.Integer(
        "--block-length",
        "For call admission: the transitions in each entry of the path. [default: growing from 16384]",
        1000,
        1L << 50);

    public string[] Names => [.. Methods.Keys];

    public string Summary => "forgetting, every-step and regenerative follow one path, for a loss network with rewards";

    public IEnumerable<Symbol> Symbols =>
        [
            PaperMethod.Theta,
            PaperMethod.Steps,
            PaperMethod.StepSize,
            LadderMethod.Tolerance,
            Forgetting,
            Reset,
            DecaySteps,
            BlockLength,
        ];

    public string? DefaultFor(ModelFile file) => CallProblem.IsOne(file) ? "forgetting" : null;

    public Result Learn(string name, ModelFile file, Invocation call)
    {
        var problem = CallProblem.Of(file, $"--method {name}");
        double[] theta = problem.ReadTheta(call);
        SinglePathOptions usual = problem.Link.OptionsFor(problem.Policy);
        long? transitions = call.Get(PaperMethod.Steps);
        SinglePathOptions options = usual with
        {
            Method = Methods[name],
            Forgetting = Methods[name] == SinglePathMethod.Forgetting ? call.Get(Forgetting, usual.Forgetting) : 1,
            Transitions = transitions,
            Tolerance = transitions is null ? call.Get(LadderMethod.Tolerance, usual.Tolerance) : usual.Tolerance,
            StepSize = call.Get(PaperMethod.StepSize),
            DecayTransitions = call.Get(DecaySteps),
            BlockLength = call.Get(BlockLength),
            Steps = LearningFields.Progress(call, "revenue", steps: null),
        };
        if (options is { DecayTransitions: not null, StepSize: null })
        {
            throw new InputException("--decay-steps needs a --step-size to divide.");
        }

        // An empty link with a call asking is worth more than one without, so a reset in both would bias the gradient.
        Predicate<CallState>? isReset =
            call.Get(Reset, "auto") == "empty" ? state => state is { Occupied: 0, Asking: < 0 } : null;
        RunSettings settings = LearnCommand.ReadSettings(call);
        call.RefuseUnread($"--method {name}" + (transitions is null ? "" : " with --steps"));

        LearningResult learned =
            SinglePathLearner.Learn(problem.Link, problem.Policy, theta, options, settings, isReset);
        Figure? exact = problem.CheapRevenue(learned.Theta) is { } revenue ? Figure.Of(revenue) : null;
        return new Result(file.Title)
            .SetLearning("revenue", learned, settings.Confidence, exact)
            .Set("objective", "revenue");
    }
}
