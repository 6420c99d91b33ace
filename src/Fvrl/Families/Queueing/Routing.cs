using Fvrl.Models;
using MathNet.Numerics.LinearAlgebra;
using static System.FormattableString;

namespace Fvrl.Families.Queueing;

/// <summary>A way on from a station.</summary>
internal readonly record struct Hop(int To, double Chance);

/// <summary>Where the jobs of a network go, and about how many. Making it checks the routes and the loads.</summary>
internal sealed class Routing
{
    // Chances written to a few digits, such as three of 1/3, may miss their sum of 1 by rounding.
    private const double Rounding = 1e-9;

    // The losses at one station change the flow to the next, so the flows are found by rounds.
    private const int Rounds = 30;

    private readonly Station[] stations;
    private readonly Matrix<double> visits;

    public Routing(Station[] stations)
    {
        this.stations = stations;
        Hops = [.. stations.Select(ReadHops)];
        Depths = FindDepths();
        CheckExits();
        visits = Visits([.. stations.Select(_ => 1.0)]);
        Flows = FindFlows();
        Array.ForEach([.. Enumerable.Range(0, stations.Length)], CheckLoad);
    }

    public Hop[][] Hops { get; }

    /// <summary>The fewest hops by which a job can come to each station, or −1 if none can.</summary>
    public int[] Depths { get; }

    /// <summary>
    /// The rate of arrivals at each station: exact if nothing before it is lost, and otherwise rough.
    /// </summary>
    public double[] Flows { get; }

    /// <summary>The chance that a job at one station is ever at another, if it is not lost. 1 for the same.</summary>
    public double Reach(int from, int to) => visits[from, to] / visits[to, to] is > 1e-15 and var chance ? chance : 0;

    /// <summary>The mean number of visits that a job pays a station, once it has come there.</summary>
    public double Revisits(int station) => visits[station, station];

    public bool IsFedByOthers(int station) => Hops.Any(hops => hops.Any(hop => hop.To == station));

    public int Find(string name) => Array.FindIndex(stations, station => station.Name == name) is >= 0 and var index
        ? index
        : throw new ModelException(
            $"There is no station named '{name}'. There are: {string.Join(", ", stations.Select(each => each.Name))}.");

    /// <summary>The rate of arrivals from outside, were every source's job served at once.</summary>
    public static double Offered(Station station) => station.Arrivals is not { } gaps ? 0
        : station.Sources is { } sources ? sources / (gaps.Mean + station.Service.Mean)
        : 1 / gaps.Mean;

    private Hop[] ReadHops(Station station)
    {
        double sum = station.Next.Values.Sum();
        return station.Next.Values.Any(chance => !(chance >= 0)) || sum > 1 + Rounding
            ? throw new ModelException(Invariant(
                $"The routing chances from station '{station.Name}' sum to {sum:G12}. ")
                + "Each must be at least 0, and their sum at most 1; the rest of the jobs leave.")
            : [.. station.Next.Select(next => new Hop(Find(next.Key), next.Value / Math.Max(1, sum)))
                .Where(hop => hop.Chance > 0).OrderBy(hop => hop.To)];
    }

    private int[] FindDepths()
    {
        int[] depths = [.. stations.Select(station => station.Arrivals is null ? -1 : 0)];
        for (int depth = 0; depth < stations.Length; depth++)
        {
            foreach (Hop hop in Hops.Where((_, from) => depths[from] == depth).SelectMany(hops => hops))
            {
                depths[hop.To] = depths[hop.To] < 0 ? depth + 1 : depths[hop.To];
            }
        }

        return depths.Contains(0) ? depths : throw new ModelException("No station has arrivals, so no job ever comes.");
    }

    private void CheckExits()
    {
        bool[] leadsOut = [.. Hops.Select(hops => hops.Sum(hop => hop.Chance) < 1 - Rounding)];
        for (int round = 0; round < stations.Length; round++)
        {
            leadsOut = [.. Hops.Select((hops, from) => leadsOut[from] || hops.Any(hop => leadsOut[hop.To]))];
        }

        if (Array.IndexOf(leadsOut, false) is >= 0 and var trap)
        {
            throw new ModelException($"A job at station '{stations[trap].Name}' can never leave the network: the "
                + "routing chances sum to 1 wherever it goes. Make them sum to less somewhere.");
        }
    }

    private Matrix<double> Visits(double[] served)
    {
        Matrix<double> matrix = Matrix<double>.Build.DenseIdentity(stations.Length);
        foreach ((int from, Hop[] hops) in Hops.Index())
        {
            Array.ForEach(hops, hop => matrix[from, hop.To] -= served[from] * hop.Chance);
        }

        return matrix.Inverse();
    }

    private double[] FindFlows()
    {
        var offered = Vector<double>.Build.DenseOfEnumerable(stations.Select(Offered));
        double[] served = [.. stations.Select(_ => 1.0)], flows = [.. offered * visits];
        for (int round = 0; round < Rounds && Hops.Any(hops => hops.Length > 0); round++)
        {
            served = [.. stations.Select((station, s) => (served[s] + ShareServed(station, flows[s])) / 2)];
            flows = [.. offered * Visits(served)];
        }

        return flows;
    }

    // As if all its times were exponential: the chain of births and deaths, cut off where its weight is spent.
    private static double ShareServed(Station station, double flow)
    {
        if (!(flow > 0) || station is { Capacity: null, Patience: null })
        {
            return 1;
        }

        (double weight, double total, double finished) = (1, 1, 0);
        for (int jobs = 1; jobs <= (station.Capacity ?? Limits.Capacity) && weight > 1e-12; jobs++)
        {
            double serving = Math.Min(jobs, station.Servers) / station.Service.Mean;
            weight *= flow / (serving + (Math.Max(0, jobs - station.Servers) / station.Patience?.Mean ?? 0));
            (total, finished) = (total + weight, finished + (weight * serving));
            (weight, finished, total) = (weight / total, finished / total, 1);
        }

        return Math.Min(1, finished / flow);
    }

    private void CheckLoad(int s)
    {
        // Sources slow down as their jobs pile up, so only the endless streams can overload a station.
        double FromStreams(bool isStream) => stations
            .Select((entry, from) =>
                isStream && entry.Sources is not null ? 0 : Offered(entry) * visits[from, s]).Sum();
        double load = Flows[s] * (FromStreams(true) / FromStreams(false)) / stations[s].Throughput;
        if (stations[s] is { Capacity: null, Patience: null } && load >= 1 - Rounding)
        {
            string which = stations.Length > 1 ? $" at station '{stations[s].Name}'" : "";
            throw new ModelException(
                Invariant($"The load{which} is {load:G4} (arrivals x mean service / servers). With endless room it ")
                + "must be below 1, or the queue grows without end. Add servers, or limit the waiting room.");
        }
    }
}
