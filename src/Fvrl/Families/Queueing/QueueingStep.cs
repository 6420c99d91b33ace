using System.Runtime.CompilerServices;
using Fvrl.Families.Laws;
using Fvrl.Models;
using Fvrl.Random;

namespace Fvrl.Families.Queueing;

/// <summary>
/// Finds a network's next event. The exponential clocks race as one, against the soonest of the others. Where time
/// matters, that race is cut short at the end of its first stage, so no step goes far or is unlikely. Where it does
/// not, a step lasts its mean time. One for each thread.
/// </summary>
internal sealed class QueueingStep(QueueingRules network)
{
    private const MethodImplOptions Hot = MethodImplOptions.AggressiveOptimization;

    private static readonly TimeLaw UnitExponential = TimeLaw.Exponential(1);

    private readonly ClockStages race = UnitExponential.Stages;
    private readonly double[] delays = network.Delays;
    private readonly StationRule[] rules = network.Stations;
    private readonly JobMoves moves = new(network);
    private readonly double longestRun = network.LongestRun;
    private readonly bool hasTrueTime = network.HasTrueTime;

    // With one kind of exponential clock, there is no race to draw.
    private readonly bool hasOneRate = network.Stations
        .Sum(rule => Math.Sign(rule.ArrivalRate) + Math.Sign(rule.ServiceRate) + Math.Sign(rule.PatienceRate)) == 1;

    private enum Clock
    {
        Patience,
        Service,
        Arrival,
    }

    /// <summary>The time of the job that the last step rewarded, if it timed one.</summary>
    public double Mark => moves.Mark;

    /// <summary>Empties the network. Its arrival clocks are drawn by its first step.</summary>
    public void Reset(QueueingState state)
    {
        (state.Now, state.IsCopy) = (0, true);
        foreach (StationRule rule in rules)
        {
            ref StationState station = ref state.Stations[rule.Index];
            (station.Busy, station.Waiting, station.Idle) = (0, 0, rule.Sources);
            station.Sources.Clear();
            station.Serving.Clear();
            station.Line.Clear();
        }
    }

    [MethodImpl(Hot)]
    public Visit Take(QueueingState state, ref Xoshiro random)
    {
        if (state.IsCopy || state.Now > longestRun)
        {
            Refresh(state, ref random);
        }

        // 1. The rate of all the exponential clocks, and the soonest of the others.
        StationState[] stations = state.Stations;
        (double rate, double soonest, int first) = (0, double.PositiveInfinity, 0);
        (double arrivals, double rewards, bool keepsTime) = (hasTrueTime ? 1 : 0, 0, hasTrueTime);
        foreach (StationRule rule in rules)
        {
            ref StationState station = ref stations[rule.Index];
            double coming = station.Idle * rule.ArrivalRate;
            double leaving = rule.PatienceRate == 0 ? 0 : station.Waiting * rule.PatienceRate;
            rate += coming + (station.Busy * rule.ServiceRate) + leaving;
            keepsTime |= rule.IsTimed && station.Busy > 0;

            // What those clocks are expected to do is credited, in place of what they happen to do.
            if (rule.CountsArrivals)
            {
                arrivals += coming;
                rewards += rule.CountsAbandonment ? leaving
                    : station.Jobs < rule.Capacity ? 0
                    : coming * rule.LossReward;
            }

            Compare(rule.Patience, station.Line.List, rule.Index, Clock.Patience, ref soonest, ref first);
            Compare(rule.Service, station.Serving, rule.Index, Clock.Service, ref soonest, ref first);
            Compare(rule.Gaps, station.Sources, rule.Index, Clock.Arrival, ref soonest, ref first);
        }

        // 2. The time until one of them acts.
        (double length, bool rings) = (double.PositiveInfinity, true);
        keepsTime |= double.IsFinite(soonest);
        if (rate > 0)
        {
            length = (keepsTime ? race.Draw(0, random.Next(), out rings) : 1) / rate;
        }

        bool isAged = soonest - state.Now <= length;
        length = isAged ? double.MaxNative(0, soonest - delays[first] - state.Now) : length;
        state.Now += length;
        moves.Begin(arrivals * length, rewards * length);

        // 3. The event.
        if (isAged)
        {
            Fire(state, rules[first / 3], (Clock)(first % 3), ref random);
        }
        else if (rings)
        {
            Race(state, hasOneRate ? 0 : rate * random.NextDouble(), ref random);
        }

        return new Visit(moves.Time, moves.Reward);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private void Compare(
        ClockStages? stages, in JobList list, int station, Clock clock, ref double soonest, ref int first)
    {
        if (stages is not null)
        {
            int slot = (3 * station) + (int)clock;
            double due = list.Due + delays[slot];
            first += (slot - first) & -Unsafe.BitCast<bool, byte>(due < soonest);
            soonest = double.MinNative(soonest, due);
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private void Fire(QueueingState state, StationRule rule, Clock clock, ref Xoshiro random)
    {
        ref StationState station = ref state.Stations[rule.Index];
        ref JobList list = ref clock == Clock.Service ? ref station.Serving
            : ref clock == Clock.Arrival ? ref station.Sources
            : ref station.Line.List;
        if (!list[list.Soonest].Rings)
        {
            list.BeginNextStage(
                (clock == Clock.Service ? rule.Service : clock == Clock.Arrival ? rule.Gaps : rule.Patience)!,
                ref random);
        }
        else if (clock == Clock.Service)
        {
            moves.Finish(state, rule, list.Soonest, ref random);
        }
        else if (clock == Clock.Arrival)
        {
            moves.Arrive(state, rule, ref random);
        }
        else
        {
            moves.Abandon(state, rule, list.Soonest, ref random);
        }
    }

    // The rates are laid end to end. A position that rounding has put past them all changes nothing.
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private void Race(QueueingState state, double position, ref Xoshiro random)
    {
        foreach (StationRule rule in rules)
        {
            ref StationState station = ref state.Stations[rule.Index];
            if ((position -= station.Idle * rule.ArrivalRate) < 0)
            {
                moves.Arrive(state, rule, ref random);
                return;
            }

            if ((position -= station.Busy * rule.ServiceRate) < 0)
            {
                moves.Finish(state, rule, Pick(station.Serving.Count, ref random), ref random);
                return;
            }

            if ((position -= station.Waiting * rule.PatienceRate) < 0)
            {
                moves.Abandon(state, rule, Pick(station.Line.List.Count, ref random), ref random);
                return;
            }
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static int Pick(int count, ref Xoshiro random) => count > 1 ? (int)(count * random.NextDouble()) : 0;

    [MethodImpl(Hot)]
    private void Refresh(QueueingState state, ref Xoshiro random)
    {
        double shift = state.Now > network.LongestRun ? state.Now : 0;
        state.Now -= shift;
        foreach (StationRule rule in rules)
        {
            ref StationState station = ref state.Stations[rule.Index];
            if (shift > 0)
            {
                station.Sources.Shift(shift);
                station.Serving.Shift(shift);
                station.Line.List.Shift(shift);
                station.Line.Rank(rule.Urgency);
            }

            if (state.IsCopy)
            {
                double after = state.Now + network.Tolerance;
                station.Sources.Redraw(rule.Gaps, after, ref random);
                station.Serving.Redraw(rule.Service, after, ref random);
                station.Line.List.Redraw(rule.Patience, after, ref random);
            }

            while (rule.Gaps is not null && station.Sources.Count < station.Idle)
            {
                JobMoves.StartSource(ref station, rule, state.Now, ref random);
            }
        }

        state.IsCopy = false;
    }
}
