using Fvrl.Models;
using Fvrl.Random;
using Fvrl.Statistics;
using MathNet.Numerics;
using static System.FormattableString;

namespace Fvrl.Evaluation.Planning;

/// <summary>
/// Simulates a <see cref="NetworkPlan"/> under the paper's policy: build a minimum spanning tree, then light a fibre
/// wherever utilisation reaches the limit. A day is rare if any link fails. The start is the network just built, so the
/// cost of building it is not part of the value.
/// </summary>
public sealed class NetworkPlanning : IFeatureSimulator<NetworkDay>
{
    private const int FeaturesOfPair = 6, MostCities = 30, HoursInDay = 24, DaysInYear = 365;
    private readonly NetworkPlan plan;
    private readonly Topology topology;
    private readonly double[] noOutages;
    private readonly double dailyGrowth, anyFailure;

    /// <summary>Builds the network, with the fewest fibres that keep each link below the policy's limit.</summary>
    /// <exception cref="ModelException">A value is out of range, or a link names an unknown city.</exception>
    public NetworkPlanning(NetworkPlan? plan = null)
    {
        this.plan = plan = Checked(plan ?? new NetworkPlan());
        topology = new Topology(plan);
        Links = [.. topology.Links.Select(pair =>
            (
                plan.Cities[topology.Pairs[pair].From].Name,
                plan.Cities[topology.Pairs[pair].To].Name,
                topology.Miles[pair]))];
        noOutages = new double[Links.Count];
        dailyGrowth = Math.Pow(1 + plan.YearlyGrowth, 1.0 / DaysInYear) - 1;
        anyFailure = -Exponential.MinusOne(Links.Count * SpecialFunctions.Log1p(-plan.LinkFailureProbability));
        EvaluationLimits.CheckRareProbability(anyFailure);

        double[] demands = FirstDemands(), loads = new double[Links.Count];
        foreach ((int pair, int[] path) in topology.UsualPaths.Index())
        {
            Array.ForEach(path, link => loads[link] += demands[pair]);
        }

        Start = new NetworkDay(demands, [.. loads.Select(CapacityFor)], loads, noOutages);
    }

    /// <summary>The links that are built.</summary>
    public IReadOnlyList<(string From, string To, double Miles)> Links { get; }

    /// <inheritdoc/>
    public NetworkDay Start { get; }

    /// <inheritdoc/>
    public double Discount => plan.Discount;

    /// <summary>
    /// For each pair of cities: whether its link is built, whether it is failing, and which of the bins 0, (0, 0.6],
    /// (0.6, 0.9] and (0.9, 1] holds its utilisation. With a constant, that makes 271 for ten cities.
    /// </summary>
    public int FeatureCount => (FeaturesOfPair * topology.Pairs.Length) + 1;

    /// <inheritdoc/>
    public double RareProbability(NetworkDay state) => anyFailure;

    /// <inheritdoc/>
    public (NetworkDay Next, double Reward) Step(NetworkDay state, bool isRare, RandomStream random)
    {
        (double[] capacities, double cost) = Upgrade(state);
        double[] demands = [.. state.DemandArray], outages = isRare ? Fail(random) : noOutages;
        foreach (ref double demand in demands.AsSpan())
        {
            demand *= 1 + (2 * dailyGrowth * random.Generator.NextDouble());
        }

        // Outages begin together, and the traffic is routed afresh as each ends.
        double[] loads = new double[capacities.Length];
        Span<double> room = stackalloc double[capacities.Length];
        double reward = -cost;
        for (double hour = 0, until; hour < HoursInDay; hour = until)
        {
            until = HoursInDay;
            for (int link = 0; link < room.Length; link++)
            {
                (room[link], until) = outages[link] > hour
                    ? (0, Math.Min(until, outages[link]))
                    : (capacities[link], until);
            }

            (double delivered, double lost) = Router.Route(topology, demands, room);
            reward += (until - hour) * ((delivered * plan.Revenue / HoursInDay) - (lost * plan.Penalty));
            for (int link = 0; hour == 0 && link < room.Length; link++)
            {
                loads[link] = outages[link] > 0 ? 0 : capacities[link] - room[link];
            }
        }

        return (new NetworkDay(demands, capacities, loads, outages), reward);
    }

    /// <inheritdoc/>
    public void Describe(NetworkDay state, Span<double> features)
    {
        features[^1] = 1;
        for (int pair = 0; pair < topology.Pairs.Length; pair++)
        {
            features[(FeaturesOfPair * pair) + 2] = 1;
        }

        for (int link = 0; link < topology.Links.Length; link++)
        {
            Span<double> own = features.Slice(FeaturesOfPair * topology.Links[link], FeaturesOfPair);
            (own[0], own[1], own[2]) = (1, state.OutageArray[link] > 0 ? 1 : 0, 0);
            own[(state.LoadArray[link] / state.CapacityArray[link]) switch
            {
                <= 0 =>
                2,
                <= 0.6 => 3,
                <= 0.9 => 4,
                _ => 5
            }] = 1;
        }
    }

    private static NetworkPlan Checked(NetworkPlan plan)
    {
        static void Require(double value, double least, double most, string name)
        {
            if (!(value >= least && value <= most))
            {
                throw new ModelException(Invariant($"The {name} is {value}; it must be from {least} to {most}."));
            }
        }

        EvaluationLimits.CheckDiscount(plan.Discount);
        Require(plan.Cities.Count, 2, MostCities, "number of cities");
        Require(plan.LinkFailureProbability, 0, 0.5, "link failure probability");
        Require(plan.OutageHours, 1e-6, HoursInDay, "mean outage in hours");
        Require(plan.LeastDemand, 1e-9, 1e15, "least demand");
        Require(plan.MostDemand, plan.LeastDemand, 1e15, "most demand");
        Require(plan.YearlyGrowth, 0, 10, "yearly growth");
        Require(plan.FibreCapacity, 1e-9, 1e15, "fibre capacity");
        Require(plan.FibreCost, 0, 1e50, "fibre cost");
        Require(plan.UpgradeAt, 0.01, 1, "utilisation at which to upgrade");
        Require(plan.Revenue, 0, 1e50, "revenue");
        Require(plan.Penalty, 0, 1e50, "penalty");
        if (plan.Discount * Math.Pow(1 + plan.YearlyGrowth, 4.0 / DaysInYear) >= 1)
        {
            throw new ModelException(
                "Demand grows too fast for this discount: the value, or its variance, would be unbounded. "
                + "Lower either.");
        }

        foreach (City city in plan.Cities)
        {
            Require(city.Latitude, -90, 90, $"latitude of {city.Name}");
            Require(city.Longitude, -180, 180, $"longitude of {city.Name}");
            Require(city.Population, 1e-9, 1e15, $"population of {city.Name}");
        }

        return plan.Cities.CountBy(city => city.Name).FirstOrDefault(name => name.Value > 1).Key is { } twice
            ? throw new ModelException($"Two cities are named \"{twice}\".")
            : plan;
    }

    private double[] FirstDemands()
    {
        double[] pulls =
            [.. topology.Pairs.Select(pair => plan.Cities[pair.From].Population * plan.Cities[pair.To].Population)];
        double least = pulls.Min(), range = pulls.Max() - least;
        return [.. pulls.Select(
            pull => double.Lerp(plan.LeastDemand, plan.MostDemand, range > 0 ? (pull - least) / range : 0.5))];
    }

    private double CapacityFor(double load) =>
        plan.FibreCapacity * (Math.Floor(load / (plan.UpgradeAt * plan.FibreCapacity)) + 1);

    private (double[] Capacities, double Cost) Upgrade(NetworkDay state)
    {
        (double[] capacities, double cost) = (state.CapacityArray, 0);
        for (int link = 0; link < capacities.Length; link++)
        {
            if (state.LoadArray[link] >= plan.UpgradeAt * capacities[link])
            {
                capacities = [.. capacities];
                capacities[link] = CapacityFor(state.LoadArray[link]);
                cost += (capacities[link] - state.CapacityArray[link]) / plan.FibreCapacity * plan.FibreCost
                    * Links[link].Miles;
            }
        }

        return (capacities, cost);
    }

    // Given that some link fails, the first to do so is geometric, cut at the last link. Later ones fail as usual.
    private double[] Fail(RandomStream random)
    {
        double[] outages = new double[Links.Count];
        double place = SpecialFunctions.Log1p(-random.NextDouble() * anyFailure)
            / SpecialFunctions.Log1p(-plan.LinkFailureProbability);
        for (int first = Math.Min((int)place, outages.Length - 1), link = first; link < outages.Length; link++)
        {
            if (link == first || random.NextDouble() < plan.LinkFailureProbability)
            {
                outages[link] = Math.Clamp(plan.OutageHours * (1 + (random.NextNormal() / 6)), 1e-9, HoursInDay);
            }
        }

        return outages;
    }
}
