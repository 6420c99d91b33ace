using Fvrl.Running;
using Fvrl.Statistics;

namespace Fvrl.Tests.Running;

/// <summary>A run outlives builds whose draws, sizes, units and plans all differ.</summary>
public sealed class ChangedNumericsTests
{
    private const double Truth = 3e-200;
    private static readonly RunSettings Base = new() { MaxTime = null, Threads = 1 };
    private string? state;

    // Sound intervals miss 50 times in 1,000. Over 80 has a chance below 1e-4, as has the mean's limit.
    [Theory]
    [InlineData(20, 20, 20)]
    [InlineData(1, 3, 60)]
    [InlineData(100, 2, 1)]
    public void Three_builds_pool_to_an_unbiased_estimate_with_an_honest_interval(int first, int second, int third)
    {
        Estimate[] runs = [.. Enumerable.Range(1, 1000).Select(seed =>
        {
            state = null;
            Run(new Build(1), Base with { Seed = seed, Replications = first });
            Run(new Build(2), Base with { Seed = seed, Replications = first + second });
            return Run(new Build(3), Base with { Seed = seed, Replications = first + second + third });
        })];
        Assert.All(runs, run => Assert.Equal(first + second + third, run.Replications));
        Assert.InRange(runs.Count(run => run.Low > Truth || run.High < Truth), 1, 80);
        Assert.InRange(runs.Count(run => run.Status == RunStatus.Ok), 900, 1000);
        Agreement.AssertMeanAgrees(runs.Select(run => run.Value!.Value / Truth), 1);
    }

    [Fact]
    public void Nothing_is_simulated_where_nothing_more_is_asked()
    {
        Estimate old = Run(new Build(1), Base);
        var next = new Build(2);
        Estimate again = Run(next, Base);
        Assert.Equal((old.Status, old.Low, old.High, old.Events), (again.Status, again.Low, again.High, again.Events));
        Assert.Equal(0, next.Pilots);
    }

    [Fact]
    public void A_pilot_that_is_stopped_leaves_the_saved_answer()
    {
        Estimate old = Run(new Build(1), Base);
        Estimate stopped = Run(new Build(2), Base with { Precision = 1e-3, Cancellation = new(canceled: true) });
        Assert.Equal((RunStatus.Interrupted, old.Value), (stopped.Status, stopped.Value));
        Assert.Equal(old.Value, Run(new Build(2), Base).Value);
    }

    [Theory]
    [InlineData(0.5)]
    [InlineData(1.3)]
    public void Builds_that_clearly_disagree_give_no_confident_answer(double bias)
    {
        Run(new Build(1) { Bias = bias }, Base);
        Estimate pooled = Run(new Build(2), Base with { Precision = 0.01 });
        Assert.Equal(RunStatus.Unreliable, pooled.Status);
        Assert.Contains("One of them is wrong", pooled.Warnings[0], StringComparison.Ordinal);
    }

    [Fact]
    public void A_lasting_doubt_of_the_saved_part_stays()
    {
        Run(new Build(1) { Doubt = new Doubt("It drifts.", IsLasting: true) }, Base with { Replications = 32 });
        Estimate pooled = Run(new Build(2), Base with { Replications = 200 });
        Assert.Equal(RunStatus.Unreliable, pooled.Status);
        Assert.Contains("On 32 of the replications: It drifts.", pooled.Warnings[0], StringComparison.Ordinal);
    }

    [Fact]
    public void A_doubt_that_more_replications_would_lift_widens_the_interval_instead()
    {
        var halved = new Build(1) { Bias = 0.5, Doubt = new Doubt("Too few.", IsLasting: false) };
        Run(halved, Base with { Replications = 32 });
        Assert.Equal(RunStatus.Unreliable, Run(new Build(2), Base with { Replications = 40 }).Status);
        Estimate pooled = Run(new Build(2), Base with { Replications = 64 });
        Assert.InRange(Truth, pooled.Low!.Value, pooled.High!.Value);
    }

    [Fact]
    public void A_pool_is_the_tally_of_its_replications_over_their_own_mean_denominators()
    {
        Replication[] first = [new(3, 2, -900), new(5, 4, -900), new(0, 3, -900)];
        Replication[] second = [new(7, 90, -895), new(2, 10, -895)];
        static Tally Of(IEnumerable<Replication> replications)
        {
            var tally = new Tally();
            replications.ToList().ForEach(tally.Add);
            return tally;
        }

        static IEnumerable<Replication> Over(Replication[] replications, double unit) =>
            replications.Select(each => new Replication(each.Numerator / unit, each.Denominator / unit, each.Exponent));
        Tally pool = Pooling.Pool(Of(first), Of(second)), direct = Of([.. Over(first, 3), .. Over(second, 50)]);
        Assert.Equal(1, pool.Unscale(pool.Ratio) / direct.Unscale(direct.Ratio), 1e-12);
        Assert.Equal(1, pool.Unscale(pool.StandardError) / direct.Unscale(direct.StandardError), 1e-12);
        Assert.Equal(direct.Skewness, pool.Skewness, 1e-12);
    }

    // With one degree of freedom t is Cauchy, whose quantile is a cotangent.
    [Theory]
    [InlineData(0.99)]
    [InlineData(0.99999)]
    public void Two_replications_give_an_interval_at_any_confidence(double confidence) =>
        Assert.Equal(1, Student.Factor(confidence, 2) * Math.Tan(Math.PI * (1 - confidence) / 2), 1e-5);

    /// <summary>Carries on from the last state, as one that was saved under other numerics.</summary>
    private Estimate Run(Build build, RunSettings settings)
    {
        string? older = state?.Replace(Numerics.Arithmetic, "other", StringComparison.Ordinal);
        var checkpoint = new Checkpoint(() => older, text => state = text) { IsModelChecked = true };
        return Runner.Run(build, settings with { Checkpoint = checkpoint }).Estimate;
    }

    private sealed record BuildPlan(int Number, Doubt? Doubt);

    // Build n averages 40 / n exponential draws, and measures time in units of 100^n.
    private sealed class Build(int number) : Experiment<BuildPlan>
    {
        public double Bias { get; init; } = 1;

        public Doubt? Doubt { get; init; }

        public int Pilots { get; private set; }

        public override BuildPlan Plan(Pilot pilot)
        {
            Pilots++;
            pilot.Meter.Count(10);
            return new BuildPlan(number, Doubt);
        }

        public override Replicator CreateReplicator(BuildPlan plan)
        {
            Assert.Equal(number, plan.Number);
            return (random, meter) =>
            {
                double mean = Enumerable.Range(0, 40 / number).Average(_ => random.NextExponential());
                double time = Math.Pow(100, number) * (1 + random.NextDouble());
                meter.Count(40 / number);
                return new Replication(Bias * Truth * mean * time, time);
            };
        }

        public override Doubt? Examine(BuildPlan plan, Tally tally, double halfWidth) => plan.Doubt;
    }
}
