using System.Collections.Concurrent;
using System.Text.Json.Nodes;
using Fvrl.Cli.Saving;
using Fvrl.Cli.Shell;
using Fvrl.Running;
using Fvrl.Verification;

namespace Fvrl.Cli.Commands.Verification;

/// <summary>
/// A model and a question about it, as command-line arguments. It makes rows that run the tool's own commands on it,
/// and hold what they print to what <c>fvrl exact</c> prints. So all that a user relies on is checked, for every kind
/// of model.
/// </summary>
/// <param name="name">What the table calls it.</param>
/// <param name="question">The arguments that <c>exact</c> and the other commands share.</param>
/// <param name="sources">The text of each file that they name.</param>
internal sealed class CheckedModel(string name, string[] question, Dictionary<string, string> sources)
{
    // Stopping on a precision, and dividing by a measured time, each leave a bias far below this.
    private const double UsualBias = 0.005;

    /// <summary>Stops the solving for an exact answer.</summary>
    public CancellationToken Cancellation { get; init; }

    /// <summary>
    /// The result of <c>fvrl exact</c>. Throws <see cref="InputException"/> if there is no exact answer.
    /// </summary>
    public JsonObject Exact => field ??= Solve([]);

    /// <summary>The same, with --optimum.</summary>
    public JsonObject Optimum => field ??= Solve(["--optimum"]);

    /// <summary>Runs a command on the model, on one thread and without a limit on its time.</summary>
    public Result Run(string[] command, int seed, CancellationToken cancellation) =>
        Compute([command[0], .. question, .. command[1..], "--seed", $"{seed}", "--threads", "1", "--max-time", "none"],
            cancellation);

    /// <summary>Throws if a command refuses its options. It is stopped as soon as it has read them.</summary>
    public void CheckOptions(string[] command)
    {
        try
        {
            Run(command, seed: 1, new CancellationToken(canceled: true));
        }
        catch (OperationCanceledException)
        {
            // The command accepted its options, and stopped on the cancelled token.
        }
    }

    /// <summary>The row for a command that gives an estimate with an interval.</summary>
    public CheckRow Estimator(string method, int runs, params string[] command) => new(method, name, runs, options =>
    {
        // A probability near 1 is known far better through its complement.
        JsonObject exact = Exact;
        Trial Once(int seed)
        {
            Result result = Run(command, seed, options.Cancellation);
            return result.Fields["complement"] is not JsonObject small
                ? ToTrial(result, result.Fields, Value(exact), withPath: true)
                : exact["complement"] is { } rest ? ToTrial(result, small, Value(rest), withPath: true)
                : ToTrial(result, result.Fields, Value(exact), withPath: false);
        }

        return (Value(exact), Checks.Estimator(1, Once, options with { Tolerance = UsualBias }));
    });

    /// <summary>
    /// The rows for a learner: whether its policy is near the best, and whether it reports that policy's cost rightly.
    /// </summary>
    public CheckRow[] Learner(string method, int runs, double tolerance, params string[] command)
    {
        var results = new ConcurrentDictionary<int, Result>();
        Result Learn(int seed, CheckOptions options) =>
            results.GetOrAdd(seed, _ => Run(command, seed, options.Cancellation));
        static JsonObject? Cost(Result result) => (result.Fields["cost"] ?? result.Fields["revenue"]) is JsonObject cost
            && cost["exact"] is not null ? cost : null;
        static Trial Unknown(Result result) =>
            new(null) { Doubt = Doubt(result) ?? "The exact cost of its policy is out of reach." };
        CheckRow policy = new($"{method}: policy", name, runs, options =>
        {
            Figure best = Value(Optimum);
            Trial Once(int seed) => Learn(seed, options) is var result && Cost(result) is { } cost
                ? new Trial(1 + Error(Value(cost), best)) { Doubt = Doubt(result), Events = result.Events }
                : Unknown(result);
            return (best, Checks.Learner(1, Once, options with { Tolerance = tolerance }));
        });
        CheckRow report = new($"{method}: cost", name, runs, options =>
        {
            Trial Once(int seed) => Learn(seed, options) is var result && Cost(result) is { } cost
                ? ToTrial(result, cost, Value(cost), withPath: false) with { Events = 0 }
                : Unknown(result);
            return (null, Checks.Estimator(1, Once, options with { Tolerance = UsualBias }));
        });
        return [policy with { Family = method }, report with { Family = method }];
    }

    private static Figure Value(JsonNode fields) => JsonValues.ToFigure(fields["exact"])!;

    // As a share of the exact value's magnitude, which brings a number of any size into a double's range.
    private static double Error(Figure value, Figure exact) =>
        double.IsFinite(exact.Log10)
            ? (value.Over(exact) - 1) * (double.IsNegative(exact.Value) ? -1 : 1)
            : value.Value;

    private static string? Doubt(Result result) =>
        result.Status == RunStatus.Ok
            ? null
            : result.Warnings.FirstOrDefault() ?? $"Its status is {ResultJson.Name(result.Status)}.";

    private static Trial ToTrial(Result result, JsonObject answer, Figure exact, bool withPath)
    {
        double? Relative(JsonNode? number) => JsonValues.ToFigure(number) is { } value ? 1 + Error(value, exact) : null;
        double? estimate = Relative(answer["estimate"]);
        if (result.Status is not (RunStatus.Ok or RunStatus.Budget) || estimate is null
            || Relative(answer["interval"]?[0]) is not { } low || Relative(answer["interval"]?[1]) is not { } high)
        {
            return new Trial(result.Status == RunStatus.Unseen ? 1 + Error(Figure.Of(0), exact) : estimate)
            {
                Doubt = Doubt(result) ?? "It gave no interval.",
                Events = result.Events,
            };
        }

        // The points are ratios to the estimate. They are carried to the trial's scale, on which the exact answer is 1.
        Figure final = JsonValues.ToFigure(answer["estimate"])!;
        ConvergencePoint Point(JsonNode? point) => new(
            (long)JsonValues.Number(point!["replications"])!,
            (long)JsonValues.Number(point["events"])!,
            (1 + Error(final.Times(JsonValues.Number(point["ratio"]) ?? 1), exact)) / estimate.Value,
            Math.Abs((JsonValues.Number(point["half_width"]) ?? 0) * final.Over(exact) / estimate.Value));
        return new Trial(estimate.Value, low, high)
        {
            Events = result.Events,
            Convergence = withPath && result.Fields["convergence"] is JsonArray path ? [.. path.Select(Point)] : [],
        };
    }

    private JsonObject Solve(string[] options)
    {
        Result result;
        try
        {
            result = Compute(["exact", .. question, .. options], Cancellation);
        }
        catch (InputException exception)
        {
            throw new InputException($"There is no exact answer to verify against. {exception.Message}");
        }

        return result.Status == RunStatus.Ok && result.Fields["exact"] is not null
            ? result.Fields
            : throw new InputException(
                $"There is no exact answer to verify against. {string.Join(' ', result.Warnings)}");
    }

    private Result Compute(string[] arguments, CancellationToken cancellation)
    {
        using Invocation call = Tool.Bind(
            Tool.Parse(arguments), new Host(TextWriter.Null, TextWriter.Null) { ListenForStop = () => cancellation });
        call.Replay(sources, merged: null);
        Result result = ((ResultCommand)call.Command).Compute(call);
        return result.Status == RunStatus.Interrupted ? throw new OperationCanceledException(cancellation) : result;
    }
}
