using System.Runtime.CompilerServices;
using Fvrl.Models;

namespace Fvrl.Families;

/// <summary>
/// How a <see cref="MarkovQueue"/> moves. Time is counted in mean gaps between arrivals, so jobs arrive at rate 1.
/// </summary>
internal readonly struct QueueRule(MarkovQueue queue)
{
    /// <summary>The rate of one server.</summary>
    public double Service { get; } = queue.ServiceRate / queue.ArrivalRate;

    public int Servers { get; } = queue.Servers;

    public int Capacity { get; } = queue.Capacity;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public double DepartureRate(int jobs) => Math.Min(jobs, Servers) * Service;

    /// <summary>The mean holding time. As the arrival rate is 1, it is also the chance of an arrival next.</summary>
    public double MeanTime(int jobs) => 1 / (1 + DepartureRate(jobs));

    /// <summary>The jobs after one step of the jump chain, for a draw that is uniform on [0, 1).</summary>
    public int Next(int jobs, double draw) => Next(jobs, MeanTime(jobs), draw);

    /// <summary>The same, given the mean holding time.</summary>
    /// <remarks>It is written as arithmetic, since a branch on the draw could not be predicted.</remarks>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public int Next(int jobs, double time, double draw) =>
        Math.Min(jobs - 1 + (2 * Unsafe.BitCast<bool, byte>(draw < time)), Capacity);

    /// <summary>
    /// The jobs that the next arrival finds, for a draw that is uniform on (0, 1]. All the departures come from that
    /// one draw, by inversion, so two copies with the same draw keep their order and never drift apart.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public int AtNextArrival(int jobs, double draw)
    {
        for (double chance = 1; jobs > 0; jobs--)
        {
            double rate = DepartureRate(jobs);
            chance *= rate / (1 + rate);
            if (chance < draw)
            {
                break;
            }
        }

        return jobs;
    }
}
