using Fvrl.Models;
using Fvrl.Random;
using Fvrl.Running;

namespace Fvrl.Decisions.Sweeping;

/// <summary>Shares one run's budgets, streams, progress and checkpoint among the points of a sweep.</summary>
internal sealed class SweepRun : IProgress<RunProgress>
{
    // A family of streams that no run draws from.
    private const long PointSeeds = 1 << 21;

    private readonly Func<int, RunSettings, PointOutcome> runPoint;
    private readonly RunSettings settings;
    private readonly RunLoop whole;
    private readonly Checkpoint? checkpoint;
    private readonly PointOutcome?[] outcomes;
    private readonly List<(int Index, long KeptEvents)> unfinished = [];
    private long spent;
    private int done;

    public SweepRun(int points, Func<int, RunSettings, PointOutcome> runPoint, RunSettings settings)
    {
        (this.runPoint, this.settings, whole) = (runPoint, settings, new RunLoop(settings));
        outcomes = new PointOutcome?[points];
        checkpoint = settings.Checkpoint ?? (HasBudget ? Checkpoint.Transient() : null);
    }

    private bool HasBudget => settings.MaxEvents is not null || settings.MaxTime is not null;

    public PointOutcome[] Finish()
    {
        try
        {
            // A plan depends on its budget of events, so that is the same in every share, whatever came before.
            for (; done < outcomes.Length && !whole.Clock.IsOver; done++)
            {
                outcomes[done] = Attempt(done, settings.MaxEvents / outcomes.Length, outcomes.Length - done);
                spent += outcomes[done]!.Events;
            }

            checkpoint?.HasPointsLeft = done < outcomes.Length;
            CarryOn([.. unfinished]);
        }
        finally
        {
            checkpoint?.Flush();
        }

        var unbegun = new PointOutcome(whole.Clock.IsInterrupted ? RunStatus.Interrupted : RunStatus.Budget, 0);
        return Array.ConvertAll(outcomes, outcome => outcome ?? unbegun);
    }

    public void Report(RunProgress value) => settings.Progress?.Report(value with
    {
        Events = spent + value.Events,
        Fraction = Math.Min(1, (done + value.Fraction) / outcomes.Length),
    });

    private void CarryOn((int Index, long KeptEvents)[] points)
    {
        for (int turn = 0; turn < points.Length && !whole.Clock.IsOver; turn++)
        {
            (int index, long kept) = points[turn];
            long before = outcomes[index]!.Events, more = whole.EventsLeft(spent) / (points.Length - turn);
            if (more > 0)
            {
                PointOutcome outcome =
                    Attempt(index, settings.MaxEvents is null ? null : kept + more, points.Length - turn);
                outcomes[index] = outcome with { Events = before + Math.Max(0, outcome.Events - kept) };
                spent += outcomes[index]!.Events - before;
            }
        }
    }

    private PointOutcome Attempt(int index, long? events, int rivalsForTime)
    {
        Checkpoint? own = checkpoint?.At(index.ToString(System.Globalization.CultureInfo.InvariantCulture));

        // A share is of no use until all its points are done, so it does not ration its time.
        TimeSpan? time = whole.Remainder(0).MaxTime / (settings.Shard is null ? rivalsForTime : 1);
        RunSettings narrowed = settings with
        {
            Seed = index == 0 ? settings.Seed : new RandomStream(settings.Seed, PointSeeds, index).NextInt64(),
            MaxEvents = events is { } most ? Math.Max(1, most) : null,
            MaxTime = time is { Ticks: < 1 } ? TimeSpan.FromTicks(1) : time,
            Checkpoint = own,
            Progress = settings.Progress is null ? null : this,
        };
        try
        {
            PointOutcome outcome = runPoint(index, narrowed);
            if (outcome.Status != RunStatus.Ok && HasBudget && settings.Shard is null && own is { IsOpen: true }
                && own.Runs.TrueForAll(run => run.Merged is null))
            {
                unfinished.Add(
                    (index, own.Runs.Sum(run => run.PilotEvents + run.Parts.Sum(part => part.Tally.Events))));
            }

            return outcome;
        }
        catch (ModelException exception)
        {
            if (own is { IsOpen: true })
            {
                own.Fail(exception.Message, narrowed);
            }

            return new PointOutcome(RunStatus.Unreliable, 0) { Error = exception.Message };
        }
    }
}
