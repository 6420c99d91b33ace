using System.CommandLine;
using Fvrl.Cli.Families;
using Fvrl.Cli.Rows;
using Fvrl.Cli.Shell;

namespace Fvrl.Cli.Commands.Solving;

/// <summary>Another thing that <c>fvrl exact</c> can solve. Implementing it is enough to add it.</summary>
internal interface IExactVariant
{
    /// <summary>Its own options. Two variants that share an option list the same instance.</summary>
    IEnumerable<Symbol> Symbols { get; }

    /// <summary>
    /// The answer, or null if the options or the model are not this variant's; it must then read no option.
    /// </summary>
    Result? Solve(ModelFile file, Invocation call);
}

internal sealed class ExactCommand : SweptCommand
{
    public override string Name => "exact";

    public override string Description => "Give the analytic answer, where there is one.";

    public override string[] Examples =>
        ["fvrl exact queue.toml --set capacity=2000", "fvrl exact loss-network.toml --measure cost"];

    public override IEnumerable<Symbol> Symbols =>
    [
        .. ModelInput.AnyFormat,
        .. Measure.Symbols,
        .. Parts<IExactVariant>.All.SelectMany(variant => variant.Symbols),
        VariedModel.Option,
        VariedModel.Maximise,
        RunOptions.MaxTime,
    ];

    protected override string[] AnswerFields => ["exact", "log10"];

    public override Result Compute(Invocation call) =>
        call.IsGiven(VariedModel.Option) ? BestConstants.Solve(call) : base.Compute(call);

    protected override Result ComputeRow(Invocation call)
    {
        ModelFile file = ModelInput.Load(call);
        call.Progress.Begin("solving");
        foreach (IExactVariant variant in Parts<IExactVariant>.All)
        {
            if (variant.Solve(file, call) is { } answer)
            {
                return answer;
            }
        }

        Estimand estimand = file.As<IEstimable>(call).Ask(call);
        file.RefuseUnread(call);
        Result result = new Result(file.Title).SetExact(estimand.Quantity, estimand.Exact());
        estimand.Annotate?.Invoke(result);
        estimand.AnnotateExact?.Invoke(result);
        TailCurve.Add(call, estimand, result, settings: null);
        return result;
    }
}
