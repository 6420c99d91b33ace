using Fvrl.Evaluation;
using Fvrl.Models;
using Fvrl.Random;
using Fvrl.Running;
using static Fvrl.Tests.Evaluation.Chains;

namespace Fvrl.Tests.Evaluation;

public sealed class OwnSimulatorTests
{
    [Fact]
    public void A_simulator_of_ones_own_agrees_with_the_same_chain_solved()
    {
        var settings = new RunSettings { Precision = 0.02, MaxTime = null };
        ValueEstimate found = PolicyEvaluation.Estimate(new Mirrors(), settings: settings);

        RareEventChain listed = new(
            [
                Normal(0, 0, 1), Rare(0, 1, 0),
                Normal(1, 0, 1, 0.1), Normal(1, 1, 1, 0.9), Rare(1, 2, 0),
                Normal(2, 1, 1, 0.1), Normal(2, 2, 1, 0.9), Rare(2, 0, -1e18),
            ],
            "0", 0.99, 1e-6);
        Agreement.AssertAgrees(found.Estimate, Value(listed));
    }

    [Theory]
    [InlineData(7, 0, "unknown state 7")]
    [InlineData(0, double.NaN, "not a number")]
    public void A_broken_contract_is_named(int next, double reward, string cause) => Assert.Contains(
        cause,
        Assert.Throws<ModelException>(() => PolicyEvaluation.Estimate(new Broken(next, reward))).Message,
        StringComparison.Ordinal);

    // Three copies of some data. The state counts those that are lost, and losing all three is ruinous.
    private sealed class Mirrors : ITabularSimulator
    {
        public int StateCount => 3;

        public int Start => 0;

        public double Discount => 0.99;

        public double RareProbability(int state) => 1e-6;

        public (int Next, double Reward) Step(int state, bool isRare, RandomStream random)
        {
            if (isRare)
            {
                return state == 2 ? (0, -1e18) : (state + 1, 0);
            }

            bool isRebuilt = state > 0 && random.NextDouble() < 0.1;
            return (isRebuilt ? state - 1 : state, 1);
        }
    }

    private sealed class Broken(int next, double reward) : ITabularSimulator
    {
        public int StateCount => 1;

        public int Start => 0;

        public double Discount => 0.5;

        public double RareProbability(int state) => 0;

        public (int Next, double Reward) Step(int state, bool isRare, RandomStream random) => (next, reward);
    }
}
