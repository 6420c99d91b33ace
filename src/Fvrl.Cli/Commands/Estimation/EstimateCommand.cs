using System.CommandLine;
using Fvrl.Cli.Families;
using Fvrl.Cli.Rows;
using Fvrl.Cli.Shell;
using Fvrl.Estimation;
using Fvrl.Models;
using Fvrl.Running;

namespace Fvrl.Cli.Commands.Estimation;

internal sealed class EstimateCommand : SweptCommand
{
    private static readonly Option<string?> Method = Options.Choice(
        "--method",
        "ladder needs no tuning; fv is the published Fleming-Viot estimator; mc is plain simulation. [default: ladder]",
        "ladder",
        "fv",
        "mc");

    private static readonly Option<long?> WarmUp =
        Options.Integer("--warm-up", "For mc: the steps before anything counts. [default: found by a pilot]", 0);

    public override string Name => "estimate";

    public override string Description => "Estimate a probability, a cost or a mean time, with its interval.";

    public override string[] Examples =>
    [
        "fvrl estimate queue.toml --set capacity=100 --precision 2%",
        "fvrl estimate loss-network.toml --measure cost --out result.json",
        "fvrl estimate queue.toml --set capacity=20 --method fv --absorption 12",
    ];

    public override IEnumerable<Symbol> Symbols =>
        [.. ModelInput.AnyFormat, .. Measure.Symbols, Method, .. RunOptions.All, .. FlemingViotInput.All, WarmUp];

    protected override Result ComputeRow(Invocation call)
    {
        ModelFile file = ModelInput.Load(call);
        Estimand estimand = file.As<IEstimable>(call).Ask(call);
        string method = call.Get(Method, "ladder");
        if (method == "fv" && call.IsGiven(Measure.Quantile))
        {
            throw new InputException("--quantile needs --method ladder or mc. With fv, ask with --longer-than.");
        }

        FlemingViotOptions? published = method == "fv" ? FlemingViotInput.Read(call, file) : null;
        MonteCarloOptions? plain = method == "mc" ? new MonteCarloOptions { WarmUp = call.Get(WarmUp) } : null;
        RunSettings settings = RunOptions.Read(call);
        Model model = estimand.HasReadLevel || method != "ladder"
            ? estimand.Model()
            : LevelInput.Apply(call, estimand.Model());
        call.RefuseUnread($"--method {method} on this model ({file.Title})");

        Estimate estimate = published is not null ? FlemingViotInput.Estimate(model, published, settings)
            : plain is not null ? MonteCarlo.Estimate(model, plain, settings)
            : Ladder.EstimateNear(model, call.Row?.Neighbour, settings);
        call.Row?.Estimate = estimate;

        Result result = new Result(file.Title)
            .SetEstimate(estimand.Quantity, estimate, settings.Confidence, estimand.CheapExact())
            .Say("method", estimate.Rungs.Count > 0 ? $"{method}, {estimate.Rungs.Count} rungs" : method);
        if (estimate.Training is { } training)
        {
            result.Say("training", $"{training.Rounds.Count} rounds; the learned level "
                + (training.IsUsed ? "leads" : "was no better, and is not used"));
        }

        estimand.Annotate?.Invoke(result);
        estimand.AnnotateEstimate?.Invoke(result, estimate);
        TailCurve.Add(call, estimand, result, settings);
        return result;
    }
}
