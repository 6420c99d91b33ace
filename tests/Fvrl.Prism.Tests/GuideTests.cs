using Fvrl.Analytic;
using Fvrl.Estimation;
using Fvrl.Running;

namespace Fvrl.Prism.Tests;

/// <summary>The code and the worked numbers of the manual.</summary>
public class GuideTests
{
    [Fact]
    public void The_library_is_used_as_the_guide_shows()
    {
        string text = Models.Example("series.sm");
        var options = new PrismOptions { Constants = new Dictionary<string, string> { ["c"] = "10" } };
        PrismQuery query = PrismModel.Parse(text, options).Query("S=? [ \"second_full\" ]");

        PrismSimulation simulation = query.Compile();
        Estimate estimate =
            Ladder.Estimate(simulation.Model, new RunSettings { Precision = 0.02, MaxTime = null });
        double? probability = simulation.IsComplement ? 1 - estimate.Value : estimate.Value;

        PrismChain chain = query.Enumerate();
        LongRun law = MarkovChain.longRun(0, new SparseChain(chain.Starts, chain.Targets, chain.Rates));
        double exact = MarkovChain.mean(chain.Rewards.ToArray(), law).Value;

        // False alarms: 1e-4.
        Models.AssertNear(7.25113653e-6, exact, 1e-9);
        Assert.Equal(estimate.Value, probability);
        Agreement.AssertAgrees(estimate, exact);
    }
}
