using Fvrl.Estimation;
using Fvrl.Models;
using Fvrl.Random;
using static Fvrl.Prism.Tests.Models;

namespace Fvrl.Prism.Tests;

/// <summary>A compiled model's law at a time, against closed forms. Each mean has false alarms at 1e-4.</summary>
public class ParticleSystemTests
{
    [Theory]
    [InlineData("dtmc", "[] x>0 -> 0.5:(x'=0) + 0.5:(x'=3-x);", 10, 1.0 / 1024)]
    [InlineData("dtmc", "[] x>0 -> 0.5:(x'=0) + 0.5:true;", 10.9, 1.0 / 1024)]
    [InlineData("dtmc", "[] x>0 -> (x'=0); [] x>0 -> true; [] x>0 -> (x'=3-x); [] x>0 -> true;", 4, 81.0 / 256)]
    [InlineData("dtmc", "[] x=1 -> 0.99:true + 0.01:(x'=2); [] x=2 -> (x'=0);", 101, 0.366032341)]
    [InlineData("ctmc", "[] x>0 -> 0.5:(x'=0) + 7:true;", 10, 0.006737947)]
    public void The_survival_is_that_of_the_true_clock(string type, string commands, double time, double exact)
    {
        Model model = Parse($"{type} module m x:[0..2] init 1; {commands} [] x=0 -> (x'=1); endmodule")
            .Query("S=? [ x=2 ]").Compile("x").Model;
        Agreement.AssertMeanAgrees(Systems(model, AbsorptionSet.Below(1), time).Select(each => each.Survival), exact);
    }

    // Each step kills with chance 0.1. A move part of the way through its stages is no state.
    [Theory]
    [InlineData(true)]
    [InlineData(false)]
    public void A_rare_move_is_not_taken_in_stages(bool isCompiled)
    {
        PrismQuery query = Parse("""
            dtmc module m x:[0..3]; y:bool;
            [] x=0 -> 0.002:(x'=1) + 0.998:(y'=!y); [] x>0 & x<3 -> 0.001:(x'=x+1) + 0.1:(x'=0) + 0.899:(y'=!y);
            [] x=3 -> 0.1:(x'=0) + 0.9:true; endmodule
            """).Query("S=? [ x=3 ]");
        Model model = isCompiled ? query.Compile("x").Model : query.ToModel("x");
        var system = new FlemingViotSystem(model, AbsorptionSet.Below(0.5), 200, new RandomStream(1));
        Assert.Equal(1, system.LevelLaw()[1]);
        if (isCompiled)
        {
            Assert.True(model.CreatePopulation().HasStages);
            Agreement.AssertMeanAgrees(
                Systems(model, AbsorptionSet.Below(0.5), 10, particles: 150).Select(each => each.Survival),
                Math.Pow(0.9, 10));
        }
    }

    [Fact]
    public void A_variable_that_the_property_omits_has_its_value()
    {
        Model model = Parse("""
            ctmc module a x:[0..1] init 1; [] true -> 0.5:(x'=1-x); endmodule
            module b y:[2..9] init 7; [] y=7 -> (y'=2); endmodule
            """).Query("S=? [ x=1 ]").Compile().Model;
        Assert.Equal([1, 7], Systems(model, AbsorptionSet.Box(1, 5), 0).First().Coordinates()[0]);

        // Outside the box, x=1 or y=7; y falls once, at rate 1.
        Agreement.AssertMeanAgrees(
            Systems(model, AbsorptionSet.Box(1, 5), 1)
                .Select(each => each.Survival * each.Coordinates().Average(state => state[1] == 7 ? 1 : 0)),
            Math.Exp(-1));
    }

    private static IEnumerable<FlemingViotSystem> Systems(
        Model model, AbsorptionSet absorption, double time, int particles = 1000) =>
        Enumerable.Range(1, 100).Select(seed =>
        {
            var system = new FlemingViotSystem(model, absorption, particles, new RandomStream(seed));
            system.AdvanceTo(time);
            return system;
        });
}
