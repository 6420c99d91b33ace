using System.Runtime.CompilerServices;
using Fvrl.Families;
using Fvrl.Learning.Control;
using Fvrl.Models;
using Fvrl.Random;

namespace Fvrl.Learning;

/// <summary>
/// A <see cref="LossNetwork"/> whose thresholds are to be chosen, seen at its arrivals. A step lasts from one arrival
/// to the next and counts 1, so costs are for each arrival. A job that is turned away by choice costs its rejection
/// cost. For jobs that do not fit, each step is charged what an arrival of unknown class is expected to lose, which has
/// the same mean and less noise. The network's own thresholds are ignored.
/// </summary>
public sealed class NetworkAdmission : IAdmissionSimulator<NetworkState>
{
    private readonly LossNetwork network;
    private readonly NetworkRule rule;
    private readonly double[] costs;
    private readonly Departures[] departures;

    // With at most so many units in use, a job of every class fits.
    private readonly int roomForAll;

    /// <summary>Describes the choice.</summary>
    public NetworkAdmission(LossNetwork network)
    {
        ArgumentNullException.ThrowIfNull(network);
        (this.network, rule) = (network, new NetworkRule(network));
        costs = [.. network.Classes.Select(job => job.RejectionCost)];
        departures = Array.ConvertAll(rule.Classes, job => new Departures(job.Service));
        roomForAll = Enumerable.Range(0, costs.Length).Min(
            c => rule.Routes[c].Min(link => rule.Capacities[link]) - rule.Reserves[c] - rule.Classes[c].Size);
    }

    /// <inheritdoc/>
    public NetworkState Start => new(new int[Classes], 0, 0);

    /// <inheritdoc/>
    public int Classes => costs.Length;

    /// <inheritdoc/>
    public double? LargestReward => 2 * costs.Max();

    /// <summary>The state in which an arrival of a class, from 0, finds so many jobs of each class.</summary>
    /// <exception cref="ArgumentException">There is no such state.</exception>
    public NetworkState State(IReadOnlyList<int> jobs, int arrival)
    {
        ArgumentNullException.ThrowIfNull(jobs);
        long occupied = jobs.Zip(rule.Classes, (count, job) => (long)count * job.Size).Sum();
        bool isState = jobs.Count == Classes && jobs.Min() >= 0 && rule.Users.Zip(rule.Capacities).All(
            link => link.First.Sum(c => (long)jobs[c] * rule.Classes[c].Size) <= link.Second);
        return isState && arrival >= 0 && arrival < Classes
            ? new([.. jobs], (int)occupied, arrival)
            : throw new ArgumentException("The jobs and the arrival's class must be those of a state of the network.");
    }

    /// <inheritdoc/>
    public Transition<NetworkState> Step(NetworkState state, int action, RandomStream random) =>
        new(Move(state, action, random, out double cost), 1, cost);

    /// <inheritdoc/>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public double Level(NetworkState state) => Units(state);

    /// <inheritdoc/>
    public NetworkState Copy(NetworkState state) => new(state.Jobs.ToArray(), state.Occupied, state.Arrival);

    /// <inheritdoc/>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public int Asking(NetworkState state) => Fits(state.Arrival, state) ? state.Arrival : -1;

    /// <inheritdoc/>
    public int Jobs(NetworkState state, int jobClass) => state.Counts[jobClass];

    /// <inheritdoc/>
    public int? MostJobs(int jobClass) => network.MostJobs(jobClass);

    /// <inheritdoc/>
    public Model Under(IReadOnlyList<int> thresholds) => new LossNetwork(
        network.Links, network.Classes.Select((job, c) => job with { Threshold = thresholds[c] })).Cost();

    /// <summary><see cref="Level"/>, which is whole.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    internal int Units(NetworkState state) => rule.IsPool ? state.Occupied : OnTightestLink(state);

    /// <summary><see cref="Step"/>, whose duration is always 1.</summary>
    internal NetworkState Move(NetworkState state, int action, RandomStream random, out double cost)
    {
        int[] jobs = state.Counts;
        cost = state.Occupied > roomForAll ? ExpectedLoss(state) : 0;
        if (Asking(state) >= 0)
        {
            jobs[state.Arrival] += action;
            cost += (1 - action) * costs[state.Arrival];
        }

        // One draw for the gap, one for the next class, and one for each class's departures, whatever the state.
        ref Xoshiro generator = ref random.Generator;
        ulong gap = generator.Next();
        int next = rule.ArrivalAt(generator.NextDouble());
        return new NetworkState(jobs, Depart(jobs, gap, ref generator), next);
    }

    // Returns the units in use. It stands apart, and leaves the generator in memory, to keep its values in registers.
    [MethodImpl(MethodImplOptions.NoInlining)]
    private int Depart(int[] jobs, ulong gap, ref Xoshiro generator)
    {
        (int occupied, Departures[] all, NetworkClass[] classes) = (0, departures, rule.Classes);
        for (int c = 0; c < all.Length; c++)
        {
            int left = jobs[c] = all[c].Left(jobs[c], gap, generator.Next());
            occupied += left * classes[c].Size;
        }

        return occupied;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private bool Fits(int c, NetworkState state) => rule.Fits(c, rule.UnitsFacing(c, state.Counts, state.Occupied));

    private int OnTightestLink(NetworkState state)
    {
        int tightest = 0;
        for (int c = 0; c < costs.Length; c++)
        {
            tightest = Math.Max(tightest, rule.UnitsFacing(c, state.Counts, 0) - rule.Reserves[c]);
        }

        return tightest;
    }

    private double ExpectedLoss(NetworkState state)
    {
        double loss = 0;
        for (int c = 0; c < costs.Length; c++)
        {
            loss += Fits(c, state) ? 0 : rule.Classes[c].Arrival * costs[c];
        }

        return loss;
    }
}
