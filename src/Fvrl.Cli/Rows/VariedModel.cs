using System.CommandLine;
using System.Text.Json.Nodes;
using Fvrl.Cli.Families;
using Fvrl.Decisions;
using Fvrl.Models;
using Fvrl.Prism;
using Fvrl.Running;

namespace Fvrl.Cli.Rows;

/// <summary>A model whose keys --vary names, as the functions that the library's searches take.</summary>
internal sealed class VariedModel
{
    public static readonly Option<string[]> Option = Options.Repeated(
        "--vary", "KEY=LOW:HIGH", "A key or constant to search, whole or real as the model declares it.");

    public static readonly Option<bool> Maximise =
        Options.Flag("--maximise", "With --vary: seek the greatest answer, and not the least.").WithAlias("--maximize");

    private readonly Invocation call;
    private readonly ModelSource source;
    private readonly VariedKeys keys;
    private string? refusal;
    private bool hasSolved;

    /// <summary>Reads the model and the ranges, and makes them the result's.</summary>
    /// <param name="call">The call.</param>
    /// <param name="seeksCost">Whether a model that has costs is asked for them unless --measure is given.</param>
    public VariedModel(Invocation call, bool seeksCost)
    {
        (this.call, source) = (call, ModelInput.Open(call));
        source.RefuseRanges(call);
        keys = new VariedKeys([.. call.Peek(Option)!.SelectMany(text => Override.ParseAll(Option.Name, text))], source);
        ModelInput.Adopt(call, Sample);
        call.Warnings = [.. Sample.Warnings];
        call.Settings["vary"] = new JsonObject(Ranges.Select(
            range => KeyValuePair.Create<string, JsonNode?>(range.Name, new JsonArray(range.Low, range.High))));
        if (Sample.RowProperties.Count > 0)
        {
            throw new InputException(
                $"--vary takes one property, and there are {Sample.RowProperties.Count}. Choose one with "
                + "--property, by its name or number.");
        }

        if (seeksCost && JsonValues.Text(Sample.Description["kind"]) is "queue" or "loss-network" or "queue-network")
        {
            call.Fallbacks[Measure.Option] = "cost";
        }

        Question = Sample.As<IEstimable>(call).Ask(call);
    }

    /// <summary>The options that say what model and question are meant, and which keys vary.</summary>
    public static IEnumerable<Symbol> Symbols => [.. ModelInput.AnyFormat, .. Measure.Symbols, Option];

    /// <summary>The model at one point, which stands for all in the result.</summary>
    public ModelFile Sample => keys.Sample;

    /// <summary>What is asked of it.</summary>
    public Estimand Question { get; }

    public ConstantRange[] Ranges => keys.Ranges;

    public Override[] Overrides(IReadOnlyDictionary<string, double> point) =>
        keys.At([.. Ranges.Select(range => point[range.Name])]);

    public string Label(IReadOnlyDictionary<string, double> point) =>
        string.Join(", ", Overrides(point).Select(each => $"{each.Key} = {each.Value}"));

    public JsonObject ToJson(IReadOnlyDictionary<string, double> point) => new(Overrides(point).Select(
        each => KeyValuePair.Create<string, JsonNode?>(each.Key, SweptKey.ToJson(each.Value))));

    /// <summary>The model's own title at a point, where it is valid there.</summary>
    public string Title(IReadOnlyDictionary<string, double>? point)
    {
        try
        {
            return point is null ? Sample.Title : source.With(Overrides(point)).Title;
        }
        catch (Exception exception) when (exception is InputException or ModelException)
        {
            return Sample.Title;
        }
    }

    /// <summary>Does some work on the question at a point. Bad input there is a fault of that point alone.</summary>
    public T At<T>(IReadOnlyDictionary<string, double> point, Func<Estimand, T> work)
    {
        call.Progress.Label = Label(point);
        try
        {
            return work(source.With(Overrides(point)).As<IEstimable>(call).Ask(call));
        }
        catch (InputException exception)
        {
            throw new ModelException(exception.Message);
        }
    }

    /// <summary>
    /// The model to simulate at each point. It reads --level, so ask for it before unread options are refused.
    /// </summary>
    public Func<IReadOnlyDictionary<string, double>, Model> Simulation()
    {
        Model Make(Estimand estimand) =>
            estimand.HasReadLevel ? estimand.Model() : LevelInput.Apply(call, estimand.Model());
        _ = Make(Question);
        return point => At(point, Make);
    }

    /// <summary>
    /// Solves at a point. One that is beyond the solver is in doubt, since it might have been the best.
    /// </summary>
    public ExactAnswer Solve(IReadOnlyDictionary<string, double> point) => At(point, estimand =>
    {
        try
        {
            Figure exact = estimand.Exact();
            var notes = new Result("");
            estimand.AnnotateExact?.Invoke(notes);
            hasSolved = true;
            string? doubt = notes.Status == RunStatus.Ok ? null : notes.Warnings.LastOrDefault("It is in doubt.");
            return new ExactAnswer(exact.Value) { Log10 = exact.Log10, Doubt = doubt };
        }
        catch (Exception exception) when (exception is InputException or (ModelException and not PrismException))
        {
            refusal ??= exception.Message;
            return new ExactAnswer(double.NaN) { Doubt = exception.Message };
        }
    });

    /// <summary>The exact answer at a point, or null where that would take more than a moment.</summary>
    public ExactAnswer? SolveIfQuick(IReadOnlyDictionary<string, double> point) =>
        At(point, estimand => estimand.CheapExact()) is { } exact ? new(exact.Value) { Log10 = exact.Log10 } : null;

    /// <summary>Throws the solver's own reason if it was asked, and solved nothing.</summary>
    public void RefuseIfUnsolved()
    {
        if (!hasSolved && refusal is not null)
        {
            throw new InputException(refusal);
        }
    }
}
