using Fvrl.Estimation;
using Fvrl.Models;
using Fvrl.Running;

namespace Fvrl.Levels;

/// <summary>How hard a candidate level is climbed.</summary>
/// <param name="Particles">The excursions from each rung.</param>
/// <param name="Events">The most transitions.</param>
/// <param name="LeastFlux">The logarithm of the flux to climb down to, if another climb has earned.</param>
/// <param name="LookAhead">The nats to climb on past a band that earns its share.</param>
internal sealed record ClimbEffort(int Particles, double Events, double? LeastFlux, double LookAhead)
{
    /// <summary>The nats to climb while nothing at all has been earned.</summary>
    public double Depth { get; init; } = double.PositiveInfinity;
}

/// <summary>
/// A small climb that shows how rare a candidate level's values are and what is earned on the way, and keeps states
/// from each band. Nothing rests on it alone, so an excursion that lasts too long is simply cut off.
/// </summary>
/// <param name="model">The model, with the candidate as its level.</param>
/// <param name="pilot">The run's pilot.</param>
/// <param name="effort">How hard to climb.</param>
internal sealed class TrialClimb(Model model, Pilot pilot, ClimbEffort effort)
    : PilotClimb(model, pilot, effort.Particles, Kept)
{
    /// <summary>The states kept of each band.</summary>
    public const int Kept = 64;

    private const int Chains = 256, LeastGroundSteps = 32;

    private readonly long start = pilot.Meter.Events;
    private long patience;

    public Ascent Run(Mixing mixing)
    {
        patience = (long)Math.Min(Math.Max(4096, 8 * mixing.WarmUp), effort.Events / 128);
        Climber.Use(Pilot.NewStream(), Pilot.Meter);
        Climber.Swarm.Start(mixing.Usual, Math.Min(Chains, effort.Particles));
        RunGround(mixing.With(Model).FirstLevelAbove(UsualShare), LeastGroundSteps);
        Climb();
        return Ascent;
    }

    protected override double SearchEvents() => effort.Events / 64;

    protected override bool GoesOn(double logFlux, double lastThatMattered) =>
        Pilot.Meter.Events - start < effort.Events
        && (logFlux > effort.LeastFlux
            || (HasSeenReward && logFlux > lastThatMattered - effort.LookAhead)
            || (!HasSeenReward && effort.LeastFlux is null && logFlux > -effort.Depth));

    protected override bool Run(Band band, long count)
    {
        Climber.Run(band, count, patience);
        return true;
    }
}
