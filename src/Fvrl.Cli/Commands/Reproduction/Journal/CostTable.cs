using Fvrl.Analytic;
using Fvrl.Estimation;
using Fvrl.Running;
using static Fvrl.Cli.Commands.Reproduction.Journal.SmallNetwork;

namespace Fvrl.Cli.Commands.Reproduction.Journal;

internal sealed class CostTable() : Study(Paper.Journal, "Which states carry a network's cost", 1, "table-1")
{
    // The table as printed: the jobs of each class, and the probability times the cost.
    private static readonly Dictionary<(int, int), double> Printed = new()
    {
        [(4, 0)] = 0.1889,
        [(4, 1)] = 0.0075,
        [(4, 2)] = 0.0754,
        [(3, 3)] = 0.0839,
        [(2, 4)] = 0.0210,
        [(1, 5)] = 0.0028,
        [(0, 6)] = 0.0002,
    };

    // The paper prints it between figures 4 and 5.
    public override string Order => "4.5";

    public override Findings Run(StudyRunner runner)
    {
        static double Cost(int[] jobs) => Classes.Select(
            (job, c) => jobs.Sum() == Capacity || jobs[c] == job.Threshold ? Shares[c] * job.RejectionCost : 0).Sum();
        State[] states = [.. NetworkThresholds.law(Capacity, SmallNetwork.Traffic, [3, 5])
            .Select(state => new State((state.Item1[0], state.Item1[1]), state.Item2, Cost(state.Item1)))
            .Where(state => state.Product > 0).OrderByDescending(state => state.Chance)];
        double total = states.Sum(state => state.Product);
        Estimate simulated =
            runner.Each([Network], (network, settings) => runner.Count(Ladder.Estimate(network.Cost(), settings)))[0];

        var data = new Table("state", "probability", "cost", "product", "printed_product", "share");
        Array.ForEach(
            states,
            state => data.Add(
                $"{state.Jobs}", state.Chance, state.Cost, state.Product, Printed[state.Jobs], state.Product / total));
        return new Findings(
            $"{Description} They are blocked at 4 and 6 jobs. The table is exact, from the product form.", data)
        {
            ShowsData = true,
            Claims =
            [
                new(
                    "The expected cost is 7.214.",
                    $"the sum of the products (the ladder estimates {EstimateFields.Brief(simulated)})",
                    Measurement.Exact(total),
                    7.2135, 7.2145),
                new(
                    "The products are as printed.",
                    "the rows that are more than 0.0001 off",
                    Measurement.Exact(states.Count(state => Math.Abs(state.Product - Printed[state.Jobs]) > 1e-4)),
                    0, 0),
                new(
                    "States rarer than 1e-6 carry about 28% of the cost.",
                    "their share",
                    Measurement.Exact(states.Where(state => state.Chance < 1e-6).Sum(state => state.Product) / total),
                    0.27, 0.29),
            ],
        };
    }

    private sealed record State((int, int) Jobs, double Chance, double Cost)
    {
        public double Product => Chance * Cost;
    }
}
