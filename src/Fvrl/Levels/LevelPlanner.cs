using Fvrl.Estimation;
using Fvrl.Models;
using Fvrl.Models.Recipes;
using Fvrl.Running;

namespace Fvrl.Levels;

/// <summary>
/// The ladder's pilot: it chooses the level, learns one where that is likely to pay, and plans the run on it.
/// </summary>
internal sealed class LevelPlanner(Model model, Pilot pilot)
{
    // Training takes about as long as a run to 5% does at this work, so below it there is nothing to gain.
    private const double WorkWorthTraining = 5e4;

    // Training may take a third of the budget, and cannot do with much less than this.
    private const double LeastEventsToTrain = 1e7;

    private const int RoundsBeforeTrial = 4, RoundsBetweenTrials = 2, MostRounds = 12;

    // A learned level is dearer to compute, and may lose one of many like ways, so it must be clearly better. A trial
    // measures work to about a third, so a smaller gain from more rounds may be chance.
    private const double Margin = 1.5, Progress = 0.7;

    // A climb is unbiased, so it is k times too high less than once in k (Markov's inequality), and mostly far less.
    private const double SuspectShortfall = 10, FatalShortfall = 300;

    private const string Lost =
        "A climb in the pilot found a way to the event that the final level loses, so the estimate is too low. Try "
        + "another seed, or give a level that counts all that can lead there.";

    public const string NoNumbers =
        "The state holds no numbers to learn a level from, and the simulator gives no Level. Name its numbers in "
        + "Model.From(simulator, numbers), or implement Level.";

    public const string Diverged =
        "Learning the level diverged, so some number in the state may be far out of scale. Name better numbers in "
        + "Model.From(simulator, numbers), or give a level.";

    private const string Refuted =
        "The level is misleading: in a short trial, other levels found a way to the event that this one misses. Give "
        + "no level, or one that counts all that can lead there.";

    /// <summary>What may be borrowed from the plan of a like model.</summary>
    public NeighbourStart? Start { get; init; }

    public LadderPlan Plan()
    {
        // 1. A level that follows every way to the event needs no cross-check, and runs alone.
        bool hasOwn = model.Level != Level.None, mustLearn = model.Choice == LevelChoice.Learned;
        bool isAlone = model.Level.IsComplete && model.Process == model.Dynamics && !mustLearn;

        // A complete level may share its memory with the state, which states that are to change levels cannot.
        LevelRecipe? apart = model.Level.IsComplete && !isAlone ? new([new([FeatureRows.OwnLevel])]) : null;
        Mixing mixing = Mixing.Find(
            new Swarm(apart is null ? model : model.With(apart.Build(model))), pilot, Start?.WarmUp);
        var climbs = new CandidateClimbs(model, mixing, pilot);
        if (isAlone || mixing.Doubt is not null || model.Process.LargestRewardRate == 0 || climbs.Numbers.Length == 0)
        {
            LadderPlan plan = Finish(Try(apart, mixing, start: Start));
            bool isBlind = climbs.Numbers.Length == 0 && (!hasOwn || mustLearn);
            return isBlind ? plan with { Doubt = plan.Doubt ?? NoNumbers } : plan;
        }

        // 2. Climb the levels at hand, and try them joined. Broad levels, which know the rates, make climbing each
        // number needless.
        pilot.IfStopped = (
            RunStatus.Unseen,
            "The budget ran out before the pilot had climbed to the event. Give the run more events or more time.");
        climbs.ClimbLevelsOfModel();
        if (model.BroadLevels.Count == 0 || !climbs.Best.Ascent.HasEarned)
        {
            climbs.ClimbNumbers();
        }

        LevelRecipe joined = LevelJoiner.Join(climbs.Lead, climbs);
        if (model.Choice == LevelChoice.Own && hasOwn)
        {
            return CheckOwn(Try(apart, mixing), joined, mixing);
        }

        // 3. Learn one if they are slow. With one number, any level that follows it is as good as another.
        bool canLearn = climbs.Best.Ascent.HasEarned && climbs.Best.HasRungs && model.Choice != LevelChoice.Own;
        PlanTrial trial = Try(joined, mixing, isImpatient: canLearn, mustLearn ? null : Start);
        bool hasChoice = climbs.Numbers.Length > 1 || model.Process.ClockNumbers > 0 || !trial.IsSettled;
        bool isSlow = trial.Work > WorkWorthTraining && hasChoice;
        bool isPoor = isSlow || Shortfall(trial, climbs) > SuspectShortfall;
        if (canLearn && (mustLearn || (isPoor && pilot.Meter.Remaining / 3 > LeastEventsToTrain)))
        {
            trial = Learn(climbs, trial);
        }

        return Shortfall(trial, climbs) > FatalShortfall ? Doubted(trial, Lost) : Finish(trial);
    }

    // How many times as much the best climb found as a trial. Rewards of both signs may cancel, and show nothing.
    private double Shortfall(PlanTrial trial, CandidateClimbs climbs) =>
        model.Process.IsNonNegative && trial is { IsSettled: true, Mean.Mantissa: not 0 }
        && climbs.Best.Ascent is var best
            ? Math.Exp(best.LogRate(model.Process) - trial.Mean.Log)
            : 0;

    private LadderPlan Doubted(PlanTrial trial, string doubt) =>
        Finish(trial) with { Doubt = trial.Plan.Doubt ?? doubt };

    private LadderPlan CheckOwn(PlanTrial own, LevelRecipe joined, Mixing mixing)
    {
        bool isAlone = joined.Parts is [{ Features: [FeatureRows.OwnLevel] }];
        return own.IsSettled && !isAlone && Try(joined, mixing, isImpatient: true) is var other
            && (other.Refutes(own) || (other.IsSettled && own.Refutes(other) && own.Plan.Rungs.Length == 0))
            ? Doubted(own, Refuted)
            : Finish(own);
    }

    // The first rounds can be worse than the level that they began with, so each is judged by a trial, never assumed.
    private PlanTrial Learn(CandidateClimbs climbs, PlanTrial unlearned)
    {
        long lastEvent = pilot.Meter.Events + (pilot.Meter.Remaining / 3);
        if (!climbs.HasClimbedNumbers)
        {
            climbs.ClimbNumbers();
        }

        if (Start?.Network(climbs) is { } borrowed
            && Start.Accept(Try(borrowed, climbs.Mixing, isImpatient: true), unlearned) is { } accepted
            && Shortfall(accepted, climbs) <= SuspectShortfall)
        {
            return accepted;
        }

        var learner = new LevelLearner(climbs, pilot);
        PlanTrial? best = null;
        for (int round = 1; round <= MostRounds; round++)
        {
            if (learner.Round() is not { } learned)
            {
                return unlearned with { Plan = unlearned.Plan with { Doubt = Diverged } };
            }

            bool isLast = pilot.Meter.Events > lastEvent;
            if (isLast || (round >= RoundsBeforeTrial && (round - RoundsBeforeTrial) % RoundsBetweenTrials == 0))
            {
                PlanTrial trial = Try(LevelJoiner.Join(learned, climbs), climbs.Mixing, isImpatient: true);
                learner.Rounds[^1] = learner.Rounds[^1] with { Work = double.IsFinite(trial.Work) ? trial.Work : null };
                bool hasStalled =
                    best is not null && (best.IsSettled || unlearned.IsSettled) && !(trial.Work < Progress * best.Work);
                best = best is null || trial.Beats(best) ? trial : best;
                if (isLast || hasStalled || best.Work < Margin * WorkWorthTraining)
                {
                    break;
                }
            }
        }

        bool isUsed = model.Choice == LevelChoice.Learned || best!.Beats(unlearned, Margin);
        var training = new LevelTraining(
            isUsed, learner.Rounds, learner.Importance(best!.Plan.Level!.Parts[0].Network!));
        PlanTrial chosen = isUsed ? best : unlearned;
        return chosen with { Plan = chosen.Plan with { Training = training } };
    }

    private PlanTrial Try(LevelRecipe? level, Mixing mixing, bool isImpatient = false, NeighbourStart? start = null)
    {
        Model levelled = level is null ? model : model.With(level.Build(model));
        var finder = new RungFinder(levelled, pilot) { IsImpatient = isImpatient };
        LadderPlan plan = finder.Find(mixing) with { Level = level };
        PlanTrial trial = start?.Size(levelled, plan, pilot, WorkWorthTraining)
            ?? Calibration.Try(levelled, plan, pilot, finder.HasEarned);
        return trial with { Probe = finder.Probe };
    }

    private LadderPlan Finish(PlanTrial trial) => Calibration.Finish(trial, pilot);
}
