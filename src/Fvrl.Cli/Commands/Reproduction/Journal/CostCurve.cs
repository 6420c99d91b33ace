using Fvrl.Analytic;
using Fvrl.Cli.Reports;
using Fvrl.Estimation;
using Fvrl.Models;
using Fvrl.Running;

namespace Fvrl.Cli.Commands.Reproduction.Journal;

internal sealed class CostCurve() : Study(Paper.Journal, "The cost of each threshold", 3, "3")
{
    public override Findings Run(StudyRunner runner)
    {
        var queue = new PricedQueue(0.7, 1, 1, 5, 3, 18);
        double[] sizes = [.. Enumerable.Range(1, 30).Select(size => (double)size)], thetas =
        [
            .. Enumerable.Range(0, 291).Select(tenths => tenths / 10.0),
        ];
        double[] costs =
        [
            .. sizes.Select(size => QueueThreshold.cost(queue, size - 1)),
        ], smooth = [.. thetas.Select(theta => QueueThreshold.cost(queue, theta))];
        int[] simulated = runner.Size<int[]>([3, 8, 13, 17, 21, 25, 29], [17]);
        Estimate[] estimates = runner.Each(simulated, (size, settings) => runner.Count(
            Ladder.Estimate(
                new MarkovQueue(0.7, 1, size, rejectionCost: RejectionCost.Exponential(5, 3, 18)).Cost(), settings)));

        var data = new Table("theta", "exact_cost", "simulated_cost");
        foreach ((double theta, double cost) in thetas.Zip(smooth))
        {
            data.Add(
                theta,
                cost,
                Array.FindIndex(simulated, size => size - 1 == theta) is >= 0 and var i ? estimates[i].Value : null);
        }

        double leastBend = Enumerable.Range(1, costs.Length - 2).Min(i => costs[i - 1] - (2 * costs[i]) + costs[i + 1]);
        return new Findings(
            "The M/M/1 queue at load 0.7, where rejecting a job with x present costs 5 (1 + 3^(x − 18)). The curves "
            + "are exact, and the dots are the ladder's estimates.",
            data)
        {
            Claims =
            [
                new(
                    "The best blocking size is 17.",
                    "the K with the least exact cost",
                    Measurement.Exact(sizes[Array.IndexOf(costs, costs.Min())]),
                    17, 17),
                new(
                    "The best θ is 16.",
                    "the θ with the least exact cost, in steps of 0.1",
                    Measurement.Exact(thetas[Array.IndexOf(smooth, smooth.Min())]),
                    16, 16),
                new(
                    "The cost is convex in K.",
                    "its least second difference, up to K = 30",
                    Measurement.Exact(leastBend),
                    Least: 0),
            ],
            Plots =
            [
                new Plot("The long-run cost", Scale.Linear("K, or θ"), Scale.Log("cost for each arrival"))
                    .Dashes("blocking at K", sizes, costs).Line("the randomised policy θ", thetas, smooth)
                    .Points(
                        "simulated, at K",
                        simulated.Select(size => (double)size),
                        estimates.Select(estimate => estimate.Value ?? double.NaN)),
            ],
        };
    }
}
