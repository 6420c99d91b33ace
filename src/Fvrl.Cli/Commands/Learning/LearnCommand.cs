using System.CommandLine;
using Fvrl.Cli.Rows;
using Fvrl.Cli.Saving;
using Fvrl.Cli.Shell;
using Fvrl.Running;

namespace Fvrl.Cli.Commands.Learning;

/// <summary>Some values of <c>fvrl learn --method</c>. Implementing it is enough to add them.</summary>
internal interface ILearnMethod
{
    string[] Names { get; }

    /// <summary>What they are, for the help of --method: "name does this".</summary>
    string Summary { get; }

    /// <summary>Its own options. Two methods that share an option list the same instance.</summary>
    IEnumerable<Symbol> Symbols { get; }

    /// <summary>
    /// The method for this model when none is named, if it is one of these. No two may claim one model.
    /// </summary>
    string? DefaultFor(ModelFile file) => null;

    /// <summary>Runs a method, or throws an <see cref="InputException"/> if it does not take the model.</summary>
    Result Learn(string name, ModelFile file, Invocation call);
}

internal sealed class LearnCommand : ResultCommand
{
    private static readonly Option<string?> Method = Options.Choice(
        "--method",
        string.Join("; ", Parts<ILearnMethod>.All.Select(method => method.Summary))
        + ". [default: the best for the model]",
        [.. Parts<ILearnMethod>.All.SelectMany(method => method.Names)]);

    public override string Name => "learn";

    public override string Description =>
        "Learn the admission thresholds, or with --vary any model's constants, with the least long-run cost.";

    public override string[] Examples =>
    [
        "fvrl learn queue.toml",
        "fvrl learn queue.toml --vary capacity=5:40 --vary service_rate=0.8:1.2",
        "fvrl learn three-classes.toml --out path.csv",
        "fvrl learn queue.toml --set capacity=30 --method fv --clip 1",
    ];

    public override IEnumerable<Symbol> Symbols =>
    [
        .. VariedModel.Symbols,
        VariedModel.Maximise,
        Method,
        .. RunOptions.All.Where(symbol => symbol != ShardInput.Option),
        .. Parts<ILearnMethod>.All.SelectMany(method => method.Symbols).Distinct(),
    ];

    protected override string[] AnswerFields => ["best", "thresholds", "theta", "cost"];

    /// <summary>
    /// The run's settings, with its checkpoint. Steps follow one another, so they cannot be shared out.
    /// </summary>
    public static RunSettings ReadSettings(Invocation call) => call.Persistence.Attach(RunOptions.Read(call));

    public override Result Compute(Invocation call)
    {
        if (call.IsGiven(VariedModel.Option))
        {
            return call.Get(Method, LadderMethod.Name) == LadderMethod.Name
                ? ConstantsMethod.Learn(call)
                : throw new InputException($"--vary takes only --method {LadderMethod.Name}. Leave out --method.");
        }

        ModelFile file = ModelInput.Load(call);
        string usual = Parts<ILearnMethod>.All.Select(method => method.DefaultFor(file))
            .FirstOrDefault(name => name is not null)
            ?? (file.Commands.Contains(Name) ? LadderMethod.Name : throw file.Unfit(call));
        string chosen = call.Get(Method, usual);
        return Parts<ILearnMethod>.All.First(method => method.Names.Contains(chosen))
            .Learn(chosen, file, call)
            .Say("method", chosen);
    }
}
