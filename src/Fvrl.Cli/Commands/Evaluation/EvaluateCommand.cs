using System.CommandLine;
using Fvrl.Cli.Rows;
using Fvrl.Cli.Shell;
using Fvrl.Evaluation;
using Fvrl.Running;

namespace Fvrl.Cli.Commands.Evaluation;

internal sealed class EvaluateCommand : SweptCommand
{
    private static readonly Dictionary<string, EvaluationMethod> Methods = new()
    {
        ["reasa"] = EvaluationMethod.Reasa,
        ["td"] = EvaluationMethod.TemporalDifference,
        ["asa"] = EvaluationMethod.Asa,
    };

    private static readonly Option<string?> Method = Options.Choice(
        "--method",
        "reasa learns how often to draw the rare step; td draws it at its true rate; asa tilts every transition of a "
        + "chain. [default: reasa, or asa for a chain with a probability below 1e-3]",
        [.. Methods.Keys]);

    private static readonly Option<long?> Steps =
        Options.Integer("--steps", "The transitions of the single path that learns first. [default: 20000]", 1);

    private static readonly Option<double?> Lambda =
        Options.Number(
            "--lambda", "LAMBDA", "The decay of that path's eligibility trace. [default: 0]", Bounds.Probability);

    private static readonly Option<double?> StepSize =
        Options.Number("--step-size", "ALPHA", "That path's step size. [default: a falling schedule]", Bounds.Positive);

    private static readonly Option<long?> HalvingSteps =
        Options.Integer("--halving-steps", "Halve --step-size after N transitions, again after 2N more, and so on.", 1);

    private static readonly Option<long?> EpisodeLength = Options.Integer(
        "--episode-length",
        "That path returns to the start after N transitions. [default: 100 + 10 / (1 - discount)]",
        1);

    private static readonly Option<double?> Clamp = Options.Number(
        "--clamp",
        "DELTA",
        "The learned rate of rare steps stays this far from 0 and 1. [default: 0.05]",
        new Bounds(clamp => clamp is > 0 and <= 0.5, "above 0 and at most 0.5"));

    private static readonly Option<bool> TrajectoryWeight =
        Options.Flag(
            "--trajectory-weight", "With features: weigh each update by its whole episode's likelihood ratio.");

    public override string Name => "evaluate";

    public override string Description =>
        "Estimate a policy's discounted value under rare failures, with its interval.";

    public override string[] Examples =>
    [
        "fvrl evaluate rare-event-chain.toml --precision 1%",
        "fvrl evaluate random-chain.toml --method td --lambda 0.7",
        "fvrl evaluate network-planning.toml --out result.json",
    ];

    public override IEnumerable<Symbol> Symbols =>
        [
            .. ModelInput.Toml,
            Method,
            .. RunOptions.All,
            Steps,
            Lambda,
            StepSize,
            HalvingSteps,
            EpisodeLength,
            Clamp,
            TrajectoryWeight,
        ];

    protected override Result ComputeRow(Invocation call)
    {
        EvaluableFile file = ModelInput.Load(call).As<EvaluableFile>(call);
        var options = new EvaluationOptions
        {
            Method = call.Get(Method) is { } name ? Methods[name] : null,
            Steps = call.Get(Steps),
            TraceDecay = call.Get(Lambda, 0),
            StepSize = call.Get(StepSize),
            HalvingSteps = call.Get(HalvingSteps),
            EpisodeLength = call.Get(EpisodeLength),
            Clamp = call.Get(Clamp, new EvaluationOptions().Clamp),
            UsesTrajectoryWeight = file is PlanningFile && call.Get(TrajectoryWeight),
        };
        if (options is { HalvingSteps: not null, StepSize: null })
        {
            throw new InputException("--halving-steps needs a --step-size to halve.");
        }

        RunSettings settings = RunOptions.Read(call);
        file.RefuseUnread(call);

        (ValueEstimate found, Result result) = file.Evaluate(options, settings);
        var curve = new Table("steps", "value", "rate");
        foreach (ValuePoint point in found.Curve)
        {
            curve.Add(point.Steps, point.Value, point.Rate);
        }

        string method = Methods.First(pair => pair.Value == found.Method).Key;
        return result.Set("method", method)
            .Set("bias_allowance", found.BiasAllowance)
            .Set("curve", curve.ToJson())
            .Say("method", method);
    }
}
