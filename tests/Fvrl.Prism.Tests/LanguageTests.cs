using static Fvrl.Prism.Tests.Models;

namespace Fvrl.Prism.Tests;

/// <summary>The meaning of each construct, on models small enough to solve with a pencil.</summary>
public class LanguageTests
{
    private const string Flip = "module a x : bool; [] !x -> 1 : (x'=true); [] x -> 3 : (x'=false); endmodule";

    [Theory]
    [InlineData($"stochastic {Flip}", "S=? [ x ]", 0.25)]
    [InlineData($"ctmc {Flip}", "S=? [ \"init\" ]", 0.75)]
    [InlineData($"{Flip} ctmc label \"on\" = f; formula f = x;", "S=? [ !\"on\" ]", 0.75)]
    [InlineData($"ctmc {Flip} rewards x : 2; true : 1; endrewards", "R=? [ S ]", 1.5)]
    [InlineData(
        $"ctmc {Flip} rewards \"a\" true : 1; endrewards rewards \"b\" [] true : -2; endrewards",
        "R{\"b\"}=? [ S ]",
        -3)]
    [InlineData($"ctmc {Flip} rewards true : 1; endrewards rewards [] x : 1; endrewards", "R{2}=? [ S ]", 0.75)]
    [InlineData(
        "ctmc rate r = 2; const prob p = 1/4; const n = 1; const bool t = true; module a x : [n..2]; [] t -> r*p : "
        + "(x'=2) + r : (x'=1); endmodule",
        "S=? [ x=2 ]",
        0.2)]
    [InlineData("ctmc module a x : int; [] x<2 -> (x'=x+1); [] x>-1 -> (x'=x-1); endmodule", "S=? [ x=-1 ]", 0.25)]
    [InlineData(
        "ctmc global g : [0..1]; module a [] g=0 -> (g'=1); endmodule module b [] g=1 -> 4 : (g'=0); endmodule",
        "S=? [ g=1 ]",
        0.2)]
    [InlineData(
        "ctmc module a x : [0..9]; y : bool; [] false -> true; endmodule init x*x=49 & y endinit",
        "S=? [ x=7 & y & \"deadlock\" ]",
        1)]
    [InlineData(
        "ctmc module a x : [0..1]; y : [0..1] init 1; [] true -> (x'=y) & (y'=x); endmodule", "S=? [ x=1 & y=0 ]", 0.5)]
    public void Declarations_are_read(string model, string property, double expected) =>
        AssertNear(expected, Exact(model, property));

    [Fact]
    public void Synchronised_rates_multiply_and_a_self_loop_earns_its_reward()
    {
        const string Model = """
            ctmc
            module a x : bool; [go] !x -> 2 : (x'=true); [] x -> 4 : (x'=false); [idle] x -> 5 : true; endmodule
            module b [go] true -> 3 : true; endmodule
            rewards [idle] true : 1; endrewards
            """;
        AssertNear(0.6, Exact(Model, "S=? [ x ]"));
        AssertNear(3, Exact(Model, "R=? [ S ]"));
    }

    [Fact]
    public void Formulas_expand_before_a_renaming_which_is_simultaneous_and_covers_constants_and_actions()
    {
        // Each module may start only while the other is idle. The weights of (idle, x, y) are 1, 2 and 6.
        const string Model = """
            ctmc
            const double r = 2; const double s = 6;
            formula free = !x & !y;
            formula mine = x;
            module a x : bool; [ga] free -> r : (x'=true); [] mine -> (x'=false); endmodule
            module b = a [ x=y, y=x, r=s, ga=gb ] endmodule
            rewards [gb] true : 1; endrewards
            """;
        AssertNear(6.0 / 9, Exact(Model, "S=? [ y ]"));
        AssertNear(6.0 / 9, Exact(Model, "R=? [ S ]"));
    }

    [Theory]
    [InlineData("min(1,3)", "min=max", 0.75)]
    [InlineData("func(min,1,3)", "min=max", 0.75)]
    [InlineData("least", "min=max", 0.75)]
    [InlineData("max(1,3) + min(0,1)", "min=max, max=min", 2.0 / 3)]
    [InlineData("floor(2.5)", "floor=ceil", 0.75)]
    [InlineData("round(2.5)", "round=turn", 0.75)]
    public void A_renaming_covers_functions(string rate, string renaming, double expected)
    {
        string model = $"""
            ctmc formula least = min(1,3);
            module a x : bool; [] !x -> {rate} : (x'=true); [round] x -> (x'=false); endmodule
            module b = a [ x=y, {renaming}{(renaming.Contains("turn") ? "" : ", round=turn")} ] endmodule
            """;
        AssertNear(expected, Exact(model, "S=? [ y ]"));
    }

    [Fact]
    public void A_renaming_of_an_unknown_name_is_reported()
    {
        PrismQuery query = Parse($"ctmc const slow = 1; {Flip} module b = a [ x=y, slwo=fast ] endmodule")
            .Query("S=? [ y ]");
        Assert.Contains("'slwo' does nothing", Assert.Single(query.Enumerate().Warnings));
        Assert.Contains("'slwo' does nothing", Assert.Single(query.Compile().Warnings));
    }

    [Theory]
    [InlineData("min(3)=3 & max(0.5)=0.5")]
    [InlineData("false => false => false")]
    [InlineData("!(true => true => false)")]
    public void One_argument_is_its_own_extreme_and_implications_group_from_the_right(string truth) =>
        AssertNear(1, Exact($"ctmc {Flip}", $"S=? [ {truth} ]"));

    [Theory]
    [InlineData("S=? [ !x ] S=? [ x ]\nS=? [ true ]")]
    [InlineData("R{\"a\"}min=? [ F x ] \"b\": S=? [ x ] P max=? [ F x ]")]
    [InlineData("filter(max, P=? [ F x ]) S=? [ x ] (1+1)")]
    [InlineData("1+1 S=? [ x ] !x")]
    [InlineData("rate k=1; S=? [ true ] prob p=0.5; S=? [ x & k=2*p ]")]
    public void Properties_and_definitions_may_share_a_line(string properties) =>
        AssertNear(0.25, Parse($"ctmc {Flip}", "", properties).Query("2").Exact());

    [Fact]
    public void A_DTMC_chooses_uniformly_among_the_enabled_commands_of_all_modules()
    {
        // From x=0 there are three commands, and one leaves with chance 0.06. From x=1 there are two, and one leaves.
        const string Model = """
            probabilistic
            module a x : [0..1]; [] x=0 -> 0.06 : (x'=1) + 0.94 : true; [] x=0 -> true; [] x=1 -> (x'=0); endmodule
            module b [tick] true -> true; endmodule
            rewards [tick] true : 1; endrewards
            """;
        AssertNear(1.0 / 26, Exact(Model, "S=? [ x=1 ]"));
        AssertNear((25.0 / 26 / 3) + (1.0 / 26 / 2), Exact(Model, "R=? [ S ]"));
    }

    [Fact]
    public void Closed_classes_count_by_the_chance_of_ending_in_them_and_a_deadlock_is_reported()
    {
        PrismQuery query =
            Parse("ctmc module a x : [0..3]; [] x=0 -> 1 : (x'=1) + 3 : (x'=2); [] x>1 -> (x'=5-x); endmodule")
            .Query("S=? [ x=3 ]");
        AssertNear(0.375, query.Exact());
        Assert.Contains("(x=1)", Assert.Single(query.Enumerate().Warnings));
        Assert.Contains("(x=1)", Assert.Single(query.Compile().Warnings));
    }

    [Fact]
    public void An_error_behind_a_partner_s_guard_or_a_zero_rate_never_happens()
    {
        const string Model = """
            ctmc
            module a x : [0..1]; [up] true -> (x'=x+1); [] true -> x : (x'=x-1); endmodule
            module b [up] x=0 -> 1/(1-x) : true; endmodule
            """;
        AssertNear(0.5, Exact(Model, "S=? [ x=1 ]"));
    }

    [Theory]
    [InlineData("r=3", 0.75)]
    [InlineData("r=1/3", 0.25)]
    [InlineData("r=1e0,n=3.0", 0.25)]
    public void Given_values_fill_and_replace_constants(string constants, double expected) => AssertNear(
        expected, Exact(
            "ctmc const double r; const n = 1; module a x : bool; [] true -> r : (x'=true) + n : (x'=false); endmodule",
            "S=? [ x ]",
            constants));

    [Theory]
    [InlineData("\r\n")]
    [InlineData("\r")]
    public void Line_ends_and_a_byte_order_mark_change_nothing(string lineEnd)
    {
        AssertNear(0.25, Exact($"\uFEFFctmc // caf\u00E9{lineEnd}\u00A0{Flip} // end", "S=? [ x ]"));
        Assert.Equal(3, Assert.Throws<PrismException>(() => Parse($"ctmc{lineEnd}{lineEnd}?")).Line);
    }

    [Theory]
    [InlineData("on", 0.25)]
    [InlineData("\"off\"", 0.75)]
    [InlineData("3", 0.75)]
    [InlineData("S=? [ \"lit\" & k=2 ]", 0.25)]
    public void A_property_file_may_hold_others_beside_the_one_asked_for(string property, double expected)
    {
        const string Properties = """
            const double T; const k = 2;
            label "lit" = x;
            "soon": P=? [ F<=T "lit" ]
            "on": S=? [
                "lit" ]
            // No semicolons.
            "off": S=? [ !x ]
            filter(max, R{"a"}min=? [ C<=T ] # 2, x);
            """;
        AssertNear(expected, Parse($"ctmc {Flip}", "", Properties).Query(property).Exact());
        Assert.Contains(
            "on, off", Assert.Throws<PrismException>(() => Parse($"ctmc {Flip}", "", Properties).Query()).Message);
        Assert.Contains(
            "'T'", Assert.Throws<PrismException>(() => Parse($"ctmc {Flip}", "", Properties).Query("soon")).Cause);
    }

    [Fact]
    public void The_only_long_run_property_of_a_file_needs_no_name() =>
        Assert.Equal("S=? [ x ]", Parse($"ctmc {Flip}", "", "P=? [ F x ];\n\"a\": S=? [ x ];").Query().Text);

    // The values were computed apart from this project, by two solvers that agree.
    [Theory]
    [InlineData("c=10", 7.25113653e-6)]
    [InlineData("c=40", 4.88495063e-20)]
    [InlineData("c=30,lambda=1,mu2=3", 3.19782526e-15)]
    public void The_series_is_solved(string constants, double expected) =>
        AssertNear(expected, Exact(Example("series.sm"), "S=? [ \"second_full\" ]", constants), 2e-9);

    [Fact]
    public void The_single_queue_matches_its_closed_form() =>
        AssertNear(
            Analytic.Queue.blocking(0.7, 1, 1, 400), Exact(Example("single-queue.sm"), "S=? [ jobs=K ]", "K=400"));
}
