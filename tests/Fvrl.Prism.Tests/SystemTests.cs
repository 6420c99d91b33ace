using static Fvrl.Prism.Tests.Models;

namespace Fvrl.Prism.Tests;

/// <summary>Each system is held to the same model with its synchronisations written out in plain modules.</summary>
public class SystemTests
{
    private const string Plain = "ctmc", Property = "R=? [ S ]";

    // In the plain model, each module has one copy of its command for each of its actions.
    [Theory]
    [InlineData("a || b || c", "go", "go", "go")]
    [InlineData("a ||| b ||| c", "p", "q", "r")]
    [InlineData("(a ||| b) || c", "p", "q", "p q")]
    [InlineData("a ||| b || c", "p", "q", "q")]
    [InlineData("a |[go]| (b ||| c)", "p q", "p", "q")]
    [InlineData("(a || b) / {go} || c", "p", "p", "q")]
    [InlineData("a {go<-up} || b || c {go<-up}", "p", "q", "p")]
    [InlineData("(a {go<-up} || b) {up<-go, go<-up} || c", "p", "q", "p")]
    [InlineData("(a {go<-up} || b) {up<-go} || c", "p", "q", "p q")]
    [InlineData("a {go<-up} |[up]| b ||| c", "", "q", "r")]
    [InlineData("(a {go<-up} |[up]| b) || c {go<-up}", "", "q", "")]
    [InlineData("\"pair\" || c endsystem system \"pair\" a ||| b", "p", "q", "p q")]
    public void A_system_says_which_commands_fire_together(string system, string a, string b, string c)
    {
        foreach (string type in new[] { Plain, "dtmc" })
        {
            AssertNear(
                Exact(Modules(type, a, b, c), Property),
                Exact($"{Modules(type, "go", "go", "go")} system {system} endsystem", Property));
        }
    }

    // False alarms: 1e-4.
    [Fact]
    public void A_system_is_simulated() =>
        Parse($"{Modules(Plain, "go", "go", "go")} system ((a ||| b) || c) / {{go}} endsystem")
            .Query("S=? [ x & y & z ]").AssertAgrees();

    [Theory]
    [InlineData("m", "[go]", 0.75, 0)]
    [InlineData("m {go<-up}", "[up]", 0.75, 0)]
    [InlineData("m / {go}", "[]", 1.5, 0)]
    [InlineData("m / {go}", "[go]", 0, 1)]
    public void Rewards_see_the_actions_as_the_system_leaves_them(
        string system, string action, double expected, int warnings)
    {
        PrismQuery query = Parse($"""
            ctmc module m x : bool; [go] !x -> (x'=true); [] x -> 3 : (x'=false); endmodule
            system {system} endsystem rewards {action} true : 1; endrewards
            """).Query(Property);
        AssertNear(expected, query.Exact());
        Assert.Equal(warnings, query.Enumerate().Warnings.Count);
    }

    private static string Modules(string type, string a, string b, string c)
    {
        string Module(string name, string variable, double chance, string actions) =>
            $"module {name} {variable} : bool; [] {variable} -> 0.5 : ({variable}'=false) + 0.5 : true; "
            + string.Concat(actions.Split(' ', StringSplitOptions.RemoveEmptyEntries).Select(action =>
                $"[{action}] !{variable} -> {chance} : ({variable}'=true) + {1 - chance} : true; "))
            + "endmodule";
        return $"{type} {Module("a", "x", 0.25, a)} {Module("b", "y", 0.5, b)} {Module("c", "z", 0.875, c)} "
            + "rewards x : 1; y : 10; z : 100; x & y : 1000; y & z : 300; x & z : 70; endrewards";
    }
}
