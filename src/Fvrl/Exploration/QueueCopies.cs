using Fvrl.Families;
using Fvrl.Models;
using Fvrl.Random;
using Fvrl.Running;
using Fvrl.Statistics;
using static System.FormattableString;

namespace Fvrl.Exploration;

/// <summary>Options of <see cref="QueueCopies"/>.</summary>
public sealed record QueueCopiesOptions
{
    /// <summary>The copies that share the budget. Each is one replication, so an interval needs at least 2.</summary>
    public long Copies { get; init; } = 32;

    /// <summary>
    /// J, the jobs that a copy starts with, from 1 to the capacity. By default 0.3 of the capacity, rounded up.
    /// </summary>
    public int? Start { get; init; }

    /// <summary>The start that applies to a queue.</summary>
    public int StartFor(MarkovQueue queue)
    {
        ArgumentNullException.ThrowIfNull(queue);
        return Start ?? (((3 * queue.Capacity) + 9) / 10);
    }
}

/// <summary>
/// A queue's blocking probability from independent copies, by renewal at the arrivals that bring it to J jobs: the time
/// spent full on an excursion from J, over the time between two such arrivals. A copy that falls below J starts there
/// again, so it wastes no time in the usual states; but unlike a Fleming-Viot particle it learns nothing from the
/// others.
/// </summary>
public static class QueueCopies
{
    /// <summary>
    /// Estimates the share of arrivals lost. No excursion is cut short, so the budget is kept on average.
    /// </summary>
    /// <param name="queue">Its servers must outpace its arrivals.</param>
    /// <param name="budget">The events of all the copies together.</param>
    /// <param name="options">The copies and their start.</param>
    /// <param name="settings">The copies take the place of its precision and its replications.</param>
    /// <exception cref="ModelException">A value is out of range, or the queue does not drift down.</exception>
    public static Estimate Estimate(
        MarkovQueue queue, double budget, QueueCopiesOptions? options = null, RunSettings? settings = null)
    {
        ArgumentNullException.ThrowIfNull(queue);
        options ??= new QueueCopiesOptions();
        BarrierProcess.CheckPositive(budget, "budget", 1e18);
        int start = options.StartFor(queue);
        if (queue.ArrivalRate >= queue.Servers * queue.ServiceRate)
        {
            throw BarrierProcess.NoRoot(
                "jobs arrive at least as fast as all the servers work, so its drift is not negative");
        }

        if (start < 1 || start > queue.Capacity)
        {
            throw new ModelException(Invariant(
                $"The start is {start} jobs; it must be from 1 to the capacity, {queue.Capacity}."));
        }

        if (options.Copies < 1 || options.Copies > budget)
        {
            throw new ModelException(Invariant(
                $"The number of copies is {options.Copies}; it must be from 1 to the budget, {budget}."));
        }

        var experiment = new RenewalExperiment(new QueueRule(queue), start, budget, options.Copies);
        (Estimate estimate, RenewalPlan? plan, _) =
            Runner.Run(experiment, (settings ?? new RunSettings()) with { Replications = options.Copies });
        return plan is null ? estimate : estimate with
        {
            Plan = new Dictionary<string, double>
            {
                ["start"] = start,
                ["excursions"] = plan.Excursions,
                ["cycles"] = plan.Cycles,
            },
        };
    }

    /// <summary>For each copy: the excursions from J, and the whole cycles that time the returns to it.</summary>
    internal sealed record RenewalPlan(long Excursions, long Cycles);

    private sealed class RenewalExperiment(QueueRule rule, int start, double budget, long copies)
        : Experiment<RenewalPlan>
    {
        private const double PilotShare = 0.02, CycleShare = 0.1;

        public override string SavedName => "RenewalExperiment";

        public override bool IsNonNegative => true;

        public override string UnseenAdvice => "Allow a larger budget, start higher, or estimate it with the ladder.";

        public override RenewalPlan Plan(Pilot pilot)
        {
            RandomStream random = pilot.NewStream();
            (long count, long above, double allowed) = (0, 0, Math.Min(PilotShare * budget, 1e6));
            do
            {
                long before = pilot.Meter.Events;
                FollowExcursion(random, pilot.Meter);
                (count, above) = (count + 1, above + pilot.Meter.Events - before);
                Return(random, pilot.Meter, pilot.Meter.Events + (budget / 2));
            }
            while (pilot.Meter.Events < allowed);

            // Whole cycles cost too much to count on many in the pilot, but excursions do not.
            double cycleCost = (double)pilot.Meter.Events / count;
            long cyclesEnd = pilot.Meter.Events;
            for (; pilot.Meter.Events - cyclesEnd < allowed / 4; count++)
            {
                FollowExcursion(random, pilot.Meter);
            }

            double excursionCost = (double)(above + pilot.Meter.Events - cyclesEnd) / count;
            double share = (budget - pilot.Meter.Events) / copies;
            double cycles = Math.Max(1, Math.Round(CycleShare * share / cycleCost));
            return cycles * cycleCost < share
                ? new RenewalPlan((long)Math.Ceiling((share - (cycles * cycleCost)) / excursionCost), (long)cycles)
                : throw TooSeldom();
        }

        public override Replicator CreateReplicator(RenewalPlan plan) => (random, meter) =>
        {
            double full = 0, time = 0;
            for (long i = 0; i < plan.Excursions; i++)
            {
                full += FollowExcursion(random, meter).TimeFull;
            }

            for (long i = 0; i < plan.Cycles; i++)
            {
                time += FollowExcursion(random, meter).Time + Return(random, meter, double.PositiveInfinity);
            }

            return new Replication(full / plan.Excursions, time / plan.Cycles);
        };

        // From J jobs until there is one fewer.
        private (double Time, double TimeFull) FollowExcursion(RandomStream random, EventMeter meter)
        {
            double time = 0, full = 0;
            for (int jobs = start; jobs >= start; meter.Count(1))
            {
                double stay = rule.MeanTime(jobs);
                (time, full) = (time + stay, full + (jobs == rule.Capacity ? stay : 0));
                jobs = rule.Next(jobs, random.NextDouble());
            }

            return (time, full);
        }

        // The time from there until there are J jobs again.
        private double Return(RandomStream random, EventMeter meter, double lastEvent)
        {
            double time = 0;
            for (int jobs = start - 1; jobs < start; meter.Count(1))
            {
                time += meter.Events < lastEvent ? rule.MeanTime(jobs) : throw TooSeldom();
                jobs = rule.Next(jobs, random.NextDouble());
            }

            return time;
        }

        private ModelException TooSeldom() => new(
            Invariant($"A copy's share of the budget is too small to time one return to {start} jobs. ")
            + "Allow a larger budget, use fewer copies, or start nearer the usual number of jobs.");
    }
}
