using Fvrl.Families;
using Fvrl.Models;
using Fvrl.Random;

namespace Fvrl.Learning;

/// <summary>
/// A <see cref="MarkovQueue"/> whose capacity is to be chosen, seen at its arrivals. The state is the number of jobs
/// that an arrival finds, and a step lasts from one arrival to the next and counts 1, so costs are for each arrival.
/// The queue's own capacity is ignored.
/// </summary>
public sealed class QueueAdmission(MarkovQueue queue) : IAdmissionSimulator<int>
{
    private const int LeastRoom = 64;
    private const double LargestGrowth = 1e6;
    private readonly QueueRule rule = new(queue);

    /// <inheritdoc/>
    public int Start => 0;

    /// <inheritdoc/>
    public double? LargestReward =>
        queue.RejectionCost is { Base: null } or { Scale: 0 } ? queue.RejectionCost.Scale : null;

    /// <inheritdoc/>
    /// <exception cref="ModelException">The cost of this rejection overflows.</exception>
    public Transition<int> Step(int state, int action, RandomStream random) =>
        new(rule.AtNextArrival(state + action, 1 - random.Generator.NextDouble()), 1, action == 1 ? 0 : Cost(state));

    /// <inheritdoc/>
    public double Level(int state) => state;

    /// <inheritdoc/>
    public int Jobs(int state, int jobClass) => state;

    /// <summary>
    /// Well past the start, and past where the growing part of the cost has taken over; short of an overflow.
    /// </summary>
    public int Horizon(int jobClass, int start)
    {
        RejectionCost cost = queue.RejectionCost;
        double horizon = start + Math.Max(LeastRoom, start / 2.0);
        if (cost is { Base: > 1 and var growth, Scale: > 0 })
        {
            double Reaching(double logFactor) => cost.Reference + (logFactor / Math.Log(growth));
            horizon = Math.Max(horizon, Reaching(Math.Log(LargestGrowth)) + LeastRoom);
            horizon = Math.Min(horizon, Reaching(Math.Log(Limits.Cost / 2) - Math.Log(Math.Max(1, cost.Scale))));
        }

        return (int)Math.Clamp(horizon, start, Limits.Capacity);
    }

    /// <inheritdoc/>
    public Model Under(IReadOnlyList<int> thresholds) =>
        new MarkovQueue(queue.ArrivalRate, queue.ServiceRate, thresholds[0], queue.Servers, queue.RejectionCost).Cost();

    private double Cost(int jobs) => queue.RejectionCost.At(jobs) is var cost && cost <= Limits.Cost
        ? cost
        : throw new ModelException(FormattableString.Invariant(
            $"The rejection cost overflows with {jobs} jobs present: it must be at most {Limits.Cost}."));
}
