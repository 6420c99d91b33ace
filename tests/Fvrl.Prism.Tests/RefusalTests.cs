using FsCheck;
using FsCheck.Xunit;
using Fvrl.Models;
using static Fvrl.Prism.Tests.Models;

namespace Fvrl.Prism.Tests;

public class RefusalTests
{
    private const string Counter = "module a x : [0..3]; [] x<3 -> (x'=x+1); [] x>0 -> (x'=x-1); endmodule";

    // The mark ~ stands before the place that the error must name.
    [Theory]
    [InlineData($"~mdp {Counter}", "type 'mdp'")]
    [InlineData($"~{Counter}", "MDP")]
    [InlineData("~", "empty")]
    [InlineData($"ctmc {Counter} module b endmodule ~system a endsystem", "leaves out the module 'b'")]
    [InlineData($"ctmc {Counter} system a || ~a endsystem", "twice")]
    [InlineData($"ctmc {Counter} system a || ~b endsystem", "no module 'b'")]
    [InlineData($"ctmc {Counter} system a / {{~go}} endsystem", "No command has the action")]
    [InlineData($"ctmc {Counter} system a endsystem ~system a endsystem", "already a system")]
    [InlineData($"ctmc {Counter} system \"s\" ~\"s\" endsystem", "in terms of itself")]
    [InlineData($"ctmc {Counter} system a |[p]| b |[~q]| c endsystem", "brackets")]
    [InlineData($"ctmc formula f = 1; {Counter} module b = a [x=y, ~f=g] endmodule", "formula 'f' cannot be renamed")]
    [InlineData($"ctmc {Counter} module b = a [x=y, min=~mx] endmodule", "no function")]
    [InlineData("dtmc module a x : bool; [] x -> ~[0.4,0.6] : (x'=false) + [0.4,0.6] : true; endmodule", "Interval")]
    [InlineData("dtmc module a x : bool; [] x -> 0.5 : (x'=false) + ~[0.4,0.6] : true; endmodule", "Interval")]
    [InlineData("ctmc module a x : ~clock; endmodule", "Clocks")]
    [InlineData("ctmc module a x : bool; ~invariant x endinvariant endmodule", "Invariants")]
    [InlineData($"dtmc ~observables x endobservables {Counter}", "Observables")]
    [InlineData("ctmc module a x : [0..1]\n  ~[] true -> true; endmodule", "expected ';' after ']'")]
    [InlineData("ctmc module a x : bool; [] true -> 0~,7 : true; endmodule", "decimal")]
    [InlineData("ctmc module a x : bool; [] x & ~-> true; endmodule", "expected an expression")]
    [InlineData("ctmc module a x : bool; [] x -> (x'=false)\n~endmodule", "expected ';'")]
    [InlineData("ctmc module a x : bool;~", "'endmodule'")]
    [InlineData($"ctmc const int ~N; const double r; {Counter}", "--const N=VALUE,r=VALUE")]
    [InlineData($"ctmc const int n = ~4/2; {Counter}", "must be an integer")]
    [InlineData($"ctmc const n = ~pow(2,-1); {Counter}", "negative power")]
    [InlineData($"ctmc const n = 2147483647 ~+ 1; {Counter}", "overflow")]
    [InlineData($"ctmc const n = ~x; {Counter}", "constant")]
    [InlineData($"ctmc const n = m; const m = ~n; {Counter}", "in terms of itself")]
    [InlineData($"ctmc formula f = g+1; formula g = ~f; {Counter}", "in terms of itself")]
    [InlineData($"ctmc {Counter} module ~b = c [x=y] endmodule module c = b [y=x] endmodule", "renaming of itself")]
    [InlineData("ctmc module a ~x : bool; endmodule module b = a [y=z] endmodule", "must rename each")]
    [InlineData("ctmc module a x : [0..1] init ~2; endmodule", "outside its range")]
    [InlineData("ctmc module a ~x : [1..0]; endmodule", "empty")]
    [InlineData("ctmc module a x : bool; [] ~x+1 > 0 -> true; endmodule", "must be a number")]
    [InlineData("ctmc module a jobs : bool; [] ~job -> true; endmodule", "Did you mean 'jobs'?")]
    [InlineData("ctmc global g : bool; module a [go] true -> (~g'=true); endmodule", "global")]
    [InlineData($"ctmc {Counter} module b [] true -> (~x'=0); endmodule", "belongs to 'a'")]
    [InlineData($"ctmc {Counter} rewards [~go] true : 1; endrewards", "No command has the action")]
    public void A_bad_model_is_refused_by_place_and_cause(string marked, string cause) =>
        AssertRefused(marked, cause, text => Parse(text));

    [Theory]
    [InlineData("S=? [ ~\"ful\" ]", "Did you mean \"full\"?")]
    [InlineData("S=? [ ~full ]", "double quotes")]
    [InlineData("S=? [ ~x ]", "must be a boolean")]
    [InlineData("P=? [ F ~G x=3 ]", "inside another")]
    [InlineData("S>~1.5 [ x=3 ]", "from 0 to 1")]
    [InlineData("R=? [ ~C ]", "is not read")]
    [InlineData("P=? [ F<=~-1 x=3 ]", "not negative")]
    [InlineData("P=? [ F~[2,1] x=3 ]", "before it begins")]
    [InlineData("filter(~mx, x)", "There is no filter")]
    [InlineData("R{~\"size\"}=? [ S ]", "no reward structure \"size\"")]
    [InlineData("S=? ~[ x=3 ", "not closed by ']'")]
    public void A_bad_property_is_refused_by_place_and_cause(string marked, string cause) =>
        AssertRefused(marked, cause, text => Parse($"ctmc {Counter} label \"full\" = x=3; rewards true : x; endrewards")
            .Query(text));

    [Fact]
    public void Two_properties_cannot_share_a_name() => AssertRefused(
        "\"p\": S=? [ x=0 ]; ~\"p\": S=? [ x=1 ]", "already a property", text => Parse($"ctmc {Counter}", "", text));

    // The last errors lie where a simulation would not go in any time.
    [Theory]
    [InlineData(
        "ctmc module a x : [0..3];\n[] true -> (~x'=x+1); endmodule",
        "sets 'x' to 4, outside its range [0..3]. The state is (x=3).")]
    [InlineData(
        "ctmc module a x : [0..3]; [] x<3 -> ~1.5-x : (x'=x+1); endmodule",
        "rate is -0.5; it must not be negative. The state is (x=2).")]
    [InlineData("ctmc module a x : [0..3]; [] true -> ~0/x : (x'=1); endmodule", "rate is NaN")]
    [InlineData("dtmc module a x : [0..3]; ~[] true -> 0.5 : (x'=1) + 0.4 : true; endmodule", "sum to 0.9")]
    [InlineData("ctmc module a x : [0..3]; [] ~mod(1,x)=0 -> (x'=1); endmodule", "divisor")]
    [InlineData("ctmc module a x : int init 1; [] true -> (x'=2~*x); endmodule", "overflow")]
    [InlineData(
        "ctmc module a x : [0..90]; [] true -> (~x'=x+1); [] x>0 -> 9 : (x'=x-1); endmodule", "The state is (x=90).")]
    public void An_error_in_a_state_is_reported_by_both_simulation_and_enumeration(string marked, string cause)
    {
        AssertRefused(marked, cause, text => Parse(text).Query("S=? [ x=1 ]").Enumerate());
        AssertRefused(marked, cause, text => Parse(text).Query("S=? [ x=1 ]").Compile());
    }

    [Fact]
    public void A_level_that_is_not_a_number_is_refused() =>
        AssertRefused("~0/x", "not a number", level => Parse($"ctmc {Counter}").Query("S=? [ x=3 ]").Compile(level));

    [Fact]
    public void Deep_or_exploding_text_is_refused()
    {
        static string Many(int count, Func<int, string> line) => string.Concat(Enumerable.Range(1, count).Select(line));
        static string Cause(string declarations) =>
            Assert.Throws<PrismException>(() => Parse($"ctmc {Counter} {declarations}")).Cause;
        Assert.Contains("200 deep", Cause($"formula f = {new string('(', 100_000)}1;"));
        Assert.Contains("10,000 deep", Cause($"formula f = {new string('!', 50_000)}true;"));
        Assert.Contains("10,000 deep", Cause(Many(12_000, i => $"formula f{i} = f{i + 1};") + "formula f12001 = x;"));
        Assert.Contains("expands", Cause("formula f0 = x/2;" + Many(80, i => $"formula f{i} = f{i - 1} + f{i - 1};")));
        Assert.Contains(
            "Renamings", Cause("module m0 endmodule" + Many(300, i => $" module m{i} = m{i - 1} [] endmodule")));
        Assert.Equal(0.25, Exact($"ctmc {Counter}", $"S=? [ {new string('(', 200)}x=1{new string(')', 200)} ]"), 12);
    }

    [Fact]
    public void A_vast_synchronisation_is_simulated_but_not_enumerated()
    {
        string copies = string.Concat(Enumerable.Range(1, 39).Select(i => $" module m{i} = m0 [x0=x{i}] endmodule"));
        PrismQuery query =
            Parse($"dtmc module m0 x0 : bool; [t] true -> 0.25 : (x0'=true) + 0.75 : (x0'=false); endmodule{copies}")
                .Query("S=? [ x7 & x31 ]");
        Assert.Contains("fvrl estimate", Assert.Throws<ModelException>(() => query.Enumerate()).Message);

        // False alarms: 1e-4.
        Agreement.AssertAgrees(Estimation.Ladder.Estimate(query.Compile().Model, Sharp), 1.0 / 16);
    }

    [Property(MaxTest = 800, Replay = "9,31")]
    public void Mutated_text_is_read_or_refused_and_nothing_else(DoNotSize<int> seed)
    {
        var random = new System.Random(seed.Item);
        string[] scraps =
            [
                "(",
                ")",
                "[",
                "]",
                ";",
                ":",
                "'",
                "\"",
                "-",
                "!",
                "?",
                "..",
                "0",
                "1e999",
                "99999999999",
                "/0",
                "module",
                "init",
                "true",
                "\0",
                "\uD800",
                "\n",
            ];
        string Mutate(string text)
        {
            int at = random.Next(text.Length), end = Math.Min(text.Length, at + random.Next(12));
            string from = text[random.Next(text.Length)..];
            return text[..at] + random.Next(
                3) switch
            {
                0 =>
                    "",
                1 => scraps[random.Next(scraps.Length)],
                _ => from[..Math.Min(from.Length, 20)]
            } + text[end..];
        }

        (string model, string properties) = (Example("repairable.sm"), Example("repairable.props"));
        (model, properties) = random.Next(4) == 0 ? (model, Mutate(Mutate(properties))) : (Mutate(model), properties);
        Exception? error = Record.Exception(() => Parse(model, "", properties).Query("cost"));
        Assert.True(error is null or PrismException { Line: >= 1, Column: >= 1 }, $"{error}\n{model}\n{properties}");
    }

    private static void AssertRefused(string marked, string cause, Func<string, object> read)
    {
        string[] before = marked[..marked.IndexOf('~')].Split('\n');
        PrismException error = Assert.Throws<PrismException>(() => read(marked.Replace("~", "")));
        Assert.True(error.Cause.Contains(cause), error.Message);
        Assert.Equal((before.Length, before[^1].Length + 1), (error.Line, error.Column));
    }
}
