using Fvrl.Evaluation;
using Fvrl.Evaluation.Planning;
using Fvrl.Models;
using Fvrl.Random;
using Fvrl.Running;
using MathNet.Numerics.Statistics;
using Xunit.Abstractions;
using static Fvrl.Agreement;
using static Fvrl.Tests.Evaluation.Chains;

namespace Fvrl.Tests.Evaluation;

public sealed class NetworkPlanningTests(ITestOutputHelper output)
{
    // On the equator, where a degree is 69.094 miles.
    private const double Degree = 69.094;

    private static readonly NetworkPlan Line = new()
    {
        Cities = [new("a", 0, 0, 1), new("b", 0, 1, 1), new("c", 0, 3, 1)],
        LeastDemand = 5,
        MostDemand = 5,
        YearlyGrowth = 0,
    };

    [Fact]
    public void The_default_is_a_tree_of_nine_links_with_271_features()
    {
        var network = new NetworkPlanning();
        double[] features = new double[network.FeatureCount];
        network.Describe(network.Start, features);
        Assert.Equal((9, 271, 9 + 45 + 1.0), (network.Links.Count, features.Length, features.Sum()));
        Assert.Equal(0.00615, network.RareProbability(network.Start), 5);
        Assert.Equal((3, 60), (network.Start.Demands.Min(), network.Start.Demands.Max()));
    }

    // Either link cuts its own pair and the pair (a, c), for 12 hours on average. That both fail at once is negligible.
    [Fact]
    public void A_line_of_three_cities_has_its_closed_form()
    {
        const double failure = 1e-7;
        double daily = 5 * Degree * (6 - (failure * (4 + 5) * 12 * (2e6 + (1.0 / 24))));
        var network = new NetworkPlanning(Line with { LinkFailureProbability = failure, Penalty = 2e6 });
        AssertAgrees(PolicyEvaluation.Estimate(network, null, Precise).Estimate, daily / 0.05);
    }

    [Fact]
    public void Traffic_takes_the_way_round_while_there_is_room()
    {
        double Worst(double fibre)
        {
            var network = new NetworkPlanning(
                Line with { ExtraLinks = [("c", "a")], FibreCapacity = fibre, LinkFailureProbability = 1e-12 });
            var random = new RandomStream(1);
            return Enumerable.Range(0, 30).Min(_ => network.Step(network.Start, isRare: true, random).Reward);
        }

        Assert.Equal(30 * Degree, Worst(fibre: 25), 0.01);
        Assert.True(Worst(fibre: 6) < 0);
    }

    [Fact]
    public void Demand_grows_and_the_policy_keeps_up()
    {
        var network = new NetworkPlanning();
        (NetworkDay day, var random, int upgrades) = (network.Start, new RandomStream(1), 0);
        for (int i = 0; i < 3650; i++)
        {
            (NetworkDay next, _) = network.Step(day, isRare: false, random);
            upgrades += next.Capacities.SequenceEqual(day.Capacities) ? 0 : 1;
            day = next;
            Assert.InRange(day.Loads.Zip(day.Capacities, (load, capacity) => load / capacity).Max(), 0, 0.901);
        }

        // The tolerance is over ten standard deviations of the total's growth.
        Assert.Equal(Math.Pow(1.03, 10), day.Demands.Sum() / network.Start.Demands.Sum(), 0.01);
        Assert.InRange(upgrades, 9, 100);
    }

    [Fact]
    public void An_unknown_city_is_named() => Assert.Contains(
        "\"z\"",
        Assert.Throws<ModelException>(() => new NetworkPlanning(Line with { ExtraLinks = [("a", "z")] })).Message,
        StringComparison.Ordinal);

    // The plain run shares no code with the estimators. Its walks are so skewed that it takes 100,000 to reach 0.8%.
    [LongFact]
    public void Reasa_agrees_with_a_plain_run()
    {
        const int days = 150, plainWalks = 100_000;
        var network = new NetworkPlanning();
        var random = new RandomStream(1);
        double Walk()
        {
            (NetworkDay day, double total) = (network.Start, 0);
            for (int i = 0; i < days; i++)
            {
                (day, double reward) = network.Step(day, random.NextDouble() < network.RareProbability(day), random);
                total += Math.Pow(network.Discount, i) * reward;
            }

            return total;
        }

        (double mean, double variance) = Enumerable.Range(0, plainWalks).Select(_ => Walk()).ToArray().MeanVariance();
        ValueEstimate result = PolicyEvaluation.Estimate(network, null, Settings() with { Precision = 0.005 });
        Estimate reasa = result.Estimate;
        double error = reasa.StandardError!.Value, plainError = Math.Sqrt(variance / plainWalks);
        output.WriteLine($"plain {mean:G5} ± {plainError:G3}; REASA {reasa.Value:G5} ± {error:G3}, rate "
            + $"{result.Rates[0]:G3}, {reasa.Events} events; variance ratio at equal events "
            + $"{variance * days / (error * error * reasa.Events):G3}");
        Assert.Equal(RunStatus.Ok, reasa.Status);
        AssertAgrees(reasa.Value!.Value, double.Hypot(error, plainError), mean, reasa.Replications);

        var td = new EvaluationOptions { Method = EvaluationMethod.TemporalDifference };
        Estimate natural = PolicyEvaluation.Estimate(network, td, Untimed with { Precision = 0.018 }).Estimate;
        output.WriteLine($"TD {natural.Value:G5} ± {natural.StandardError:G3}; variance ratio "
            + $"{Math.Pow(natural.StandardError!.Value / error, 2) * natural.Events / reasa.Events:G3}");
        AssertAgree(natural, reasa);
    }
}
