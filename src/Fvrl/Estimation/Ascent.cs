using Fvrl.Models;
using Fvrl.Statistics;

namespace Fvrl.Estimation;

/// <summary>
/// What a pilot's climb saw in one band. Totals are for as long as the ground ran; "of one" is for one excursion.
/// </summary>
/// <param name="Floor">The band's rung.</param>
/// <param name="Ceiling">The next.</param>
/// <param name="Ratio">The flux into the next band over the flux into this.</param>
/// <param name="EventsOfOne">The transitions until an excursion has fallen below the rung.</param>
internal sealed record Stage(float Floor, float Ceiling, double Ratio, double EventsOfOne)
{
    /// <summary>The entrances from below.</summary>
    public WideDouble Flux { get; init; }

    /// <summary>What was earned, in magnitude.</summary>
    public WideDouble Reward { get; init; }

    public WideDouble Time { get; init; }

    public double TimeOfOne { get; init; }

    /// <summary>How many visits the band had, if they were sampled.</summary>
    public WideDouble Visits { get; init; }

    /// <summary>Some of those visits, of equal weight; null if there are none.</summary>
    public Population? States { get; init; }
}

/// <summary>A pilot's climb with one level.</summary>
/// <param name="Stages">The ground, and then each band.</param>
/// <param name="GroundEvents">The length of the plain run, in transitions.</param>
/// <param name="Kept">The number of states that each band kept.</param>
internal sealed record Ascent(IReadOnlyList<Stage> Stages, double GroundEvents, int Kept)
{
    // An excursion so many times as long as those from the first rung is in a rare state that lingers.
    private const double LongStay = 30;

    /// <summary>What was earned in all.</summary>
    public WideDouble Reward { get; } = Stages.Aggregate(default(WideDouble), (sum, stage) => sum + stage.Reward);

    public bool HasEarned => Reward.Mantissa != 0;

    /// <summary>The logarithm of the mean reward of one transition of a plain run.</summary>
    public double LogRewardOfStep => ForEachStep(Reward);

    /// <summary>
    /// The logarithm of the reward in a unit of time. Where that unit is an attempt, the ground may have been too short
    /// to see one begin, so its events stand in.
    /// </summary>
    public double LogRate(Dynamics process) =>
        Reward.Log - Math.Max(Stages[0].Time.Log, Math.Log(GroundEvents / process.AttemptSteps ?? 0));

    /// <summary>The logarithm of a total, for each transition of a plain run.</summary>
    public double ForEachStep(WideDouble total) => total.Log - Math.Log(GroundEvents);

    /// <summary>Whether a band holds states so lasting that its time counts.</summary>
    public bool Lingers(Stage stage) => Stages.Count > 1 && stage.TimeOfOne > LongStay * Stages[1].TimeOfOne
        && stage.Time.Over(Stages[0].Time) > PilotClimb.NegligibleShare;

    /// <summary>The sum of something over a band and all above it.</summary>
    public WideDouble From(int band, Func<Stage, WideDouble> total) =>
        Stages.Skip(band).Aggregate(default(WideDouble), (sum, stage) => sum + total(stage));

    /// <summary>The logarithm of what an entrance to a band earns there and above.</summary>
    public double LogValue(int band) => From(band, stage => stage.Reward).Log - Stages[band].Flux.Log;
}
