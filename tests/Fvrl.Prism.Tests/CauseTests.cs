using Fvrl.Estimation;
using Fvrl.Models;
using Fvrl.Running;
using static Fvrl.Prism.Tests.Models;

namespace Fvrl.Prism.Tests;

/// <summary>Where simulation cannot find the long run, every method gives the cause first, and no number.</summary>
public class CauseTests
{
    private const string Absorbing = "x:[0..3]; [] x<3 -> 0.5:(x'=x+1); [] x>0 & x<3 -> 2:(x'=x-1);";
    private const string Solver = "exact solver";

    [Theory]
    [InlineData(Absorbing, "S=? [ x=1 ]", "The chain is sure to end", "probability is 0", false)]
    [InlineData("s:[0..1]; [] s=0 -> (s'=1);", "S=? [ s=1 ]", "The chain is sure to end", "probability is 1", false)]
    [InlineData(
        "x:[0..2]; [] x<2 -> (x'=1-x); [] x=1 -> 1e-9:(x'=2);",
        "S=? [ x=2 ]",
        "The chain can reach the state (x=2)",
        "",
        true)]
    [InlineData("x:[0..4]; [] true -> (x'=2-x);", "S=? [ x=1 ]", "In the states that", "probability is 0", false)]
    [InlineData("x:[0..9000]; [] x<9000 -> (x'=x+1);", "S=? [ x=1 ]", "Every run of the survey ended", "is 0", true)]
    [InlineData(
        "n:[0..256]; [] n<256 -> (n>15 ? 24 : 8):(n'=n+1); [] n>0 -> 20:(n'=n-1);",
        "S=? [ n>15 ]",
        "The chain has another closed class, or a second regime",
        "",
        true)]
    [InlineData(
        "s:[0..4]; [] s=0 -> (s'=1) + (s'=3); [] s=1|s=2 -> 100:(s'=3-s); [] s>2 -> (s'=7-s);",
        "S=? [ s=1|s=2 ]",
        "The chain has another closed class",
        "",
        true)]
    [InlineData(
        "n:int; [] true -> 16:(n'=n+1); [] n>0 -> min(n,14):(n'=n-1);",
        "S=? [ n>99 ]",
        "'n' grows without bound",
        "",
        false)]
    [InlineData(
        "n:int; [] true -> (n>40 ? 24 : 8):(n'=n+1); [] n>0 -> 20:(n'=n-1);",
        "S=? [ n>9 ]",
        "'n' grows without bound",
        "",
        false)]
    public void The_cause_comes_first(string module, string property, string opening, string value, bool namesSolver)
    {
        PrismSimulation simulation = Parse($"ctmc module m {module} endmodule").Query(property).Compile();
        Model model = simulation.Model;
        RunSettings many = Settings with { Replications = 28_000 };
        Estimate[] estimates =
        [
            Ladder.Estimate(model, Settings),
            MonteCarlo.Estimate(model, null, many),
            MonteCarlo.Estimate(model, new() { WarmUp = 0 }, many),
            FlemingViot.Estimate(model, null, Settings),
            FlemingViot.Estimate(model, new() { Absorption = AbsorptionSet.Box(1) }, many),
        ];
        Assert.All(estimates, estimate =>
        {
            Assert.True(estimate is { Status: RunStatus.Unreliable or RunStatus.Unseen, Value: null, High: null });
            Assert.StartsWith(opening, estimate.Warnings[0]);
            Assert.Contains(value, estimate.Warnings[0]);
            Assert.DoesNotContain("budget", estimate.Warnings[0]);
            Assert.Equal(namesSolver, estimate.Warnings[0].Contains(Solver));
        });
    }

    // Without its self-loops each of these chains goes round a cycle, so a run has no variance.
    [Theory]
    [InlineData("dtmc", "s:[0..1]; [] s=0 -> 0.9:true + 0.1:(s'=1); [] s=1 -> 0.5:true + 0.5:(s'=0);")]
    [InlineData("ctmc", "s:[0..6]; [] true -> 1+s:(s'=mod(s+1,7));")]
    [InlineData("ctmc", "s:[0..900] init 900; [] s>0 -> 1+s:(s'=s-1); [] s=0 -> (s'=12);")]
    [InlineData("ctmc", "s:[0..2]; [] s<2 -> (s'=s+1); [] s>0 -> (s'=s-1);")]
    public void A_run_without_variance_is_exact_where_nothing_is_rare(string type, string module)
    {
        PrismQuery query = Parse($"{type} module m {module} endmodule").Query("S=? [ s=1 ]");
        Model model = query.ToModel();
        Estimate plain = MonteCarlo.Estimate(model, new() { WarmUp = 0 }, Settings);
        Assert.All([Ladder.Estimate(model, Settings), plain], found =>
        {
            Assert.True(found.Status == RunStatus.Ok, string.Join(' ', found.Warnings));
            AssertNear(query.Exact(), found.Value!.Value, 1e-10);
        });
    }

    // Half of the time is spent in s=2, which only the ladder reaches. False alarms: 1e-4.
    [Fact]
    public void A_rare_move_that_the_ladder_climbs_still_counts_against_other_methods()
    {
        Model model = Parse("""
            ctmc module m s:[0..2]; [] s<2 -> (s'=1-s); [] true -> 1e-12:(s'=s=2 ? 0 : 2); endmodule
            rewards s=1 : 1; endrewards
            """).Query("R=? [ S ]").ToModel();
        RunSettings brief = Settings with { MaxEvents = 20_000_000 };
        Estimate[] plain =
        [
            MonteCarlo.Estimate(model, null, brief),
            FlemingViot.Estimate(model, new() { Absorption = AbsorptionSet.Box(1) }, brief),
        ];
        Assert.All(plain, estimate => Assert.Contains("Use the ladder", estimate.Warnings[0]));
        Assert.All(plain, estimate => Assert.Equal(RunStatus.Unreliable, estimate.Status));
        Agreement.AssertAgrees(Ladder.Estimate(model, Sharp), 0.25);
    }
}
