using Fvrl.Models;
using Fvrl.Running;
using Fvrl.Statistics;

namespace Fvrl.Estimation;

/// <summary>
/// The pilot's one climb. It puts each rung where the flux has fallen to about a fifth, goes on as far as the level
/// rises, and then keeps the rungs that matter to the answer.
/// </summary>
internal sealed class RungFinder(Model model, Pilot pilot)
{
    public const string Trapped =
        "Some excursions above the usual states never came back: the chain has a trap or another closed class up "
        + "there, or a second regime that it seldom leaves. Make every state lead back to the usual ones, or use the "
        + "exact solver.";

    private const double UsualShare = 0.15, NegligibleShare = 1e-6;
    private const int EnoughEntrances = 100;

    // A small reward may hide a huge one further up, so the climb goes on until the flux has fallen by e^70 (1e-30)
    // since the last band that mattered.
    private const double LookAhead = 70;

    private readonly Climber climber = new(model);
    private readonly List<Stage> stages = [];
    private readonly int particles = (int)Math.Clamp(pilot.Budget / 20_000, 256, 2048);
    private WideDouble reward;
    private long patience;

    private bool HasSeenReward => reward.Mantissa != 0;

    public LadderPlan Find()
    {
        Mixing mixing = Mixing.Find(climber.Swarm, pilot);
        var plan = new LadderPlan { WarmUp = mixing.WarmUp, Doubt = mixing.Doubt };
        if (mixing.Doubt is not null || model.Process.LargestRewardRate == 0)
        {
            return plan.WithGround(0);
        }

        patience = plan.Patience();
        pilot.IfStopped = (
            RunStatus.Unseen,
            "The budget ran out before the pilot had climbed to the event. Give the run more events or more time.");
        float first = mixing.LevelReachedBy(UsualShare, ofTime: false) ?? MathF.BitIncrement(mixing.Levels[^1]);
        (double time, double eventsForEachEntrance) = RunGround(first, mixing.WarmUp);
        if (climber.Entrances.Count == 0)
        {
            return plan.WithGround(0);
        }

        if (!Climb())
        {
            return plan.WithGround(0) with { Doubt = Trapped };
        }

        plan = Keep(plan, time);
        return plan.WithGround(plan.Rungs.Length > 0 ? eventsForEachEntrance * particles / 8 : 0);
    }

    // How long to look for a way further up: briefly if there is an answer already, and hard if there is none.
    private double SearchEvents() => Math.Min(pilot.Meter.Remaining / 8, HasSeenReward ? 4e6 : 3e8);

    private (double Time, double EventsForEachEntrance) RunGround(float ceiling, long warmUp)
    {
        Band ground = climber.Ground(ceiling, countsAllTime: true);
        long start = pilot.Meter.Events;
        for (long step = 0; step < warmUp
            || (climber.Entrances.Count < 4 * EnoughEntrances && pilot.Meter.Events - start < SearchEvents()); step++)
        {
            climber.Swarm.Step(ground);
            reward = ground.Reward == 0 ? reward : Earned(new WideDouble(Math.Abs(ground.Reward)));
        }

        return (ground.Time, (pilot.Meter.Events - start) / (climber.Entrances.Count + 1.0));
    }

    private WideDouble Earned(WideDouble total)
    {
        pilot.IfStopped = (RunStatus.Budget, "The budget ran out in the pilot. Give the run more events or more time.");
        return total;
    }

    // False if some excursion never ended.
    private bool Climb()
    {
        float floor = float.PositiveInfinity;
        foreach (float level in climber.Entrances.Levels)
        {
            floor = Math.Min(floor, level);
        }

        var flux = new WideDouble(climber.Entrances.Weight);
        double lastThatMattered = flux.Log;
        while (flux.Mantissa > 0 && (!HasSeenReward || flux.Log > lastThatMattered - LookAhead))
        {
            climber.MoveUp();
            if (Explore(floor, flux) is not { } stage)
            {
                return false;
            }

            stages.Add(stage);
            if (stage.Reward.Mantissa != 0)
            {
                reward = Earned(reward + stage.Reward);
                lastThatMattered = stage.Reward.Over(reward) > NegligibleShare ? flux.Log : lastThatMattered;
            }

            (floor, flux) = (stage.Ceiling, flux * stage.Ratio);
        }

        return true;
    }

    // Scouts for the next rung, and then runs the band below it, each with more and more particles while that is
    // needed.
    private Stage? Explore(float floor, WideDouble flux)
    {
        long count = particles / 2;
        float? next;

        for (; ; count *= 8)
        {
            var scouting = new Band(floor, float.PositiveInfinity) { Profile = new CrossingProfile(floor) };
            if (Run(scouting, count) is not { } events)
            {
                return null;
            }

            next = scouting.Profile.NextRung(count);
            if (next is not null
                || 8 * events > (scouting.Reward == 0 ? SearchEvents() : Math.Min(SearchEvents(), 4e6)))
            {
                break;
            }
        }

        for (; ; count *= 4)
        {
            var band =
                new Band(floor, next ?? float.PositiveInfinity) { Entrances = climber.Entrances, IsTimed = true };
            if (Run(band, count) is not { } events)
            {
                return null;
            }

            if (next is null || climber.Entrances.Count >= EnoughEntrances || 4 * events > SearchEvents())
            {
                WideDouble each = flux * (1.0 / count);
                return new Stage(floor, band.Ceiling, climber.Entrances.Weight / count, events / count)
                {
                    Reward = each * Math.Abs(band.Reward),
                    Time = each * band.Time,
                    TimeOfOne = band.Time / count,
                };
            }
        }
    }

    private double? Run(Band band, long count)
    {
        long before = pilot.Meter.Events;
        return climber.Run(band, count, patience) ? pilot.Meter.Events - before : null;
    }

    // A rung is worth having if what lies above it matters, and is much richer than the average. It gets fewer
    // particles the less of the answer lies above it, and more the harder the next rung is to reach.
    private LadderPlan Keep(LadderPlan plan, double groundTime)
    {
        const double Concentration = 20, LongStay = 30;
        var wholeTime = new WideDouble(Math.Max(groundTime, double.Epsilon));
        bool Lingers(Stage stage) =>
            stage.TimeOfOne > LongStay * stages[0].TimeOfOne && stage.Time.Over(wholeTime) > NegligibleShare;
        bool timesRungs = stages.Any(Lingers);
        var rungs = new List<PlannedRung>();
        (WideDouble rewardAbove, WideDouble timeAbove, double events) = (default, default, 0);
        foreach (Stage stage in Enumerable.Reverse(stages))
        {
            (rewardAbove, timeAbove) = (rewardAbove + stage.Reward, timeAbove + stage.Time);
            double share = HasSeenReward ? rewardAbove.Over(reward) : 1, timeShare = timeAbove.Over(wholeTime);
            if (rungs.Count > 0 || Lingers(stage)
                || (share > NegligibleShare && (share > Concentration * timeShare || !HasSeenReward)))
            {
                double importance = Math.Clamp(Math.Sqrt(Math.Max(share, timesRungs ? timeShare : 0)), 0.125, 1);
                double difficulty = rungs.Count > 0 ? Math.Sqrt(Math.Max(1, 0.2 / stage.Ratio)) : 1;
                rungs.Add(new PlannedRung(stage.Floor, (long)(particles * importance * difficulty)));
                events += rungs[^1].Particles * stage.EventsOfOne;
            }
        }

        rungs.Reverse();
        return plan with
        {
            Rungs = [.. rungs],
            RungEvents = events,
            TimesRungs = timesRungs,
            HasClimbed = stages.Count > 2,
        };
    }

    /// <summary>
    /// What the pilot saw in one band. Totals are for as long as the ground ran; "of one" is for one excursion.
    /// </summary>
    private sealed record Stage(float Floor, float Ceiling, double Ratio, double EventsOfOne)
    {
        public WideDouble Reward { get; init; }

        public WideDouble Time { get; init; }

        public double TimeOfOne { get; init; }
    }
}
