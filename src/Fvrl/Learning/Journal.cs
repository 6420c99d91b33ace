using System.Text.Json;
using Fvrl.Models;
using Fvrl.Random;
using Fvrl.Running;
using static System.FormattableString;

namespace Fvrl.Learning;

/// <summary>A learner's state and path, kept in the record of its run.</summary>
internal sealed class Journal<TLearnerState>(LearningLoop<TLearnerState> learner, RunLoop loop, long seed)
    where TLearnerState : LearnerState
{
    private const int TrialSteps = 256;

    // The start, and a short seeded run of the model there.
    private string Fingerprint => field ??= Invariant($"{Start} {Trial():R}");

    private string Start => JsonSerializer.Serialize(learner.AnswerOf(learner.First, []).Theta);

    /// <summary>Where the last attempt stopped, or the start.</summary>
    public (TLearnerState State, List<LearningStep> Path) Read()
    {
        if (loop.Record.ReadPlan<Entry>() is not { } entry)
        {
            return (learner.First, []);
        }

        if (entry is not { State: { } state, Path: { } path })
        {
            throw new CheckpointException("The saved state is damaged.");
        }

        return (loop.CheckFingerprint(Fingerprint) ? state : learner.CarryOn(state, path), path);
    }

    public void Write(TLearnerState state, List<LearningStep> path) =>
        loop.Record.WritePlan(new Entry(state, path), Fingerprint);

    private double Trial()
    {
        Population trial = learner.AnswerOf(learner.First, []).Model().CreatePopulation();
        var random = new RandomStream(seed);
        trial.Reserve(1);
        trial.Start(0);
        return Enumerable.Range(0, TrialSteps).Select(_ => trial.StepOne(0, random))
            .Sum(visit => visit.Time + visit.Reward + trial.Levels[0]);
    }

    private sealed record Entry(TLearnerState? State, List<LearningStep>? Path);
}
