using Fvrl.Estimation;
using Fvrl.Exploration;
using Fvrl.Learning;
using Fvrl.Models;
using Fvrl.Running;
using Fvrl.Tests.Learning;

namespace Fvrl.Tests.Running;

/// <summary>
/// The jobs whose states are kept in the folder 4bfed93. That release wrote them, through a copy of this file whose
/// <see cref="Keep"/> was called, and they are never renewed.
/// </summary>
internal static class KeptJobs
{
    public static RunSettings Settings { get; } = new() { MaxTime = null, Threads = 1 };

    /// <summary>Each job returns its answer.</summary>
    public static Dictionary<string, Func<RunSettings, double[]>> All { get; } = new()
    {
        ["ladder"] = settings => [Blocking(12, settings).Value!.Value],
        ["sweep"] = settings => [Blocking(6, settings).Value!.Value, Blocking(9, settings).Value!.Value],
        ["copies"] = settings =>
            [QueueCopies.Estimate(Queue(10), 3e5, new QueueCopiesOptions { Copies = 32 }, settings).Value!.Value],
        ["gradient-then-ladder"] = settings =>
        {
            Gradient.Estimate(new Workshop(), new Workshop(), [0, 0], settings with { Replications = 16 });
            return [Blocking(6, settings).Value!.Value];
        },
        ["smooth-learner"] = settings => [.. Descend([0, 0], settings).Theta],
    };

    public static MarkovQueue Queue(int capacity) => new(0.7, 1, capacity);

    public static Estimate Blocking(int capacity, RunSettings settings) =>
        Ladder.Estimate(Queue(capacity).Blocking(), settings);

    public static LearningResult Descend(double[] start, RunSettings settings, IProgress<LearningStep>? steps = null) =>
        Learner.Learn(new Workshop(), new Workshop(), start, new() { Tolerance = 0.05, Steps = steps }, settings);

    public static void Keep(string folder)
    {
        RunSettings SavingTo(string name) => Settings with
        {
            Checkpoint = new Checkpoint(() => null, state => File.WriteAllText(Path.Join(folder, name), state)),
        };
        foreach ((string name, Func<RunSettings, double[]> job) in All)
        {
            double[] answer = job(SavingTo($"{name}.state"));
            File.WriteAllText(Path.Join(folder, $"{name}.answer"), System.Text.Json.JsonSerializer.Serialize(answer));
        }

        long half = Descend([0, 0], Settings).Path[^1].Events / 2;
        Descend([0, 0], SavingTo("unfinished-learner.state") with { MaxEvents = half });
        for (int index = 0; index < 2; index++)
        {
            Blocking(12, SavingTo($"share-{index}.state") with { Replications = 32, Shard = new Shard(index, 2) });
        }

        using var stop = new CancellationTokenSource();
        int saves = 0;
        void SaveThenStop(string state)
        {
            File.WriteAllText(Path.Join(folder, "unfinished-share-1.state"), state);
            if (++saves == 7)
            {
                stop.Cancel();
            }
        }

        Blocking(12, Settings with
        {
            Replications = 32,
            Shard = new Shard(1, 2),
            Checkpoint = new Checkpoint(() => null, SaveThenStop) { Interval = TimeSpan.Zero },
            Cancellation = stop.Token,
        });
    }
}
