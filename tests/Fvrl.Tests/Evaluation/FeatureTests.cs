using Fvrl.Evaluation;
using Fvrl.Models;
using Fvrl.Random;
using Fvrl.Running;
using Xunit.Abstractions;
using static Fvrl.Agreement;
using static Fvrl.Tests.Evaluation.Chains;

namespace Fvrl.Tests.Evaluation;

public sealed class FeatureTests(ITestOutputHelper output)
{
    // The penalty comes on the way out of the failed state, where a single feature cannot hold it.
    private static readonly RareEventChain Delayed = new(
        [
            Normal("up", "up", 1),
            Rare("up", "down", 0),
            Normal("down", "down", -1e9, 0.5),
            Normal("down", "up", -3e9, 0.5),
        ], "up", 0.9, 1e-9);

    [Theory]
    [InlineData(1)]
    [InlineData(2)]
    public void Poor_features_do_not_bias_the_estimate(int features) =>
        AssertAgrees(PolicyEvaluation.Estimate(new Grouped(Delayed, features), null, Precise).Estimate, Value(Delayed));

    // At a true 95%, more than 28 of 240 miss with chance 2e-5.
    [LongFact]
    public void Intervals_cover_with_features()
    {
        RareEventChain[] chains = [Delayed, Cascade(2, 1e-6), Machine(0.3, -9, 0.99), new RandomChain().Draw(2)];
        int misses = Enumerable.Range(0, 240).Count(seed => !PolicyEvaluation
            .Estimate(new Grouped(chains[seed % 4], 1 + (seed / 4 % 2)), null, Settings(seed)).Estimate.Covers(
                Value(chains[seed % 4])));
        output.WriteLine($"{misses} of 240 missed");
        Assert.InRange(misses, 0, 28);
    }

    // One feature for both states. TD(0) then settles where the mean error under the visits' weights is 0: under the
    // true visits with the trajectory weight, and under the simulated ones without it.
    [Theory]
    [InlineData(true, 0.1)]
    [InlineData(false, 0.5)]
    public void The_trajectory_weight_restores_the_true_visits(bool usesWeight, double failures)
    {
        RareEventChain chain =
            new([Normal("up", "up", 0), Rare("up", "down", 0), Normal("down", "up", 1)], "up", 0.5, 0.1);
        var options = new EvaluationOptions { UsesTrajectoryWeight = usesWeight, EpisodeLength = 2, Clamp = 0.5 };
        double[] values = [.. Enumerable.Range(1, 32)
            .Select(seed => PolicyEvaluation.Learn(new Grouped(chain, 1), options, seed).Value)];

        // Of an episode's two visits, `failures` are to the state that earns 1, so θ = failures / 2 / (1 - γ).
        AssertMeanAgrees(values, failures);
    }

    [Fact]
    public void Td_that_never_saw_the_rare_step_gives_no_value() => Assert.Equal(
        RunStatus.Unseen,
        PolicyEvaluation.Estimate(
            new Grouped(Delayed, 2),
            new() { Method = EvaluationMethod.TemporalDifference },
            Settings()).Estimate.Status);

    [Theory]
    [InlineData(EvaluationMethod.Asa, "every transition's probability")]
    [InlineData(EvaluationMethod.Reasa, "diverged")]
    public void What_cannot_be_learned_is_explained(EvaluationMethod method, string cause) => Assert.Contains(
        cause,
        Assert.Throws<ModelException>(
            () =>
                PolicyEvaluation.Estimate(
                    new Grouped(Delayed, 2), new() { Method = method, StepSize = 50 }, Settings())).Message,
        StringComparison.Ordinal);

    private sealed class Grouped(RareEventChain chain, int groups) : IFeatureSimulator<int>
    {
        public int Start => chain.Start;

        public double Discount => chain.Discount;

        public int FeatureCount => groups;

        public double RareProbability(int state) => chain.RareProbability(state);

        public (int Next, double Reward) Step(int state, bool isRare, RandomStream random) =>
            chain.Step(state, isRare, random);

        public void Describe(int state, Span<double> features) => features[state % groups] = 1;
    }
}
