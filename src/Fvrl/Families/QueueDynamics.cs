using Fvrl.Models;

namespace Fvrl.Families;

/// <summary>
/// The jump chain of a <see cref="MarkovQueue"/>. Time is counted in mean gaps between arrivals, so a full queue earns
/// its cost at rate 1 (Poisson arrivals see time averages).
/// </summary>
internal sealed class QueueDynamics(MarkovQueue queue, double cost) : Dynamics
{
    public override bool HasKnownVisits => true;

    public override bool IsNonNegative => true;

    public override double? LargestRewardRate => cost;

    public override bool HasOneState => queue.Capacity == 0;

    public override string ExactAdvice => "The exact solver gives the answer.";

    public override double TimeUnit => 1 / queue.ArrivalRate;

    /// <summary>The long-run cost, with the number of jobs as the level.</summary>
    public Model LongRun() => new(this, Question.LongRun, new CoordinateLevel(0) { IsComplete = true });

    public override string ObservableName(int index) => "jobs";

    public override SizingChances? ChancesFor(AbsorptionSet absorption) => queue.Servers > 1
        ? null
        : SizingChances.OfQueue(queue.ArrivalRate / queue.ServiceRate, queue.Capacity, absorption.Bounds[0]);

    public override Population CreatePopulation(Level level) =>
        new QueuePopulation(new QueueRule(queue), cost, level is CoordinateLevel { Dimension: 0 } ? null : level);
}
