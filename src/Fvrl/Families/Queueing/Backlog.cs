using System.Runtime.CompilerServices;
using Fvrl.Families.Laws;
using Fvrl.Models;
using Fvrl.Random;

namespace Fvrl.Families.Queueing;

/// <summary>
/// The jobs behind the first in line, where nothing depends on them until their turn comes: the room is endless, and
/// all come from outside. The arrivals then stop while a job waits, and catch up when it leaves the line. A state holds
/// one waiting job, whose age tells all about the waits to come, and the copies of a particle draw their own backlogs.
/// </summary>
internal sealed class Backlog(Station station)
{
    private readonly ClockStages gaps = station.Arrivals!.Stages;
    private readonly ClockStages? patience = station.Patience?.Stages;

    /// <summary>
    /// Whether a station's backlog can be left undrawn. Losses are counted by the jobs, so it is for times.
    /// </summary>
    public static bool Suits(Station[] stations, int index, Routing routing, Gauge gauge) =>
        gauge.IsTimed && gauge.Covers(index) && !routing.IsFedByOthers(index)
        && stations[index] is { Arrivals: not null, Capacity: null, Sources: null };

    /// <summary>
    /// After the job that came at some time has left the line: draws the arrivals since, up to the first that is still
    /// waiting now, or else to one that is yet to come.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Advance(
        ref StationState state, StationRule rule, double came, (double Now, double Tolerance) time, ref Xoshiro random)
    {
        Job source = default;
        while (source.RunFrom(gaps, came, time.Now, ref random))
        {
            came = source.Due;
            var job = new Job { Start = came, Stamp = came, Origin = (byte)rule.Index };
            if (patience is null || !job.RunFrom(patience, came, time.Now + time.Tolerance, ref random))
            {
                job.Due = rule.Patience is null ? double.PositiveInfinity : job.Due;
                state.Waiting++;
                state.Line.Join(job, rule.Urgency);
                return;
            }
        }

        state.Idle = 1;
        if (rule.Gaps is not null)
        {
            state.Sources.Add(source);
        }
    }
}
