using Fvrl.Families;
using Fvrl.Models;
using Fvrl.Random;

namespace Fvrl.Tests.Families;

/// <summary>
/// Holds the vector kernels and the table to the scalar rules. Every visit must be the rule's, and every move one that
/// the rule allows. Each kind of move must also be as common as the rule says, within 4.5 standard errors: a false
/// alarm has a chance below 1e-4 in each test, and a count that is 10% off fails.
/// </summary>
public sealed class RuleTests
{
    private const int Steps = 800, Count = Population.ChunkSize;
    private const double MostErrors = 4.5;

    // Once the particles of the overloaded queue have filled it, they take the loop for busy servers.
    [Theory]
    [InlineData(2.5)]
    [InlineData(30)]
    public void The_queue_kernel_follows_the_rule(double arrivalRate)
    {
        var queue = new MarkovQueue(arrivalRate, 1, capacity: 9, servers: 3);
        var rule = new QueueRule(queue);
        AssertFollows(
            queue.Blocking().CreatePopulation(),
            jobs => new Visit(rule.MeanTime(jobs[0]), jobs[0] == queue.Capacity ? rule.MeanTime(jobs[0]) : 0),
            jobs =>
            [
                ([rule.Next(jobs[0], 0)], rule.MeanTime(jobs[0])),
                ([rule.Next(jobs[0], 1)], 1 - rule.MeanTime(jobs[0])),
            ]);
    }

    [Theory]
    [InlineData(1, typeof(TablePopulation))]
    [InlineData(6, typeof(NetworkPopulation))]
    public void The_network_kernel_and_table_follow_the_rule(int scale, Type expected)
    {
        Model model = new LossNetwork(
            10 * scale,
            [
                new(1.8 * scale, 0.6) { RejectionCost = 3 },
                new(1.6 * scale, 0.5) { Size = 2, Threshold = 3 * scale },
                new(1.4 * scale, 0.4),
            ]).Cost();
        var dynamics = (NetworkDynamics)model.Dynamics;
        (int[], double) Branch(int[] jobs, int branch)
        {
            int[] next = [.. jobs];
            dynamics.Rule.Take(next, branch);
            return (next, dynamics.Rule.Rate(jobs, branch) / dynamics.Rule.TotalRate(jobs));
        }

        Population population = model.CreatePopulation();
        Assert.IsType(expected, population);
        AssertFollows(
            population,
            jobs => dynamics.Visit(jobs),
            jobs => [.. Enumerable.Range(0, dynamics.Rule.Branches).Select(branch => Branch(jobs, branch))]);
    }

    private static void AssertFollows(
        Population population, Func<int[], Visit> visitTo, Func<int[], (int[] Next, double Chance)[]> branchesOf)
    {
        population.Reserve(Count);
        for (int i = 0; i < Count; i++)
        {
            population.Start(i);
        }

        int[] Jobs(int i) =>
            [.. Enumerable.Range(0, population.Dimensions).Select(c => (int)population.Coordinate(i, c))];
        var lanes = new RandomLanes(new RandomStream(1));
        var visits = new Visits(needsTimes: true) { Ceiling = float.PositiveInfinity };
        var moves = new Dictionary<int, (double Seen, double Mean, double Variance)>();
        for (int step = 0; step < Steps; step++)
        {
            int[][] before = [.. Enumerable.Range(0, Count).Select(Jobs)];
            bool earned = population.Step(0, Count, lanes, visits);
            foreach ((int i, int[] jobs) in before.Index())
            {
                Visit visit = visitTo(jobs);
                Assert.Equal(visit.Time, visits.Times.Span[i], 1e-6 * visit.Time);
                Assert.Equal(visit.Reward, earned ? visits.Rewards.Span[i] : 0, 1e-6 * visit.Reward);
                int taken = Move(jobs, Jobs(i));
                var chances = branchesOf(jobs)
                    .AggregateBy(branch => Move(jobs, branch.Next), 0.0, (sum, branch) => sum + branch.Chance)
                    .ToDictionary();
                Assert.True(chances.GetValueOrDefault(taken) > 0, "The rule does not allow this move.");
                foreach ((int move, double chance) in chances)
                {
                    (double seen, double mean, double variance) = moves.GetValueOrDefault(move);
                    moves[move] = (seen + (move == taken ? 1 : 0), mean + chance, variance + (chance * (1 - chance)));
                }
            }
        }

        Assert.All(moves.Values, move =>
        {
            double limit = MostErrors * Math.Sqrt(move.Variance);
            Assert.InRange(limit, 0, 0.05 * move.Mean);
            Assert.Equal(move.Mean, move.Seen, limit);
        });
    }

    // The changes of all classes as the digits of one number.
    private static int Move(int[] from, int[] to) =>
        from.Zip(to).Aggregate(0, (code, jobs) => (100 * code) + jobs.Second - jobs.First);
}
