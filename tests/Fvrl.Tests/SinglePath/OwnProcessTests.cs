using Fvrl.Analytic;
using Fvrl.Learning;
using Fvrl.Models;
using Fvrl.Random;
using Fvrl.Running;
using static Fvrl.Tests.SinglePath.Ascent;

namespace Fvrl.Tests.SinglePath;

public sealed class OwnProcessTests
{
    // The reward is flat at its best, so a slope within the tolerance leaves a loss far below it.
    [Fact]
    public void A_reward_process_reaches_its_best_effort()
    {
        var options = new SinglePathOptions { Method = SinglePathMethod.EveryStep };
        var settings = new RunSettings { Precision = 0.02, MaxTime = null };
        LearningResult result = SinglePathLearner.Learn(new Workshop(), [0.9], options, settings);

        double best = Enumerable.Range(5, 91).Max(percent => Reward(percent / 100.0));
        Assert.Equal(RunStatus.Ok, result.Status);
        Assert.InRange(Reward(result.Theta[0]), 0.995 * best, 1.001 * best);
        Agreement.AssertAgrees(result.Cost!, Reward(result.Theta[0]));
    }

    // False alarms: 1e-4.
    [Fact]
    public void Its_mean_direction_is_the_exact_derivative()
    {
        var options = new SinglePathOptions
        {
            Method = SinglePathMethod.Regenerative,
            StepSize = 0,
            BlockLength = 40_000,
            Transitions = 4_800_000,
        };
        LearningResult held = Alone(new Workshop(), [0.2], options);
        double exact = RewardProcess.derivative(Chances(0.2), Rewards(0.2), [[0, 0], [1, -1]], [0, -10 * 0.2]);
        Agreement.AssertMeanAgrees(held.Path.Select(step => step.Gradient![0]), exact);
    }

    [Fact]
    public void A_cost_is_lowered_to_the_end_of_its_range()
    {
        LearningResult result = Alone(new Workshop(maximises: false), [0.7], new());
        Assert.Equal(RunStatus.Ok, result.Status);
        Assert.Equal(0.95, result.Theta[0], 0.02);
    }

    [Theory]
    [InlineData("must be a number from 0.05", 2.0)]
    [InlineData("has 2 values", 0.5, 0.5)]
    public void A_start_that_does_not_fit_is_refused(string cause, params double[] start) => Assert.Contains(
        cause,
        Assert.Throws<ModelException>(() => SinglePathLearner.Learn(new Workshop(), start)).Message,
        StringComparison.Ordinal);

    private static double[][] Chances(double effort) => [[0.8, 0.2], [effort, 1 - effort]];

    private static double[] Rewards(double effort) => [1, -5 * effort * effort];

    private static double Reward(double effort) => RewardProcess.averageReward(Chances(effort), Rewards(effort));

    // A machine earns 1 while it works. A repair succeeds with chance θ, and each try costs 5 θ².
    private sealed class Workshop(bool maximises = true) : IRewardProcess<bool>
    {
        public bool Start => true;

        public int Parameters => 1;

        public bool Maximises => maximises;

        public (double Low, double High) Range(int parameter) => (0.05, 0.95);

        public Transition<bool> Step(
            bool state,
            ReadOnlySpan<double> theta,
            RandomStream random,
            Span<double> score,
            Span<double> rewardGradient)
        {
            if (state)
            {
                return new(Next: random.NextDouble() >= 0.2, Duration: 1, Reward: 1);
            }

            bool isRepaired = random.NextDouble() < theta[0];
            score[0] += isRepaired ? 1 / theta[0] : -1 / (1 - theta[0]);
            rewardGradient[0] += -10 * theta[0];
            return new(isRepaired, Duration: 1, Reward: -5 * theta[0] * theta[0]);
        }
    }
}
