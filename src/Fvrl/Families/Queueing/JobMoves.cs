using System.Runtime.CompilerServices;
using Fvrl.Random;

namespace Fvrl.Families.Queueing;

/// <summary>
/// What becomes of jobs as they arrive, finish or give up, and what one step then earns. Time is counted in jobs: those
/// that arrive, or for a wait or a response those that are served. A loss is credited by its chance rather than when
/// it is drawn, so an unlikely last step needs no luck. One for each thread.
/// </summary>
internal sealed class JobMoves(QueueingRules network)
{
    private const MethodImplOptions Hot = MethodImplOptions.AggressiveOptimization;

    private readonly StationRule[] rules = network.Stations;
    private readonly bool isEndToEnd = network.Gauge.IsEndToEnd;
    private readonly bool timesWaits = network.Gauge.Quantity == Quantity.Wait;
    private readonly bool countsHops = network.Gauge.Station is not null;
    private readonly double? limit = network.Gauge.LongerThan + network.Tolerance;

    public double Time { get; private set; }

    public double Reward { get; private set; }

    /// <summary>The time of the last job that was timed.</summary>
    public double Mark { get; private set; }

    public static void StartSource(ref StationState station, StationRule rule, double now, ref Xoshiro random)
    {
        Job source = default;
        source.Begin(rule.Gaps, now, ref random);
        station.Sources.Add(source);
    }

    /// <summary>Begins a step, with what it has earned before its event.</summary>
    public void Begin(double time, double reward) => (Time, Reward) = (time, reward);

    /// <summary>A job comes from outside.</summary>
    [MethodImpl(Hot)]
    public void Arrive(QueueingState state, StationRule rule, ref Xoshiro random)
    {
        ref StationState station = ref state.Stations[rule.Index];
        station.Idle -= rule.HasSources ? 1 : 0;
        if (rule.Gaps is not null)
        {
            CreditArrival(station, rule, chance: 1, isCounted: true);
            station.Sources.Drop(station.Sources.Soonest, hasClocks: true);
            if (!rule.HasSources)
            {
                StartSource(ref station, rule, state.Now, ref random);
            }
        }

        var job = new Job { Stamp = state.Now, Origin = (byte)rule.Index };
        Enter(state, rule, ref job, ref random);
        if (rule.Backlog is not null && station.Waiting > 0)
        {
            station.Idle = 0;
            station.Sources.Clear();
        }
    }

    /// <summary>
    /// A service ends. The next job takes the server before this one goes on, were it to the same queue.
    /// </summary>
    [MethodImpl(Hot)]
    public void Finish(QueueingState state, StationRule rule, int server, ref Xoshiro random)
    {
        ref StationState station = ref state.Stations[rule.Index];
        var job = new Job { Origin = network.OnlyEntry };
        station.Busy--;
        if (rule.KeepsServing)
        {
            job = station.Serving[server];
            station.Serving.Drop(server, rule.Service is not null);
            job.Stamp += timesWaits ? state.Now - job.Start : 0;
        }

        if (station.Waiting > 0)
        {
            station.Waiting--;
            Job next = rule.KeepsLine ? station.Line.TakeFirst(rule.Urgency) : job;
            CreditPatience(rule, state.Now - next.Start);
            rule.Backlog?.Advance(ref station, rule, next.Start, (state.Now, network.Tolerance), ref random);
            next.Score = rule.Urgency.Offset;
            Serve(ref station, rule, ref next, state.Now, ref random);
        }

        StationRule? onward = rule.Hops.Length > 0 ? Route(state, rule, random.NextDouble()) : null;
        if (isEndToEnd ? onward is null : rule.IsTimed && !timesWaits)
        {
            Record(state.Now - job.Stamp);
        }

        if (onward is null)
        {
            Release(state, job.Origin, ref random);
        }
        else
        {
            job.Stamp = isEndToEnd ? job.Stamp : state.Now;
            Enter(state, onward, ref job, ref random);
        }
    }

    /// <summary>A waiting job gives up.</summary>
    public void Abandon(QueueingState state, StationRule rule, int place, ref Xoshiro random)
    {
        ref StationState station = ref state.Stations[rule.Index];
        byte origin = network.OnlyEntry;
        station.Waiting--;
        if (rule.KeepsLine)
        {
            (origin, double came) = (station.Line.List[place].Origin, station.Line.List[place].Start);
            CreditPatience(rule, state.Now - came);
            if (place == 0)
            {
                station.Line.TakeFirst(rule.Urgency);
            }
            else
            {
                station.Line.Rank(rule.Urgency, without: place);
            }

            rule.Backlog?.Advance(ref station, rule, came, (state.Now, network.Tolerance), ref random);
        }

        Release(state, origin, ref random);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private void Enter(QueueingState state, StationRule rule, ref Job job, ref Xoshiro random)
    {
        ref StationState station = ref state.Stations[rule.Index];
        if (station.Jobs >= rule.Capacity)
        {
            Reward += network.HasTrueTime ? rule.LossReward : 0;
            Release(state, job.Origin, ref random);
        }
        else if (station.Busy < rule.Servers)
        {
            job.Score = 0;
            Serve(ref station, rule, ref job, state.Now, ref random);
        }
        else
        {
            station.Waiting++;
            if (rule.KeepsLine)
            {
                job.Begin(rule.Patience, state.Now, ref random);
                station.Line.Join(job, rule.Urgency);
            }
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private void Serve(ref StationState station, StationRule rule, ref Job job, double now, ref Xoshiro random)
    {
        station.Busy++;
        if (rule.IsTimed && timesWaits && !isEndToEnd)
        {
            Record(now - job.Stamp);
        }

        if (rule.KeepsServing)
        {
            job.Begin(rule.Service, now, ref random);
            station.Serving.Add(job);
        }
    }

    private StationRule? Route(QueueingState state, StationRule rule, double draw)
    {
        StationRule? onward = null;
        foreach ((int to, double chance) in rule.Hops)
        {
            CreditArrival(state.Stations[to], rules[to], chance, countsHops);
            onward ??= (draw -= chance) < 0 ? rules[to] : null;
        }

        return onward;
    }

    // The job has left the network, so its source begins to think again.
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private void Release(QueueingState state, int origin, ref Xoshiro random)
    {
        if (rules[origin] is { HasSources: true } rule)
        {
            state.Stations[origin].Idle++;
            if (rule.Gaps is not null)
            {
                StartSource(ref state.Stations[origin], rule, state.Now, ref random);
            }
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private void CreditArrival(in StationState station, StationRule rule, double chance, bool isCounted)
    {
        if (rule.CountsArrivals)
        {
            Time += isCounted ? chance : 0;
            Reward += station.Jobs >= rule.Capacity ? chance * rule.LossReward : 0;
        }
    }

    // A job that leaves the line, served or not, earns the hazard that it ran there.
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private void CreditPatience(StationRule rule, double waited)
    {
        if (rule is { CountsAbandonment: true, Patience: not null })
        {
            Reward += rule.PatienceLaw!.Hazard(waited + network.Tolerance);
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private void Record(double time)
    {
        Time++;
        if (time > (limit ?? network.Tolerance))
        {
            (Reward, Mark) = (Reward + (limit is null ? time : 1), time);
        }
    }
}
