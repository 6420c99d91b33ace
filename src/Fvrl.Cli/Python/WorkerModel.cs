using System.CommandLine;
using System.Runtime.InteropServices;

namespace Fvrl.Cli.Python;

/// <summary>
/// A model's file, as its workers tell of it. What they say is kept among the call's sources, which a share carries. So
/// a merge knows the model without a worker, and it never starts one.
/// </summary>
internal sealed class WorkerModel
{
    public static readonly Option<double?> StepTimeout = Options.Parsed<double?>(
        "--step-timeout",
        "SECONDS",
        "For Python models: the longest that one call of the model may take, or 'none'. "
            + "[default: a third of --max-time, from 2 to 30]",
        text => Spelling.Fold(text) is "none" or "inf"
            ? double.PositiveInfinity
            : Bounds.Between(0.001, 1e9).Check(Durations.Seconds(text)));

    // A call holds at most 8,000 states, so the default allows about 4 ms for each. Libraries may be slow to import.
    private const double DefaultSeconds = 30, LeastSeconds = 2, LeastLoadSeconds = 10;

    private readonly Invocation call;
    private readonly WorkerPool? pool;
    private readonly double stepSeconds, loadSeconds;

    public WorkerModel(SourceText source, Invocation call)
    {
        (this.call, Place) = (call, new Place(source.Path));
        double? given = call.Peek(StepTimeout);

        // A run with a short budget should hear of a hang before its time is up.
        stepSeconds = given ?? Math.Clamp(call.Deadline.Seconds / 3, LeastSeconds, DefaultSeconds);
        loadSeconds = Math.Max(2 * stepSeconds, LeastLoadSeconds);
        if (!call.IsReplay)
        {
            call.RunsCode = true;
            pool = call.Own(new WorkerPool(new Launcher(source, call.Host), loadSeconds, call.Tell, call.Cancellation));
        }

        Declaration = Declaration.Parse(Remember("declaration", () => Pool.Declare()), Place);
    }

    public Place Place { get; }

    public Declaration Declaration { get; }

    private WorkerPool Pool => pool ?? throw new InputException(
        Place, "The shares lack work that only the model could do, and a merge runs no code. Finish the shares first.");

    /// <summary>
    /// The first state under some constants, followed by its level and its goal where the model has them.
    /// </summary>
    public double[] Start(string constants)
    {
        static string Ask(Worker worker, string constants) => Convert.ToBase64String(Configure(worker, constants));
        byte[] bytes = Convert.FromBase64String(
            Remember($"start {constants}", () => Pool.Use(loadSeconds, "making its start", constants, Ask)));
        return bytes.Length % sizeof(double) == 0 && bytes.Length / sizeof(double) > Declaration.Marks
            ? MemoryMarshal.Cast<byte, double>(bytes).ToArray()
            : throw new InputException(Place, $"The worker's start has {bytes.Length} bytes, which is no state.");
    }

    /// <summary>Has a worker with these constants make one exchange.</summary>
    public TResult Step<T, TResult>(string constants, T argument, Func<Worker, T, TResult> exchange)
        where T : allows ref struct => Pool.Use(stepSeconds, "taking a step", argument, (worker, own) =>
        {
            if (worker.Constants != constants)
            {
                Configure(worker, constants);
            }

            return exchange(worker, own);
        });

    private static ReadOnlySpan<byte> Configure(Worker worker, string constants)
    {
        worker.Compose("INIT"u8, constants);
        worker.Constants = constants;
        return worker.Exchange();
    }

    private string Remember(string what, Func<string> ask)
    {
        string key = $"{Place.Source}#{what}";
        lock (call.Sources)
        {
            return call.Sources.TryGetValue(key, out string? known) ? known : call.Sources[key] = ask();
        }
    }
}
