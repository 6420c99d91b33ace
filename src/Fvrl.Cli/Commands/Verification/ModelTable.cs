using System.CommandLine;
using Fvrl.Cli.Commands.Estimation;
using Fvrl.Cli.Commands.Exploration;
using Fvrl.Cli.Families;
using Fvrl.Cli.Shell;
using Fvrl.Running;

namespace Fvrl.Cli.Commands.Verification;

/// <summary>
/// What <c>fvrl verify MODEL</c> checks: the command that a user would run on it, with the options given.
/// </summary>
internal static class ModelTable
{
    private const int UsualRuns = 40, LearnersRuns = 8;
    private const double UsualTolerance = 0.01, WidestTrialInterval = 0.2;

    private static readonly Option<string?> Method = Options.Text(
        "--method",
        "NAME",
        "With MODEL: check only this method of the model's command, or 'learn'. [default: all that reach the answer]");

    private static readonly Symbol[] Asking =
    [
        .. ModelInput.AnyFormat.Where(symbol => symbol != ModelInput.File && symbol.Name != "--level"),
        .. Measure.Symbols,
        .. BarrierOptions.All,
    ];

    private static readonly Symbol[] Simulating =
    [
        RunOptions.Precision, RunOptions.Replications, RunOptions.MaxEvents,
        .. new EstimateCommand().Symbols.Except([ModelInput.File, .. Asking, .. RunOptions.All])
            .Where(symbol => symbol.Name != Method.Name),
    ];

    /// <summary>All but the model's own argument.</summary>
    public static IEnumerable<Symbol> Symbols => [.. Asking, Method, .. Simulating];

    /// <summary>
    /// Checks the options, and does nothing long. Call <c>Solve</c> before the rows: it refuses a model that has no
    /// exact answer.
    /// </summary>
    public static (string Title, CheckRow[] Rows, Action Solve) Read(Invocation call, string path, bool isThorough)
    {
        // The options go to the commands as they were given, and are theirs to refuse.
        string[] Pass(IEnumerable<Symbol> symbols) => [.. symbols.SelectMany(symbol => Spell(call, symbol))];
        string[] question = [path, .. Pass(Asking)], how = Pass(Simulating);
        using Invocation reading = Tool.Bind(Tool.Parse(["exact", .. question]), call.Host);
        call.Progress.Begin("reading the model");
        ModelFile file = ModelInput.Load(reading);
        call.Model = reading.Model;
        call.Warnings = reading.Warnings;
        reading.Sources.Keys.ToList().ForEach(call.Protect);

        string? method = call.Get(Method) is { } given ? Spelling.Fold(given) : null;
        bool hasRewards = file is NetworkFile { HasRewards: true };
        string command = method == "learn" || hasRewards ? "learn" : file.Commands[0];
        if (file is ProcessFile)
        {
            question = !call.IsGiven(BarrierOptions.Barrier) || !call.IsGiven(BarrierOptions.Budget)
                ? throw new InputException("Say which chance to verify, as in --barrier 100 --budget 30000.")
                : call.IsGiven(BarrierOptions.Copies) ? question : [.. question, "--copies", "1"];
        }
        else if (BarrierOptions.All.OfType<Option>().FirstOrDefault(call.IsGiven) is { } option)
        {
            throw new InputException($"{option.Name} does not apply to this model ({file.Title}). Leave it out.");
        }

        CheckedModel About(string[] arguments) =>
            new(Path.GetFileName(path), arguments, reading.Sources) { Cancellation = call.Cancellation };
        CheckedModel model = About(question), learning = About([path, .. Pass([ModelInput.Set, ModelInput.Const])]);
        string[] chosen = method is null or "learn" ? [] : ["--method", method];
        if (command == "learn")
        {
            // Soft thresholds need not come near the best of all policies, so only the reported revenue is checked.
            CheckRow[] rows = learning.Learner("learn", LearnersRuns, UsualTolerance, ["learn", .. chosen, .. how]);
            learning.CheckOptions(["learn", .. chosen, .. how]);
            return hasRewards
                ? (file.Title, rows[1..], () => { }
            )
                : (file.Title, [rows[0] with { Weight = 100 }, rows[1]], () => _ = learning.Optimum);
        }

        model.CheckOptions([command, .. chosen, .. how]);
        void SolveModel() => _ = model.Exact;
        string label = method ?? (command == "estimate" ? "ladder" : command);
        CheckRow main = model.Estimator(label, UsualRuns, [command, .. chosen, .. how]) with { Weight = 6 };
        if (method is not null || command != "estimate")
        {
            return (file.Title, [main], SolveModel);
        }

        string[] level = Pass(Simulating.Where(symbol => symbol.Name == "--level"));
        CheckRow[] learners = isThorough && file.Commands.Contains("learn")
            ? learning.Learner("learn", 1, UsualTolerance, "learn")
            : [];

        // Solving throws where there is no optimum, which leaves the rows out.
        string? Solve(int seed, CancellationToken cancellation) =>
            learning.Optimum["thresholds"] is null ? "no thresholds are best" : null;
        return (file.Title,
        [
            main,
            UnaskedMethod(model, "mc", ["--max-events", "2e6", .. level]),
            UnaskedMethod(model, "fv", ["--max-events", "2e6", "--precision", "10%", .. level]),
            .. learners.Select(row => row with { ReasonToSkip = Solve }),
        ], SolveModel);
    }

    private static IEnumerable<string> Spell(Invocation call, Symbol symbol)
    {
        if (symbol is Argument<string?> argument)
        {
            return call.Get(argument) is { } path ? [path] : [];
        }

        IEnumerable<object?> values = symbol switch
        {
            Option<string[]> repeated => call.Get(repeated) ?? [],
            Option<string?> text => [call.Get(text)],
            Option<long?> whole => [call.Get(whole)],
            Option<double?> number => [call.Get(number)],
            Option<long[]?> list => [call.Get(list) is { } items ? string.Join(',', items) : null],
            _ => [],
        };
        return values.OfType<object>().SelectMany(value => new[] { symbol.Name, $"{value}" });
    }

    // A method that was not asked for is checked only where a small budget takes it to the answer.
    private static CheckRow UnaskedMethod(CheckedModel model, string method, string[] options)
    {
        string[] command = ["estimate", "--method", method, .. options];
        string? Try(int seed, CancellationToken cancellation)
        {
            Result trial = model.Run(command, seed, cancellation);
            bool reaches = trial.Status is RunStatus.Ok or RunStatus.Budget
                && JsonValues.Number(trial.Fields["replications"]) >= 32
                && 2 * JsonValues.Number((trial.Fields["complement"] ?? trial.Fields)["relative_error"])
                    < WidestTrialInterval;
            return reaches ? null : $"it does not reach the answer in 2e6 events; --method {method} checks it anyway";
        }

        return model.Estimator(method, UsualRuns / 2, command) with { ReasonToSkip = Try };
    }
}
