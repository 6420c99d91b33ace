using Fvrl.Analytic;
using Fvrl.Cli.Reports;
using static Fvrl.Cli.Commands.Reproduction.Marbach.TenUnitLink;

namespace Fvrl.Cli.Commands.Reproduction.Marbach;

internal sealed class IdealAscent() : Study(Paper.Marbach, "Call admission by the exact gradient", 2, "1", "2")
{
    private const double StepSize = 5;

    public override Findings Run(StudyRunner runner)
    {
        int iterations = runner.Size(100, 10);
        double[][] path = CallAdmission.ascend(Capacity, Calls, Steepness, StepSize, iterations, Start);
        double[] rewards = runner.Each(path, (theta, _) => Reward(theta)),
            steps = [.. path.Select((_, step) => (double)step)];
        var data = new Table("iteration", "theta_1", "theta_2", "theta_3", "average_reward");
        foreach ((int step, double[] theta) in path.Index())
        {
            data.Add(step, theta[0], theta[1], theta[2], rewards[step]);
        }

        BestAdmission best = CallAdmission.optimum(Capacity, Calls);
        int exceptions = best.States.Zip(best.Accepts).Count(
            state =>
                state.First.Sum() is < Capacity and var used && !state.Second.SequenceEqual([used <= 7, true, true]));
        return new Findings($"{Description} Everything here is exact; the ascent takes {iterations} iterations.", data)
        {
            Departures = $"{Reconstruction} The step size, {StepSize} on the unscaled revenue, is ours.",
            Claims =
            [
                new(
                    "The optimal average reward is 0.8868.",
                    "that, by dynamic programming",
                    Measurement.Exact(BestReward),
                    0.88675, 0.88685),
                new(
                    "The optimal policy takes type 1 while at most 7 units are busy, and the others whenever they fit.",
                    $"the states, of {best.States.Length}, where it does otherwise",
                    Measurement.Exact(exceptions),
                    0,
                    0),
                new(
                    "After 100 iterations the reward is 0.8808.",
                    "the reward at the end",
                    Measurement.Exact(rewards[^1]),
                    0.8788, 0.8828),
                new(
                    "The threshold of type 1 is then 7.5459.",
                    "θ1 at the end",
                    Measurement.Exact(path[^1][0]),
                    7.3, 7.8),
                new(
                    "The reward improves rapidly at first, then slowly.",
                    "the share of the gain made in the first fifth",
                    Measurement.Exact((rewards[iterations / 5] - rewards[0]) / (rewards[^1] - rewards[0])),
                    Least: 0.8),
            ],
            Plots =
            [
                Thresholds("Figure 1: the thresholds", Scale.Whole("iteration"), steps, path),
                new Plot("Figure 1: the average reward", Scale.Whole("iteration"), Scale.Linear("average reward"))
                    .Line("exact", steps, rewards).Level("optimal policy", BestReward),
                Acceptance("Figure 2: the policy at the end", path[^1], [7.5459, 11.7511, 12.8339]),
            ],
        };
    }
}
