using System.Globalization;
using System.Text.RegularExpressions;
using Fvrl.Estimation;
using Fvrl.Models;
using Fvrl.Prism.Kernels;
using Fvrl.Prism.Terms;
using Fvrl.Running;
using Xunit.Abstractions;
using static Fvrl.Prism.Tests.Models;

namespace Fvrl.Prism.Tests;

/// <summary>
/// The models in hard-models, whose values were computed apart from the project, and random ones like them.
/// </summary>
public sealed partial class HardCaseTests(ITestOutputHelper output)
{
    // Their second regimes last too long to be simulated, so they may say that in place of an answer.
    private static readonly string[] Excused = ["out-of-step.sm", "schlogl-tail.sm"];

    private static readonly Dictionary<string, (string Property, double Value)> Cases =
        File.ReadLines(PathOf("cases.csv"))
        .Skip(1).Select(line => line.Split(','))
        .ToDictionary(cells => cells[0], cells => (cells[1], double.Parse(cells[2], CultureInfo.InvariantCulture)));

    [Fact]
    public void Like_parts_get_like_weights()
    {
        PrismModel model = Parse(File.ReadAllText(PathOf("thirty-pumps.sm")));
        var level = new Interpreter(((TermLevel)model.Query("S=? [ down ]").Compile().Model.Level).Term);
        double WithFailed(Variable pump)
        {
            uint[] state = [.. model.Transitions.Chain.Initial];
            pump.Write(state, 1);
            return level.At(state);
        }

        Assert.Single(model.Transitions.Chain.Variables.Select(pump => Math.Round(WithFailed(pump), 6)).Distinct());
    }

    [Fact]
    public void A_regime_that_is_a_relation_between_variables_is_not_ok()
    {
        Estimate estimate = Ladder.Estimate(Query("out-of-step.sm", isReversed: false).ToModel(), Settings);
        Assert.NotEqual(RunStatus.Ok, estimate.Status);
        Assert.Matches("second regime|too seldom", string.Join(' ', estimate.Warnings));
    }

    // False alarms: 1e-4.
    [Fact]
    public void A_learned_level_climbs_staged_moves() => Agreement.AssertAgrees(
        Ladder.Estimate(Query("erasure-code.sm", isReversed: false).ToModel().WithLevel(LevelChoice.Learned), Sharp),
        Cases["erasure-code.sm"].Value);

    // Of 180 sound intervals, fewer than 92% hold the value about once in 25, and one is 4.5 standard errors off about
    // once in 100.
    [LongTheory]
    [InlineData(false)]
    [InlineData(true)]
    public void The_hard_models_are_ok_and_right_at_default_settings(bool isReversed)
    {
        var runs = new List<(string Name, Estimate Estimate, double Score, bool Holds)>();
        foreach ((string name, (_, double value)) in Cases)
        {
            Model model = Query(name, isReversed).Compile().Model;
            Estimate[] own = [.. Enumerable.Range(1, 10)
                .Select(seed => Ladder.Estimate(model, new RunSettings { Seed = seed, MaxTime = null }))];
            runs.AddRange(own.Select(run =>
                (name, run, (run.Value - value) / run.StandardError ?? 0, run.Low <= value && value <= run.High)));
            var last = runs[^own.Length..];
            output.WriteLine(
                $"{name}: {own.Count(run => run.Status == RunStatus.Ok)} ok, {last.Count(run => run.Holds)} held, "
                + $"mean {own.Average(run => run.Value) / value:F3}, worst {last.Max(run => Math.Abs(run.Score)):F1}, "
                + $"work {own.Average(Work):0.0e0} and at most {own.Max(Work):0.0e0}");
        }

        var ok = runs.FindAll(run => run.Estimate.Status == RunStatus.Ok);
        output.WriteLine($"{ok.Count(run => run.Holds)} of {ok.Count} intervals hold the value.");
        Assert.DoesNotContain(ok, run => Math.Abs(run.Score) > 4.5);
        Assert.DoesNotContain(runs.Except(ok), run => !Excused.Contains(run.Name) || run.Estimate.Warnings.Count == 0);
        Assert.InRange(ok.Count(run => run.Holds), 0.92 * ok.Count, ok.Count);
        foreach ((string name, double most) in new[]
            { ("three-queues.sm", 1e5), ("five-queues.sm", 1e5), ("fork-join.sm", 1e5), ("four-queues-total.sm", 2e5) })
        {
            Assert.InRange(ok.Where(run => run.Name == name).Average(run => Work(run.Estimate))!.Value, 0, most);
        }
    }

    // One of 200 sound runs is 5 standard errors off about once in 300.
    [LongFact]
    public void Random_rare_models_are_mostly_ok_and_never_wrong()
    {
        int ok = 0, held = 0;
        var wrong = new List<string>();
        for (int number = 0; number < 200; number++)
        {
            (string text, PrismQuery query, double exact) = RandomRareModels.Draw(number);
            Estimate run =
                Ladder.Estimate(query.ToModel(), Agreement.Untimed with { Seed = number, MaxEvents = 2_000_000_000 });
            bool isOk = run.Status == RunStatus.Ok;
            (ok, held) = (ok + (isOk ? 1 : 0), held + (isOk && run.Low <= exact && exact <= run.High ? 1 : 0));
            wrong.AddRange(isOk && Math.Abs(Agreement.Score(run, Math.Log(exact))) > 5 ? [$"{number}: {text}"] : []);
        }

        output.WriteLine($"{ok} of 200 are ok, and {held} of those intervals hold the value.");
        Assert.Empty(wrong);
        Assert.InRange(ok, 180, 200);
    }

    private static double? Work(Estimate run) => run.RelativeError * run.RelativeError * (run.Events - run.PilotEvents);

    private static string PathOf(string file) => Path.Join(AppContext.BaseDirectory, "hard-models", file);

    private static PrismQuery Query(string name, bool isReversed)
    {
        string text = File.ReadAllText(PathOf(name));
        string Reversed(Match lines) => string.Concat(lines.Groups[1].Captures.Reverse().Select(line => line.Value));
        return Parse(isReversed ? Declarations().Replace(text, Reversed) : text).Query(Cases[name].Property);
    }

    [GeneratedRegex(@"(^ +\w+ : .*;\n)+", RegexOptions.Multiline)]
    private static partial Regex Declarations();
}
