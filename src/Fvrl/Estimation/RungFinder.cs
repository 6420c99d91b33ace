using Fvrl.Models;
using Fvrl.Running;
using Fvrl.Statistics;

namespace Fvrl.Estimation;

/// <summary>
/// The climb that makes a plan. It goes on as far as the level rises, and then keeps the rungs that matter to the
/// answer.
/// </summary>
internal sealed class RungFinder(Model model, Pilot pilot)
    : PilotClimb(model, pilot, Particles(pilot) / 2, model.Process.DrawsFromStream ? RareDraws.StatesOfEachBand : 0)
{
    public const string Trapped =
        "Some excursions above the usual states never came back: the chain has a trap or another closed class up "
        + "there, or a second regime that it seldom leaves. Make every state lead back to the usual ones.";

    /// <summary>
    /// A small reward may hide a huge one further up, so the climb goes on until the flux has fallen by e^70 (1e-30)
    /// since the last band that mattered.
    /// </summary>
    public const double LookAhead = 70;

    private long patience;

    /// <summary>Whether the climb met any reward.</summary>
    public bool HasEarned => HasSeenReward;

    /// <summary>Looks for steps too rare to be drawn, where a simulator may have them. It is dear.</summary>
    public Func<RareDraws?>? Probe { get; private set; }

    /// <summary>Whether to give up soon where the level does not rise, as there are other levels to try.</summary>
    public bool IsImpatient { get; init; }

    public LadderPlan Find(Mixing mixing)
    {
        var plan = new LadderPlan { WarmUp = mixing.WarmUp, Doubt = mixing.Doubt };
        if (mixing.Doubt is not null || Model.Process.LargestRewardRate == 0)
        {
            return plan.WithGround(0);
        }

        patience = plan.Patience(Model);
        Pilot.IfStopped = (
            RunStatus.Unseen,
            "The budget ran out before the pilot had climbed to the event. Give the run more events or more time.");
        Climber.Use(Pilot.NewStream(), Pilot.Meter);
        Climber.Swarm.Start(mixing.Usual, mixing.Chains);
        RunGround(mixing.With(Model).FirstLevelAbove(UsualShare), mixing.WarmUp);
        long entrances = Climber.Entrances.Count;
        if (!Climb())
        {
            return plan.WithGround(0) with { Doubt = Trapped };
        }

        Ascent ascent = Ascent;
        (plan, Probe) = (Keep(plan, ascent), ascent.Kept > 0 ? () => RareDraws.Find(Model, ascent, Pilot) : null);
        return plan.WithGround(plan.Rungs.Length > 0 ? ascent.GroundEvents / entrances * Particles(Pilot) / 8 : 0);
    }

    // The search is brief once some reward has been seen, and long while there is no answer at all.
    protected override double SearchEvents() =>
        Math.Min(Pilot.Meter.Remaining / 8, HasSeenReward || IsImpatient ? 2e6 : 3e8);

    protected override bool GoesOn(double logFlux, double lastThatMattered) =>
        !HasSeenReward || logFlux > lastThatMattered - LookAhead;

    protected override bool Run(Band band, long count) => Climber.Run(band, count, patience);

    protected override void OnFirstReward() =>
        Pilot.IfStopped = (RunStatus.Budget, "The budget ran out in the pilot. Give the run more events or more time.");

    private static int Particles(Pilot pilot) => (int)Math.Clamp(pilot.Budget / 20_000, 256, 2048);

    // A rung is worth having if what lies above it matters, and is much richer than the average. It gets fewer
    // particles the less of the answer lies above it, and more the harder the next rung is to reach.
    private LadderPlan Keep(LadderPlan plan, Ascent ascent)
    {
        const double Concentration = 20;
        Stage[] stages = [.. ascent.Stages.Skip(1)];
        bool timesRungs = stages.Any(ascent.Lingers);
        var rungs = new List<PlannedRung>();
        (WideDouble rewardAbove, WideDouble timeAbove, double events) = (default, default, 0);
        foreach (Stage stage in Enumerable.Reverse(stages))
        {
            (rewardAbove, timeAbove) = (rewardAbove + stage.Reward, timeAbove + stage.Time);
            double share = HasSeenReward ? rewardAbove.Over(Reward) : 1;
            double timeShare = timeAbove.Over(ascent.Stages[0].Time);
            if (rungs.Count > 0 || ascent.Lingers(stage)
                || (share > NegligibleShare && (share > Concentration * timeShare || !HasSeenReward)))
            {
                double importance = Math.Clamp(Math.Sqrt(Math.Max(share, timesRungs ? timeShare : 0)), 0.125, 1);
                double difficulty = rungs.Count > 0 ? Math.Sqrt(Math.Max(1, 0.2 / stage.Ratio)) : 1;
                rungs.Add(new PlannedRung(stage.Floor, (long)(Particles(Pilot) * importance * difficulty)));
                events += rungs[^1].Particles * stage.EventsOfOne;
            }
        }

        rungs.Reverse();
        return plan with
        {
            Rungs = [.. rungs],
            RungEvents = events,
            TimesRungs = timesRungs,
            HasClimbed = stages.Length > 2,
        };
    }
}
