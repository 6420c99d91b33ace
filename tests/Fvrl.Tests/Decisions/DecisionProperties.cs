using FsCheck;
using FsCheck.Fluent;
using FsCheck.Xunit;
using Fvrl.Decisions;
using Fvrl.Learning;
using Fvrl.Models;
using Fvrl.Running;
using Fvrl.Tests.Support;
using static Fvrl.Tests.Learning.Problems;
using Point = System.Collections.Generic.IReadOnlyDictionary<string, double>;

namespace Fvrl.Tests.Decisions;

/// <summary>
/// Simulated decisions against an exhaustive search by the F# core. A size is wrong with a chance under 1e-3 where a
/// neighbour is very near the target, and the learner ends twice its tolerance too high with about that chance.
/// </summary>
public sealed class DecisionProperties
{
    private const int Most = 40;

    [Property(MaxTest = 8, Replay = "3,5")]
    public Property The_size_is_the_least_capacity_that_meets_the_target() => Prop.ForAll(
        Arb.From(
            from servers in Gen.Choose(1, 4)
            from load in Generators.LogUniform(0.3, 0.8)
            from target in Generators.LogUniform(1e-10, 1e-2)
            select (servers, arrivals: load * servers, target)),
        drawn =>
        {
            double Blocking(int capacity) =>
                Math.Exp(Analytic.Queue.blockingLn(drawn.arrivals, 1, drawn.servers, capacity));
            SizingResult found = Sizer.Size(
                point => new MarkovQueue(drawn.arrivals, 1, (int)point["capacity"], drawn.servers).Blocking(),
                ConstantRange.Whole("capacity", 1, Most),
                SizeTarget.AtMost(drawn.target),
                Seeded());
            int? least = Enumerable.Range(1, Most).Cast<int?>().FirstOrDefault(capacity =>
                Blocking(capacity!.Value) <= drawn.target);
            bool isTie =
                Enumerable.Range(1, Most).Any(capacity => Math.Abs((Blocking(capacity) / drawn.target) - 1) < 0.015);
            if (!(isTie && found.Status == RunStatus.Budget))
            {
                Assert.Equal(
                    (least is null ? RunStatus.Unreliable : RunStatus.Ok, (double?)least), (found.Status, found.Best));
            }
        });

    // More places are dear when a job is turned away, and more servers turn fewer away but are charged for too.
    [Property(MaxTest = 3, Replay = "3,5")]
    public Property The_learned_constants_cost_the_least() => Prop.ForAll(
        Arb.From(
            from arrivals in Generators.LogUniform(0.5, 1.5)
            from steepness in Generators.LogUniform(2, 8)
            from price in Generators.LogUniform(3, 30)
            from reference in Gen.Choose(2, 8)
            from scale in Generators.LogUniform(1e-9, 1e9)
            select (arrivals, steepness, price, reference, scale)),
        drawn =>
        {
            MarkovQueue Queue(Point point) => new(
                drawn.arrivals,
                1,
                (int)point["capacity"],
                (int)point["servers"],
                RejectionCost.Exponential(
                    drawn.scale * Math.Pow(drawn.price, point["servers"]), drawn.steepness, drawn.reference));
            double Cost(Point point) => Queue(point) is var queue
                ? Math.Exp(Analytic.Queue.blockingLn(drawn.arrivals, 1, queue.Servers, queue.Capacity))
                    * queue.RejectionCost.At(queue.Capacity)
                : 0;
            LearningResult found = Optimiser.Learn(
                point => Queue(point).Cost(),
                [ConstantRange.Whole("capacity", 1, 12), ConstantRange.Whole("servers", 1, 4)],
                new OptimiserOptions { Tolerance = 0.02 },
                Seeded());
            double least = Sweep.Grid(("capacity", [.. Enumerable.Range(1, 12).Select(each => (double)each)]),
                ("servers", [1, 2, 3, 4])).Min(Cost);
            Assert.Equal(RunStatus.Ok, found.Status);
            Assert.InRange(Cost(found.Best) / least, 1, 1.04);
        });
}
