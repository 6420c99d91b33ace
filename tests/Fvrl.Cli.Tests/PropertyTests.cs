using System.Text.Json.Nodes;
using static Fvrl.Agreement;

namespace Fvrl.Cli.Tests;

/// <summary>PRISM's properties. Each comparison of an estimate has a false-alarm rate of 1e-4.</summary>
public sealed class PropertyTests
{
    // From 1 it rises with chance 0.001 and falls with 0.6, and at 0 it moves for ever.
    private const string Walk = """
        dtmc
        module walk
          x : [0..3] init 1; side : bool;
          [] x>0 & x<3 -> 0.001 : (x'=x+1) + 0.6 : (x'=x-1) + 0.399 : (side'=!side);
          [] x=0 -> 0.5 : (side'=!side) + 0.5 : true;
        endmodule
        rewards x>0 : 2; [] x=1 : 1; endrewards
        """;

    private static readonly string Storage = Fv.Example("storage.sm"), Questions = Fv.Example("storage.props");

    [Theory]
    [InlineData("P=? [ F<=2 x=3 ]", 1e-6)]
    [InlineData("P=? [ F<2 x=3 ]", 0)]
    [InlineData("P=? [ F x=3 ]", 1 / 360601.0)]
    [InlineData("P=? [ X x=0 ]", 0.6)]
    [InlineData("P=? [ x=1 U[2,2] x=0 ]", 0.399 * 0.6)]
    [InlineData("P=? [ G<=30 x=1 ] / pow(0.399, 30)", 1)]
    [InlineData("(1 - P=? [ F<=60 x!=1 ]) / pow(0.399, 60)", 1)]
    [InlineData("T=? [ F x!=1 ]", 1 / 0.601)]
    [InlineData("R=? [ C<=2 ]", 3 + (0.399 * 3) + (0.001 * 2))]
    [InlineData("R=? [ I=1 ]", 0.8)]
    [InlineData("P=? [ F x=3 {x=2}{max} ]", 601 / 360601.0)]
    [InlineData("filter(count, P>=1 [ F x=0 ])", 2)]
    [InlineData("P=? [ F P>=1 [ X x=3 ] ]", 1 / 360601.0)]
    public void The_exact_value_is_the_closed_forms(string property, double expected)
    {
        using var scratch = new Scratch();
        JsonObject result = Fv.Json("exact", scratch.Write("walk.pm", Walk), "--property", property);
        Assert.Equal(expected, result.Number("exact"), 1e-10 * expected);
    }

    // The wear keeps a rate from being carried on, and each attempt outlasts the plain runs of the pilot's climbs.
    [Fact]
    public void A_model_that_wears_is_simulated_in_whole_long_attempts()
    {
        using var scratch = new Scratch();
        string model = scratch.Write("wear.sm", """
            ctmc
            module m
              x : [0..20]; worn : bool;
              [] x<20 -> (worn ? 1.1 : 1) : (x'=x+1);
              [] x>0 -> 3 : (x'=x-1);
              [] !worn -> 5e-4 : (worn'=true);
            endmodule
            """);
        string[] question = [model, "--property", "P=? [ F<=5000 x=20 ]"];
        JsonObject estimate = Fv.Json(["estimate", .. question, .. SharpOptions]);
        AssertAgrees(estimate, Fv.Json(["exact", .. question]).Number("exact"));
    }

    [Theory]
    [InlineData("P=? [ F<=4 x=3 ]")]
    [InlineData("P=? [ F x=3 ]")]
    [InlineData("P=? [ G<=20 x=1 ]")]
    [InlineData("R=? [ C<=1000000 ]")]
    [InlineData("R=? [ F x!=1 ] / T=? [ F x=0 | x=3 ]")]
    [InlineData("filter(state, P=? [ X x=3 ], x=2 & side)")]
    public void An_estimate_agrees_with_it(string property)
    {
        using var scratch = new Scratch();
        string[] question = [scratch.Write("walk.pm", Walk), "--property", property];
        AssertAgrees(
            Fv.Json(["estimate", .. question, .. SharpOptions]), Fv.Json(["exact", .. question]).Number("exact"));
    }

    [Theory]
    [InlineData("P=? [ F<=2.5 x=3 ]", "whole")]
    [InlineData("filter(avg, P=? [ F x=3 ], x>0)", "many start states")]
    [InlineData("P=? [ F P>0.5 [ X x=0 ] ]", "nested operator")]
    public void An_estimate_refuses_by_name(string property, string cause)
    {
        using var scratch = new Scratch();
        Fv.Run("estimate", scratch.Write("walk.pm", Walk), "--property", property).AssertRefused(cause);
    }

    [Fact]
    public void A_mean_that_may_never_arrive_is_infinite_and_is_not_estimated()
    {
        using var scratch = new Scratch();
        string[] question = [scratch.Write("walk.pm", Walk), "--property", "T=? [ F x=3 ]", "--json"];

        Assert.True((bool)Fv.Run(["exact", .. question]).Json["infinite"]!);
        Assert.Equal("unreliable", (string?)Fv.Run(["estimate", .. question]).Json["status"]);
    }

    [Fact]
    public void Only_the_exact_solver_takes_several_initial_states()
    {
        using var scratch = new Scratch();
        string model =
            scratch.Write("walk.pm", Walk.Replace(" init 1", "", StringComparison.Ordinal) + " init x=1|x=2 endinit");

        JsonObject most = Fv.Json("exact", model, "--property", "filter(max, P=? [ F x=3 ], \"init\")");
        Assert.Equal(601 / 360601.0, most.Number("exact"), 1e-15);
        Fv.Run("estimate", model, "--property", "P=? [ F x=3 ]").AssertRefused("more than one state");
    }

    // The references are by uniformisation and elimination, apart from this project.
    [Fact]
    public void A_files_properties_each_get_a_row()
    {
        JsonArray exact = Fv.Json("exact", Storage, Questions)["rows"]!.AsArray();
        JsonArray estimated = Fv.Json(["estimate", Storage, Questions, .. SharpOptions])["rows"]!.AsArray();

        Assert.Equal(1.352642219e-7, exact[0]!.Number("exact"), 1e-15);
        Assert.Equal(6.465571475e11 / 8760, exact[2]!.Number("exact"), 0.1);
        Assert.All([exact[1], estimated[1]], row => Assert.True((bool)row!["holds"]!));
        Assert.All(estimated.Zip(exact), rows => AssertAgrees(rows.First!, rows.Second!.Number("exact")));
    }

    [Fact]
    public void Shares_of_a_formula_merge_to_the_whole_run()
    {
        using var scratch = new Scratch();
        string[] run = ["estimate", Storage, Questions, "--property", "hours_for_each_rebuild", "--replications", "32"];
        Fv.Run([.. run, "--shard", "0/2", "--out", scratch["1.json"]]).Expect(0);
        Fv.Run([.. run, "--shard", "1/2", "--out", scratch["2.json"]]).Expect(0);

        JsonObject merged = Fv.Json("merge", scratch["1.json"], scratch["2.json"]);
        Assert.Equal(Fv.Json(run)["interval"]!.ToJsonString(), merged["interval"]!.ToJsonString());
    }
}
