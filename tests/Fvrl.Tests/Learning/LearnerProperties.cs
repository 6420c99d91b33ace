using FsCheck;
using FsCheck.Fluent;
using FsCheck.Xunit;
using Fvrl.Learning;
using Fvrl.Models;
using Fvrl.Running;
using Fvrl.Tests.Support;
using static Fvrl.Tests.Learning.Problems;

namespace Fvrl.Tests.Learning;

// The learner dismisses a candidate that is better by the tolerance with a chance of a few percent, and one that is
// better by twice that with a chance under 1e-4. So these allow twice the tolerance, which is 3% here to keep them
// quick.
public sealed class LearnerProperties
{
    private static readonly LearnerOptions Quick = new() { Tolerance = 0.03 };

    [Property(MaxTest = 6, Replay = "3,5")]
    public Property The_learned_capacity_costs_the_least_under_any_cost_function() => Prop.ForAll(
        Arb.From(
            from servers in Gen.Choose(1, 4)
            from load in Generators.LogUniform(0.2, 1.4)
            from steepness in Generators.LogUniform(1.5, 6)
            from scale in Generators.LogUniform(1e-9, 1e9)
            from reference in Gen.Choose(-2, 12)
            from start in Gen.Choose(0, 20)
            select (servers, load, steepness, scale, reference, start)),
        drawn =>
        {
            var cost =
                RejectionCost.Exponential(drawn.scale, drawn.steepness / Math.Min(1, drawn.load), drawn.reference);
            var queue = new MarkovQueue(drawn.load * drawn.servers, 1, drawn.start, drawn.servers, cost);
            (int[] thresholds, Termination termination, _) =
                Search(new QueueAdmission(queue), [drawn.start], options: Quick);
            Assert.Equal(RunStatus.Ok, termination.Status);
            Assert.InRange(queue.Excess(thresholds), -1e-9, 2 * Quick.Tolerance);
        });

    [Property(MaxTest = 5, Replay = "3,5")]
    public Property The_learned_thresholds_of_a_small_network_cost_the_least() => Prop.ForAll(
        Arb.From(Generators.Network(mostClasses: 3, mostUnits: 9, speedRange: 4)),
        drawn =>
        {
            var network = new LossNetwork(drawn.Capacity, drawn.Classes);
            (int[] thresholds, Termination termination, _) =
                Search(new NetworkAdmission(network), network.Thresholds, options: Quick);
            Assert.Equal(RunStatus.Ok, termination.Status);
            Assert.InRange(network.Excess(thresholds), -1e-9, 2 * Quick.Tolerance);
        });
}
