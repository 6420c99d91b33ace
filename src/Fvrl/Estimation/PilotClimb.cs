using Fvrl.Models;
using Fvrl.Running;
using Fvrl.Statistics;

namespace Fvrl.Estimation;

/// <summary>
/// One climb that places its rungs as it goes, each where the flux has fallen to about a fifth. A subclass says how
/// hard and how far to climb.
/// </summary>
/// <param name="model">The model, with the level to climb.</param>
/// <param name="pilot">The run's pilot.</param>
/// <param name="particles">The excursions from each rung.</param>
/// <param name="kept">The visits to keep of each band.</param>
internal abstract class PilotClimb(Model model, Pilot pilot, int particles, int kept)
{
    /// <summary>The first rung is the lowest level that at most this share of the visits reach.</summary>
    protected const double UsualShare = 0.15;

    // A band with less than this share of the answer does not matter.
    public const double NegligibleShare = 1e-6;

    private readonly List<Stage> stages = [];
    private readonly EntranceSample? visited = kept > 0 ? new(model) : null;
    private double groundEvents;

    protected Model Model => model;

    protected Pilot Pilot => pilot;

    protected Climber Climber { get; } = new(model);

    /// <summary>What has been earned so far, in magnitude.</summary>
    protected WideDouble Reward { get; private set; }

    protected bool HasSeenReward => Reward.Mantissa != 0;

    protected Ascent Ascent => new([.. stages], groundEvents, kept);

    private int EnoughEntrances => particles / 10;

    /// <summary>The transitions to spend, at most, on looking for a way further up.</summary>
    protected abstract double SearchEvents();

    /// <summary>Whether to climb on from a rung with this flux, given the last flux that mattered.</summary>
    /// <param name="logFlux">For each transition of a plain run, as the other is.</param>
    /// <param name="lastThatMattered">The logarithm of the flux into the last band that earned its share.</param>
    protected abstract bool GoesOn(double logFlux, double lastThatMattered);

    /// <summary>Runs a band's excursions, and returns false if the climb is to be given up.</summary>
    protected abstract bool Run(Band band, long count);

    protected virtual void OnFirstReward()
    {
    }

    /// <summary>
    /// Runs the swarm's warm chains for at least so many steps, and until they have entered the first rung.
    /// </summary>
    protected void RunGround(float ceiling, long leastSteps)
    {
        visited?.Clear();
        Band ground = Climber.Ground(ceiling, countsAllTime: true);
        ground.Visited = visited;
        long start = pilot.Meter.Events;
        for (long step = 0; step < leastSteps
            || (Climber.Entrances.Count < 4 * EnoughEntrances && pilot.Meter.Events - start < SearchEvents()); step++)
        {
            Climber.Swarm.Step(ground);
            Earn(new WideDouble(Math.Abs(ground.Reward)));
        }

        groundEvents = pilot.Meter.Events - start;
        stages.Add(WithVisits(new WideDouble(1), new Stage(float.NegativeInfinity, ceiling, 1, 1)
        {
            Flux = new WideDouble(groundEvents),
            Reward = Reward,
            Time = new WideDouble(Math.Max(ground.Time, double.Epsilon)),
        }));
    }

    /// <summary>Climbs from the ground's entrances, and returns false if that was given up.</summary>
    protected bool Climb()
    {
        float floor = float.PositiveInfinity;
        foreach (float level in Climber.Entrances.Levels)
        {
            floor = Math.Min(floor, level);
        }

        var flux = new WideDouble(Climber.Entrances.Weight);
        double lastThatMattered = flux.Log, ground = Math.Log(groundEvents);
        while (flux.Mantissa > 0 && GoesOn(flux.Log - ground, lastThatMattered - ground))
        {
            Climber.MoveUp();
            if (FindCeiling(floor) is not var (ceiling, count) || RunBand(floor, ceiling, flux, count) is not { } stage)
            {
                return false;
            }

            stages.Add(stage);
            Earn(Reward + stage.Reward);
            lastThatMattered =
                HasSeenReward && stage.Reward.Over(Reward) > NegligibleShare ? flux.Log : lastThatMattered;
            (floor, flux) = (stage.Ceiling, flux * stage.Ratio);
        }

        return true;
    }

    private void Earn(WideDouble total)
    {
        if (!HasSeenReward && total.Mantissa != 0)
        {
            OnFirstReward();
        }

        Reward = total;
    }

    // Looks for the next rung with more and more particles. Where there is none, the ceiling is infinite.
    private (float Ceiling, long Particles)? FindCeiling(float floor)
    {
        for (long count = particles; ; count *= 8)
        {
            var open = new Band(floor, float.PositiveInfinity) { Profile = new CrossingProfile(floor) };
            if (Measure(open, count) is not { } events)
            {
                return null;
            }

            float? next = open.Profile.NextRung(count);
            if (next is not null || 8 * events > (open.Reward == 0 ? SearchEvents() : Math.Min(SearchEvents(), 4e6)))
            {
                return (next ?? float.PositiveInfinity, count);
            }
        }
    }

    private Stage? RunBand(float floor, float ceiling, WideDouble flux, long count)
    {
        for (; ; count *= 4)
        {
            visited?.Clear();
            var band = new Band(floor, ceiling) { Entrances = Climber.Entrances, IsTimed = true, Visited = visited };
            if (Measure(band, count) is not { } events)
            {
                return null;
            }

            if (float.IsInfinity(ceiling) || Climber.Entrances.Count >= EnoughEntrances || 4 * events > SearchEvents())
            {
                WideDouble each = flux * (1.0 / count);
                return WithVisits(each, new Stage(floor, ceiling, Climber.Entrances.Weight / count, events / count)
                {
                    Flux = flux,
                    Reward = each * Math.Abs(band.Reward),
                    Time = each * band.Time,
                    TimeOfOne = band.Time / count,
                });
            }
        }
    }

    private Stage WithVisits(WideDouble each, Stage stage)
    {
        if (visited is not { Count: > 0 })
        {
            return stage;
        }

        Population states = model.CreatePopulation();
        visited.Resample(states, kept, Climber.Swarm.Random);
        return stage with { Visits = each * visited.Weight, States = states };
    }

    private double? Measure(Band band, long count)
    {
        long before = pilot.Meter.Events;
        return Run(band, count) ? pilot.Meter.Events - before : null;
    }
}
