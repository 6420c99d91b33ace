using System.Text.Json.Serialization;
using Fvrl.Estimation;
using Fvrl.Models;
using Fvrl.Random;
using Fvrl.Running;

namespace Fvrl.Learning;

/// <summary>How a learner ended.</summary>
internal sealed record Termination(RunStatus Status, string[] Warnings)
{
    /// <summary>The learner's own measure of the answer's cost, which the last estimate must bear out.</summary>
    public Measured? Cost { get; init; }

    public static Termination CutShort(RunClock clock) => clock.IsInterrupted
        ? new(RunStatus.Interrupted, [])
        : new(
            RunStatus.Budget,
            ["The learner had not finished, so this is not known to be an optimum. " + Notes.OutOfBudget]);
}

/// <summary>Where a learner stands between two steps: plain data that survives a trip through JSON.</summary>
internal abstract record LearnerState
{
    /// <summary>Null while there are steps to take.</summary>
    [JsonPropertyName("Verdict")]
    public Termination? Termination { get; init; }
}

/// <summary>A learner's answer, and the model whose long-run reward is its cost.</summary>
internal sealed record Answer(double[] Theta, int[] Thresholds, Func<Model> Model);

/// <summary>
/// The loop that every learner runs in. A step is a pure function of the state, the path so far and the seed, so a run
/// gives the same numbers on any number of threads, and after a resumption. A step that is cut short leaves no trace.
/// </summary>
internal abstract class LearningLoop<TLearnerState>
    where TLearnerState : LearnerState
{
    private const long StepSeeds = 1 << 20;

    public abstract TLearnerState First { get; }

    /// <summary>The learner's name in checkpoints. Once released, it never changes.</summary>
    protected virtual string SavedName => GetType().Name;

    protected virtual bool EstimatesCost => true;

    /// <summary>Takes one step, on the pilot's streams and meter. The loop fills in the step's events.</summary>
    public abstract (TLearnerState Next, LearningStep Step) Step(
        TLearnerState state, IReadOnlyList<LearningStep> path, Pilot pilot);

    /// <summary>The policy to return from a state, which is not final if the run was cut short.</summary>
    public abstract Answer AnswerOf(TLearnerState state, IReadOnlyList<LearningStep> path);

    /// <summary>
    /// The state to go on from, given one that a build with other numerics saved. Fields that it did not have are at
    /// their defaults, so a learner whose state has changed rebuilds it here, from the path if need be.
    /// </summary>
    public virtual TLearnerState CarryOn(TLearnerState saved, IReadOnlyList<LearningStep> path) => saved;

    public LearningResult Run(RunSettings settings, IProgress<LearningStep>? progress)
    {
        var whole = new RunLoop(settings);
        (TLearnerState state, List<LearningStep> path, long events) = TakeSteps(settings, progress);
        Answer answer = AnswerOf(state, path);
        Termination termination = state.Termination ?? Termination.CutShort(whole.Clock);
        var result = new LearningResult
        {
            Status = termination.Status,
            Theta = answer.Theta,
            Thresholds = answer.Thresholds,
            Path = path,
            Events = events,
            Warnings = termination.Warnings,
        };
        if (termination.Status == RunStatus.Interrupted || !EstimatesCost)
        {
            return result;
        }

        Estimate cost = Ladder.Estimate(answer.Model(), whole.Remainder(events) with
        {
            // The answer of an unfinished run may change when it carries on, so its cost is not saved.
            Checkpoint = state.Termination is null ? null : settings.Checkpoint,
        });
        return result.WithCost(cost, termination.Cost);
    }

    /// <summary>Steps until the learner ends, or the run is stopped.</summary>
    public (TLearnerState State, List<LearningStep> Path, long Events) TakeSteps(
        RunSettings settings, IProgress<LearningStep>? progress)
    {
        if (settings.Shard is not null)
        {
            throw new ArgumentException(
                "A learner's steps follow one another, so they cannot be shared out.", nameof(settings));
        }

        var loop = new RunLoop(ForSteps(settings, progress), SavedName);
        var journal = new Journal<TLearnerState>(this, loop, settings.Seed);
        (TLearnerState state, List<LearningStep> path) = journal.Read();
        long events = path.Count > 0 ? path[^1].Events : 0;
        (TLearnerState Next, LearningStep Step) TakeStep(Pilot pilot)
        {
            pilot.Meter.Poll();
            return Step(state, path, pilot);
        }

        while (state.Termination is null)
        {
            // A step is not told of the budget, so that it is the same under any other.
            long seed = new RandomStream(settings.Seed, StepSeeds, path.Count).NextInt64();
            Attempt<(TLearnerState Next, LearningStep Step)> attempt =
                loop.Step(TakeStep, events, told: settings with { Seed = seed, MaxEvents = null });
            events += attempt.Events;
            if (attempt.Stop is not null)
            {
                break;
            }

            state = attempt.Result.Next;
            path.Add(attempt.Result.Step with { Events = events });
            loop.SaveIfDue(() => journal.Write(state, path));
            progress?.Report(path[^1]);
        }

        loop.Save(() => journal.Write(state, path));
        return (state, path, events);
    }

    // A caller who watches the steps is told of those, in place of the bare count of events.
    private static RunSettings ForSteps(RunSettings settings, IProgress<LearningStep>? watcher) =>
        LastEstimate.Spare(settings) with { Progress = watcher is null ? settings.Progress : null };
}
