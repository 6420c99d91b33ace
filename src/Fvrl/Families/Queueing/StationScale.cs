using System.Runtime.CompilerServices;
using Fvrl.Families.Laws;
using Fvrl.Models;

namespace Fvrl.Families.Queueing;

/// <summary>
/// About how rare each state of one station is, as −log of its chance. Only the members that read a state are safe to
/// share between threads.
/// </summary>
/// <remarks>
/// With exponential times, each job more is rarer by log(departure rate / arrival rate). With others, the queue's tail
/// falls by z = E exp(θ S / c) for each job, where Cramér's θ solves E exp(θ S / c) E exp(−θ A) = 1. A heavy tail has
/// no such θ, so S is cut off at the horizon of the event, and θ then prices the one long service that would reach it.
/// </remarks>
internal sealed class StationScale
{
    // A root is sought up to so many over the mean service: a queue that is rarer than that hardly forms at all.
    private const double MostTilt = 50, LeastTilt = 1e-4;

    // A service is not cut off sooner than at so many means, or the load would be understated.
    private const double LeastCut = 8;

    // Beyond the range of a double's chances, the scale goes on as a straight line.
    private const double MostRarity = 750;
    private const int MostPlaces = 100_000;

    // Stands for a variation that is larger, or infinite.
    private const double MostVariation = 10;

    private readonly Station station;
    private readonly int servers;
    private readonly double cut;

    // The weight of jobs of usual ages on every server, and what counting them as whole jobs adds to each unit of it.
    private readonly double filling, gainOfServed;
    private readonly double[] rarities;
    private readonly ClockWeights? serviceWeights, gapWeights;

    /// <param name="station">The station.</param>
    /// <param name="flow">The rate of its arrivals.</param>
    /// <param name="isAlone">Whether its own arrivals are all that it gets.</param>
    /// <param name="time">The time that a job is to take, or null if the station is to fill up.</param>
    public StationScale(Station station, double flow, bool isAlone, double? time)
    {
        (this.station, servers, Service) = (station, station.UsedServers, new TiltedLaw(station.Service));
        double mean = station.Service.Mean, room = station.Capacity - servers ?? MostRarity;
        Func<int, double> birth = isAlone && station.Sources is { } sources
            ? jobs => Math.Max(1, sources - jobs) / station.Arrivals!.Mean
            : _ => Math.Max(flow, Limits.SmallestRate);
        TiltedLaw? gaps = isAlone && station is { Sources: null, Arrivals.IsExponential: false }
            ? new TiltedLaw(station.Arrivals)
            : null;
        Horizon = Math.Max(mean, time ?? (room / birth(servers)));
        cut = Math.Max(servers * Horizon, LeastCut * mean);
        Tilt = FindTilt(gaps, birth(servers));

        // The queue's slopes are scaled to Cramér's, or in overload to those of heavy traffic.
        double gapVariation = Math.Min(gaps?.Law.Variation ?? 1, MostVariation);
        double variation = Math.Min(station.Service.Variation, MostVariation);
        double plain = Math.Log(station.Throughput / birth(servers));
        double ofQueue = gaps is null && station.Service.IsExponential ? 1
            : plain > 0 ? LogFactor(Tilt) / plain
            : 2 / Math.Max(0.2, (gapVariation * gapVariation) + (variation * variation));
        rarities = Tabulate(birth, servers == 1 ? ofQueue : 2 / (1 + (gapVariation * gapVariation)), ofQueue);
        double reach = 30 + Math.Max(time * Tilt ?? 0, station.Capacity is { } most ? Rarity(most) : 30);

        // One server's queue builds up for as long as its job has been served, so that much less of the horizon is
        // left.
        double Left(double age) => servers == 1 ? Math.Max(mean, Horizon - age) : Horizon;
        serviceWeights = station.Service.IsExponential ? null : new(Service, Tilt / servers, Left, reach);
        (filling, gainOfServed) = serviceWeights?.Usual is { } usual ? (servers * usual, (1 / usual) - 1) : (0, 0);
        gapWeights = gaps is null ? null : new(gaps, -Tilt, _ => Math.Max(Horizon, LeastCut * gaps.Law.Mean), reach);
    }

    public TiltedLaw Service { get; }

    /// <summary>About how long the likeliest way to the event takes.</summary>
    public double Horizon { get; }

    /// <summary>θ: about the rate at which the tail of a wait falls.</summary>
    public double Tilt { get; }

    /// <summary>Whether ages make a station's <see cref="Work"/> differ from its jobs.</summary>
    public bool HasAges => serviceWeights is not null || gapWeights is not null;

    /// <summary>log z: what a job ahead adds to the logarithm of E exp(θ × wait).</summary>
    public double LogFactor(double tilt) => Service.LogMoment(tilt / servers, cut);

    /// <summary>The θ from which one service that reaches a horizon outweighs all the usual ones.</summary>
    public double Chord(double horizon)
    {
        double length = Math.Max(horizon, LeastCut * station.Service.Mean);
        return Math.Min(MostTilt / station.Service.Mean, Math.Min(station.Service.Rarity(length), MostRarity) / length);
    }

    /// <summary>The rarity of so many jobs, a whole number or not. It is convex, and rises.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public double Rarity(double jobs)
    {
        double[] table = rarities;
        int whole = double.ConvertToIntegerNative<int>(double.MinNative(double.MaxNative(jobs, 0), table.Length - 2));
        return table[whole] + ((table[whole + 1] - table[whole]) * (jobs - whole));
    }

    /// <summary>The jobs from which one more adds at least so much rarity, or the most that there can be.</summary>
    public int Knee(double slope)
    {
        int jobs = 0;
        while (jobs < rarities.Length - 1 && rarities[jobs + 1] - rarities[jobs] < slope)
        {
            jobs++;
        }

        return Math.Min(jobs < rarities.Length - 1 ? jobs : Limits.Capacity, station.Capacity ?? int.MaxValue);
    }

    /// <summary>
    /// The jobs of usual ages that would be as promising as those present. It is never fewer than are in service or
    /// waiting, since a loss is earned by their number.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public double Work(in StationState state, double now)
    {
        double jobs = state.Jobs;
        if (serviceWeights is { } weights)
        {
            double fresh = state.Waiting + weights.Sum(state.Serving, now);
            jobs = double.MaxNative(jobs, fresh + (double.MinNative(fresh, filling) * gainOfServed));
        }

        return gapWeights is null || state.Sources.Count == 0 ? jobs : jobs + 1 - gapWeights.Sum(state.Sources, now);
    }

    private double FindTilt(TiltedLaw? gaps, double flow)
    {
        double Growth(double tilt) => LogFactor(tilt)
            + (gaps?.LogMoment(-tilt, double.MaxValue) ?? -Math.Log(1 + (tilt / flow)));
        (double low, double high) = (LeastTilt * station.Throughput, MostTilt * station.Throughput);
        for (int halving = 0; halving < 16; halving++)
        {
            double middle = Math.Sqrt(low) * Math.Sqrt(high);
            (low, high) = Growth(middle) < 0 ? (middle, high) : (low, middle);
        }

        return low;
    }

    // Of the jobs that came at rate λ, the one at place i has waited about i / λ, and so λ × its hazard give up.
    private double[] Tabulate(Func<int, double> birth, double ofServers, double ofQueue)
    {
        List<double> sums = [0];
        int last = servers + (station is { Patience: null, Sources: null } ? 1 : MostPlaces);
        last = Math.Min(last, Math.Max(servers, station.Capacity ?? last) + 1);
        for (int jobs = 1; jobs <= last && sums[^1] < MostRarity; jobs++)
        {
            double rate = birth(jobs - 1), death = Math.Min(jobs, servers) / station.Service.Mean;
            death += rate * Math.Min(station.Patience?.Hazard(Math.Max(0, jobs - servers) / rate) ?? 0, MostRarity);
            double slope = Math.Log(death / rate) * (jobs <= servers ? ofServers : ofQueue);
            sums.Add(sums[^1] + Math.Max(slope, ThresholdTerm.LeastSlope));
        }

        return [.. sums];
    }
}
