using System.CommandLine;
using Fvrl.Cli.Reports;
using Fvrl.Cli.Rows;
using Fvrl.Cli.Saving;
using Fvrl.Cli.Shell;
using Fvrl.Decisions;
using Fvrl.Models;
using Fvrl.Running;

namespace Fvrl.Cli.Commands.Sizing;

internal sealed class SizeCommand : ResultCommand
{
    private static readonly Option<double?> AtMost = Target("--at-most", "The answer may not be above X.");

    private static readonly Option<double?> AtLeast = Target("--at-least", "The answer may not be below X.");

    private static readonly Option<string?> Method = Options.Choice(
        "--method",
        "ladder simulates every point, and exact solves every point. [default: auto, which solves where that is quick]",
        "auto",
        "ladder",
        "exact");

    public override string Name => "size";

    public override string Description => "Find the value of a key at which the answer just meets a target.";

    public override string[] Examples =>
    [
        "fvrl size queue.toml --vary capacity=1:200 --at-most 1e-12",
        "fvrl size queue.toml --vary arrival_rate=0.1:1 --at-most 1e-9 --method ladder",
    ];

    public override IEnumerable<Symbol> Symbols =>
    [
        .. VariedModel.Symbols,
        AtMost,
        AtLeast,
        Method,
        .. RunOptions.All.Where(symbol => symbol != ShardInput.Option && symbol != RunOptions.Replications),
    ];

    protected override string[] AnswerFields => ["best", .. base.AnswerFields];

    public override Result Compute(Invocation call)
    {
        SizeTarget target = (call.Get(AtMost), call.Get(AtLeast)) switch
        {
            ({ } most, null) => SizeTarget.AtMost(most),
            (null, { } least) => SizeTarget.AtLeast(least),
            _ => throw new InputException("Give one target: --at-most X or --at-least X."),
        };
        VariedModel varied = call.IsGiven(VariedModel.Option)
            ? new VariedModel(call, seeksCost: false)
            : throw new InputException("Say which key to size, as in --vary servers=1:50.");
        if (varied.Ranges is not [var range])
        {
            throw new InputException("'fvrl size' varies one key. To choose several at once, use 'fvrl learn --vary'.");
        }

        string method = call.Get(Method, "auto");
        Func<IReadOnlyDictionary<string, double>, Model> model = varied.Simulation();
        RunSettings settings = call.Persistence.Attach(RunOptions.Read(call));
        varied.Sample.RefuseUnread(call);
        ExactAnswer? Solve(IReadOnlyDictionary<string, double> point) =>
            method == "exact" ? varied.Solve(point) : varied.SolveIfQuick(point);
        SizingResult found = Sizer.Size(model, range, target, settings, method == "ladder" ? null : Solve);
        varied.RefuseIfUnsolved();
        return Describe(varied, target, found, settings.Confidence);
    }

    private static Option<double?> Target(string name, string description) => Options.Parsed<double?>(
        name, "X", description, text => Bounds.Any.Check(Numerals.Share(text)));

    private static bool IsExact(Estimate estimate) => estimate is { Replications: 0, StandardError: 0 };

    private static Result SetAnswer(Result result, string quantity, Estimate answer, double confidence, Figure? exact)
    {
        result.Status = answer.Status;
        return !IsExact(answer) ? result.SetEstimate(quantity, answer, confidence, exact)
            : Figure.Of(answer) is { } solved ? result.SetExact(quantity, solved)
            : result.Set("exact", null);
    }

    private Result Describe(VariedModel varied, SizeTarget target, SizingResult found, double confidence)
    {
        (string key, string quantity) = (varied.Ranges[0].Name, varied.Question.Quantity);
        var table = new RowTable([key], [.. found.Rows.Select(row => new ResultRow(
            varied.Overrides(row.Point),
            null,
            ResultRow.Conclude(
                row.Estimate is null ? null : SetAnswer(new Result(""), quantity, row.Estimate, confidence, null),
                row.Outcome,
                "estimate")))]);
        Dictionary<string, double>? best = found.Best is { } value ? new() { [key] = value } : null;
        Result result =
            new DrawnResult(varied.Title(best), page => RowsDrawing.Draw(table, page, target.Bound, found.Best))
            .Say("target", $"{quantity} {(target.IsUpper ? "at most" : "at least")} {Plain.Number(target.Bound, 15)}")
            .Say(found.Status == RunStatus.Ok ? "best" : "best found", best is null ? "none" : varied.Label(best))
            .Set("best", best is null ? null : varied.ToJson(best));
        if ((best, found.Answer) is ({ } point, { } answer))
        {
            varied.At(point, estimand => Annotate(result, estimand, answer, confidence));
        }
        else
        {
            Array.ForEach(AnswerFields, name => result.Set(name, null));
        }

        (result.Status, result.Events) = (found.Status, found.Events);
        result.Warnings.Clear();
        result.Warnings.AddRange(found.Warnings);
        return table.AddTo(result);
    }

    private static Result Annotate(Result result, Estimand estimand, Estimate answer, double confidence)
    {
        bool isExact = IsExact(answer);
        SetAnswer(result, estimand.Quantity, answer, confidence, isExact ? null : estimand.CheapExact())
            .Say("method", isExact ? "exact" : "ladder");
        estimand.Annotate?.Invoke(result);
        (isExact ? null : estimand.AnnotateEstimate)?.Invoke(result, answer);
        return result;
    }
}
