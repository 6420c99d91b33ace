using System.Runtime.CompilerServices;
using Fvrl.Models;

namespace Fvrl.Families;

/// <summary>A class of jobs, with its rates as shares of the total arrival rate.</summary>
internal readonly record struct NetworkClass(double Arrival, double Service, int Size, int Threshold);

/// <summary>
/// How a <see cref="LossNetwork"/> moves. A state is each class's jobs. Branch 2c is an arrival of class c, and branch
/// 2c + 1 a departure. Time is counted in mean gaps between arrivals, so the arrival rates sum to 1. Immutable.
/// </summary>
internal sealed class NetworkRule
{
    public NetworkRule(LossNetwork network)
    {
        double arrivals = network.Classes.Sum(job => job.ArrivalRate);
        (ArrivalRate, Capacity) = (arrivals, network.Capacity);
        Classes = [.. network.Classes.Zip(network.Thresholds, (job, threshold) =>
            new NetworkClass(job.ArrivalRate / arrivals, job.ServiceRate / arrivals, job.Size, threshold))];
        (IsPool, Routes) = (network.IsPool, network.Routes);
        Capacities = [.. network.Links.Select(link => link.Capacity)];
        Reserves = [.. network.Classes.Select(job => job.Reserve)];
        Users = [.. Capacities.Select(
            (_, link) => Enumerable.Range(0, Classes.Length).Where(c => Routes[c].Contains(link)).ToArray())];
    }

    /// <summary>The total arrival rate on the user's clock.</summary>
    public double ArrivalRate { get; }

    /// <summary>The units of the largest link.</summary>
    public int Capacity { get; }

    /// <summary>Whether there is one link and no reserve.</summary>
    public bool IsPool { get; }

    public int[] Capacities { get; }

    /// <summary>The links of each class.</summary>
    public int[][] Routes { get; }

    /// <summary>The classes of each link.</summary>
    public int[][] Users { get; }

    public int[] Reserves { get; }

    public NetworkClass[] Classes { get; }

    public int Branches => 2 * Classes.Length;

    public int Units(ReadOnlySpan<int> jobs)
    {
        int units = 0;
        for (int c = 0; c < jobs.Length; c++)
        {
            units += jobs[c] * Classes[c].Size;
        }

        return units;
    }

    /// <summary>
    /// The units in use as a class meets them: those of its tightest link, with its reserve and with what that link
    /// lacks of the largest. In a pool they are the <paramref name="units"/> of all the jobs.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public int UnitsFacing(int c, ReadOnlySpan<int> jobs, int units) => IsPool ? units : OnTightestLink(c, jobs);

    /// <summary>Whether a job of a class finds room, with so many units facing it.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public bool Fits(int c, int units) => units + Classes[c].Size <= Capacity;

    /// <summary>Whether it finds room, and its class, which has so many jobs, is also below its threshold.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public bool Admits(int c, int jobs, int units) => Fits(c, units) && jobs < Classes[c].Threshold;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public double DepartureRate(int c, int jobs) => jobs * Classes[c].Service;

    public double Rate(ReadOnlySpan<int> jobs, int branch) =>
        branch % 2 == 0 ? Classes[branch / 2].Arrival : DepartureRate(branch / 2, jobs[branch / 2]);

    /// <summary>The sum of a state's rates, with those of arrivals that would be lost.</summary>
    public double TotalRate(ReadOnlySpan<int> jobs)
    {
        double total = 1;
        for (int c = 0; c < jobs.Length; c++)
        {
            total += DepartureRate(c, jobs[c]);
        }

        return total;
    }

    /// <summary>Changes a state by a branch. One past the last, which rounding may choose, changes nothing.</summary>
    public void Take(Span<int> jobs, int branch)
    {
        if (branch / 2 is var c && c < jobs.Length)
        {
            jobs[c] += branch % 2 == 1 ? -1 : Admits(c, jobs[c], UnitsFacing(c, jobs, Units(jobs))) ? 1 : 0;
        }
    }

    /// <summary>The branch at a position from 0 to the total rate, when the rates are laid end to end.</summary>
    public int BranchAt(ReadOnlySpan<int> jobs, double position)
    {
        for (int c = 0; c < jobs.Length; c++)
        {
            if ((position -= Classes[c].Arrival) < 0)
            {
                return 2 * c;
            }

            if ((position -= DepartureRate(c, jobs[c])) < 0)
            {
                return (2 * c) + 1;
            }
        }

        return Branches;
    }

    /// <summary>
    /// The class of an arrival, for a draw that is uniform on [0, 1). The classes passed are counted rather than
    /// searched, since the processor could not predict a jump that depends on the draw.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public int ArrivalAt(double draw)
    {
        NetworkClass[] classes = Classes;
        int passed = 0;
        for (int c = 0; c < classes.Length - 1; c++)
        {
            passed += Unsafe.BitCast<bool, byte>((draw -= classes[c].Arrival) >= 0);
        }

        return passed;
    }

    /// <summary>The same for a position among the departure rates. Past them all, the number of classes.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public int DepartureAt(ReadOnlySpan<int> jobs, double position)
    {
        int passed = 0;
        for (int c = 0; c < jobs.Length; c++)
        {
            passed += Unsafe.BitCast<bool, byte>((position -= DepartureRate(c, jobs[c])) >= 0);
        }

        return passed;
    }

    private int OnTightestLink(int c, ReadOnlySpan<int> jobs)
    {
        int most = 0;
        foreach (int link in Routes[c])
        {
            int units = Capacity - Capacities[link] + Reserves[c];
            foreach (int user in Users[link])
            {
                units += jobs[user] * Classes[user].Size;
            }

            most = Math.Max(most, units);
        }

        return most;
    }
}
