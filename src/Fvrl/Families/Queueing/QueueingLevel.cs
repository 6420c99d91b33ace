using System.Runtime.CompilerServices;
using Fvrl.Families.Laws;
using Fvrl.Models;

namespace Fvrl.Families.Queueing;

/// <summary>
/// A network's own level: the highest of the ways in which its queues may build up, and of the jobs that are already on
/// their way to a long time. The ladder learns a better one from it where it is slow.
/// </summary>
internal sealed class QueueingLevel(QueueingGuide guide, QueueingRules rules) : Level
{
    public override LevelEvaluator CreateEvaluator() => new Evaluator(guide, rules);

    /// <summary>The longest that a job in service has been timed so far, or 0.</summary>
    public static double OldestServed(in StationState station, double now, bool timesWaits)
    {
        double oldest = 0;
        foreach (ref Job job in station.Serving.Jobs)
        {
            oldest = Math.Max(oldest, (timesWaits ? job.Start : now) - job.Stamp);
        }

        return oldest;
    }

    /// <summary>About −log of the chance that a service lasts as long as the oldest has, or 0.</summary>
    public static double RarestService(in StationState station, ClockStages stages, double now)
    {
        (int stage, double start) = (-1, 0);
        foreach (ref Job job in station.Serving.Jobs)
        {
            (stage, start) = stage < 0 || job.Start < start ? (job.Stage, job.Start) : (stage, start);
        }

        double from = stage < 0 ? 0 : stages.Start(stage), length = stage < 0 ? 0 : stages.End(stage) - from;
        return ClockStages.Rarity
            * (Math.Max(stage, 0) + (length > 0 ? Math.Clamp((now - start - from) / length, 0, 1) : 0));
    }

    private sealed class Evaluator(QueueingGuide guide, QueueingRules rules) : LevelEvaluator
    {
        private readonly StationScale[] scales = guide.Scales;
        private readonly Way[] ways = guide.Ways;
        private readonly StationRule[] timed = [.. rules.Stations.Where(rule => rule.Urgency.PerTime > 0)];
        private readonly bool timesWaits = rules.Gauge.Quantity == Quantity.Wait;
        private readonly double[] work = new double[guide.Scales.Length];
        private readonly bool isOneQueue = rules.Stations is [{ Urgency.PerTime: <= 0 }]
            && guide.Ways is [{ Shares: [{ Knee: double.PositiveInfinity }] }];

        [MethodImpl(MethodImplOptions.AggressiveOptimization)]
        public override void Evaluate(Population states, int start, int count, Span<float> levels)
        {
            ReadOnlySpan<QueueingState> own = ((QueueingPopulation)states.Core).States(start, count);
            if (isOneQueue)
            {
                EvaluateOneQueue(own, levels);
                return;
            }

            for (int i = 0; i < own.Length; i++)
            {
                levels[i] = At(own[i]);
            }
        }

        public override float Evaluate(Population states, int index) => At(((QueueingPopulation)states.Core)[index]);

        // The commonest case of the sums below, without their loops.
        [MethodImpl(MethodImplOptions.AggressiveOptimization | MethodImplOptions.NoInlining)]
        private void EvaluateOneQueue(ReadOnlySpan<QueueingState> states, Span<float> levels)
        {
            (StationScale scale, double offset, double ceiling) = (scales[0], ways[0].Offset, guide.Ceiling);
            levels = levels[..states.Length];
            for (int i = 0; i < states.Length; i++)
            {
                double level = offset + scale.Rarity(scale.Work(states[i].Stations[0], states[i].Now));
                levels[i] = (float)double.MinNative(double.MaxNative(0, level), ceiling);
            }
        }

        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        private float At(QueueingState state)
        {
            for (int s = 0; s < scales.Length; s++)
            {
                work[s] = scales[s].Work(state.Stations[s], state.Now);
            }

            double level = 0;
            foreach (Way way in ways)
            {
                level = double.MaxNative(level, way.Offset + Sum(way.Shares));
            }

            foreach (StationRule rule in timed)
            {
                level = state.Stations[rule.Index].Busy > 0 ? double.MaxNative(level, OfJobs(state, rule)) : level;
            }

            return (float)double.MinNative(level, guide.Ceiling);
        }

        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        private double Sum(Share[] shares)
        {
            double sum = 0;
            foreach (ref readonly Share share in shares.AsSpan())
            {
                double jobs = work[share.Station];
                if (jobs < share.Knee)
                {
                    sum += scales[share.Station].Rarity(jobs);
                    continue;
                }

                double useful = share.ForEach * double.MaxNative(0, share.Needed - work[share.Target]);
                sum += share.AtKnee + (share.Slope * double.MinNative(jobs - share.Knee, useful));
            }

            return sum;
        }

        [MethodImpl(MethodImplOptions.AggressiveOptimization)]
        private double OfJobs(QueueingState state, StationRule rule)
        {
            ref StationState station = ref state.Stations[rule.Index];
            (Urgency urgency, double now, double level) = (rule.Urgency, state.Now, 0);
            if (station.Waiting > 0)
            {
                level = station.Line.MostUrgent(urgency, now) + (urgency.PerPlace * (work[rule.Index] - station.Jobs));
            }

            if (rule.IsTimed && (!timesWaits || rules.Gauge.IsEndToEnd))
            {
                foreach (ref Job job in station.Serving.Jobs)
                {
                    level = double.MaxNative(
                        level, job.Score + (urgency.PerTime * ((timesWaits ? job.Start : now) - job.Stamp)));
                }
            }

            level = guide.ServiceMayBeLong[rule.Index]
                ? double.MaxNative(level, RarestService(station, rule.Service!, now))
                : level;
            return level + Sum(guide.Downstream[rule.Index]);
        }
    }
}
