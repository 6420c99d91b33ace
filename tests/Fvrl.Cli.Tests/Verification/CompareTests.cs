using System.Collections.Concurrent;
using System.Text;
using System.Text.Json.Nodes;
using Fvrl.Cli.Shell;
using MathNet.Numerics.Distributions;

namespace Fvrl.Cli.Tests.Verification;

/// <summary>Each comparison of two sound results raises a false alarm with chance 0.001.</summary>
public sealed class CompareTests : IDisposable
{
    private const string Precise = "estimate queue.toml --set capacity=20 --precision 2% --max-events 1e8";
    private const string Quick = "estimate queue.toml --set capacity=8 --max-events 1e6";
    private const string Exact = "exact queue.toml --set capacity=8";
    private const string Tiny = "explore brownian.toml --barrier 1000 --budget 2000 --copies 1 --precision 2%";
    private static readonly ConcurrentDictionary<string, string> Results = [];
    private readonly Scratch scratch = new();

    public void Dispose() => scratch.Dispose();

    [Fact]
    public void Two_seeds_of_one_model_pass()
    {
        JsonNode pair = Expect("equal", Of(Precise), Of($"{Precise} --seed 2"));
        Assert.InRange(pair.Number("detectable_shift"), 0.01, 0.08);
        Assert.InRange(pair.Number("work_ratio"), 0.2, 5);
    }

    [Theory]
    [InlineData("0.001")]
    [InlineData("1e-6")]
    public void Folders_of_results_with_two_replications_are_compared(string falseAlarm)
    {
        string[] folders = [scratch["old"], scratch["new"]];
        foreach ((int side, string folder) in folders.Index())
        {
            Directory.CreateDirectory(folder);
            foreach (int seed in new[] { 1, 2 })
            {
                JsonObject result = Of($"{Quick} --replications 2 --confidence 0.9995 --seed {seed + (2 * side)}");
                File.WriteAllText(Path.Join(folder, $"{seed}.json"), result.ToJsonString());
            }
        }

        Assert.Equal(2, Fv.Json(["compare", .. folders, "--false-alarm", falseAlarm])["pairs"]!.AsArray().Count);
    }

    [Theory]
    [InlineData("--replications 2 --confidence 0.9995")]
    [InlineData("--replications 2 --confidence 0.9999999999999999")]
    [InlineData("--confidence 0.999999999")]
    public void An_extreme_confidence_gives_a_wide_interval(string options)
    {
        JsonObject result = Of($"{Quick} {options}");
        Assert.True((double)result["interval"]![1]! > result.Number("estimate") + (6 * result.Number("std_error")));
    }

    [Theory]
    [InlineData(Precise, 1.1)]
    [InlineData(Precise, 0.9)]
    [InlineData(Tiny, 1.1)]
    public void An_estimate_ten_percent_off_at_two_percent_fails(string line, double factor)
    {
        JsonObject off = Of($"{line} --seed 2");
        double log10 = off.Number("log10") + Math.Log10(factor), exponent = Math.Floor(log10);
        off["estimate"] = JsonNode.Parse($"{Math.Pow(10, log10 - exponent)}e{exponent}");
        Assert.Equal(factor - 1, Expect("different", Of(line), off).Number("shift"), 0.05);

        off["log10"] = log10;
        Expect("different", Of(line), off);
    }

    [Fact]
    public void A_tiny_result_survives_a_program_that_rounds_it_to_zero()
    {
        JsonObject copy = Of($"{Tiny} --seed 2");
        (copy["estimate"], copy["std_error"], copy["interval"]) = (0, 0, new JsonArray(0, 0));
        Assert.InRange(Expect("equal", Of(Tiny), copy).Number("detectable_shift"), 0.01, 0.08);

        copy["log10"] = copy.Number("log10") + 0.1;
        Expect("different", Of(Tiny), copy);
    }

    [Fact]
    public void The_same_run_is_identical_and_its_change_of_speed_is_given()
    {
        (JsonObject old, JsonObject now) = (Of(Quick), Of($"{Quick} --threads 1"));
        (old["seconds"], now["seconds"], now["version"], now["new_field"]) = (3, 1.5, "9.9.9", 1);
        JsonNode pair = Expect("identical", old, now);
        Assert.Equal((2, 1), (pair.Number("speed_ratio"), pair.Number("work_ratio")));
    }

    [Theory]
    [InlineData(Quick, $"{Quick} --method mc --confidence 0.99 --precision 3%")]
    [InlineData(Quick, Exact)]
    [InlineData("evaluate rare-event-chain.toml", "exact rare-event-chain.toml")]
    [InlineData("exact series.sm --property S=?[q2<c] --const c=4",
        "estimate series.sm --property S=?[q2<c] --set c=4 --level q2 --max-events 2e6")]
    [InlineData(Exact, "explore queue.toml --set capacity=8 --budget 1e5")]
    [InlineData(Tiny, "exact brownian.toml --barrier 1000 --budget 2000")]
    [InlineData("explore random-walk.toml --barrier 10 --budget 500",
        "explore random-walk.toml --barrier 10 --budget 500 --seed 2")]
    [InlineData("verify --only particles --runs 4", "verify --only particles --runs 4 --seed 2")]
    public void Another_way_to_the_same_answer_passes(string old, string now) => Expect("equal", Of(old), Of(now));

    [Theory]
    [InlineData(Quick, "exact queue.toml", "model.capacity is 8 in the old and 40 in the new")]
    [InlineData(Quick, $"{Exact} --measure cost", "measure is 'blocking' in the old and 'cost' in the new")]
    [InlineData("exact series.sm --property S=?[q2=c]", "exact series.sm --property S=?[q1=c]", "property")]
    [InlineData(
        "exact series.sm --property S=?[q2=c]", "exact series.sm --property S=?[q2=c] --const c=3", "constants.c")]
    [InlineData(Exact, $"{Exact} --qsd", "the quasi-stationary law")]
    [InlineData($"{Exact} --qsd", $"{Exact} --qsd -J 2", "absorption")]
    [InlineData($"{Exact} --measure cost", $"{Exact} --optimum", "the best policy")]
    [InlineData(Tiny, "exact brownian.toml --barrier 999 --budget 2000", "barrier")]
    [InlineData(Tiny, "exact brownian.toml --barrier 1000 --budget 2000 --copies 2", "copies")]
    public void Another_question_is_refused(string old, string now, string cause) =>
        Compare(Of(old), Of(now)).AssertRefused("different questions", cause);

    [Fact]
    public void Exact_results_may_differ_by_rounding_alone()
    {
        JsonObject now = Of($"{Exact} --qsd");
        now["decay_rate"] = now.Number("decay_rate") * (1 + 1e-13);
        Expect("equal", Of($"{Exact} --qsd"), now);

        now["law"]![2]!["quasi_stationary"] = 0.5;
        Assert.StartsWith("law.3.quasi_stationary", (string?)Expect("different", Of($"{Exact} --qsd"), now)["reason"]);
    }

    [Fact]
    public void A_result_that_cannot_be_trusted_is_neither_equal_nor_different()
    {
        JsonObject doubted = Of($"{Quick} --seed 2");
        JsonObject unseen = Of("estimate queue.toml --set capacity=100 --method mc --max-events 2e5");
        doubted["status"] = "unreliable";
        Expect("inconclusive", Of(Quick), doubted);
        Expect("inconclusive", Of("exact queue.toml --set capacity=100"), unseen);
        Expect("identical", unseen, unseen);

        doubted["status"] = "budget";
        Expect("equal", Of(Quick), doubted);
    }

    [Fact]
    public void Learned_thresholds_differ_only_if_their_exact_costs_do()
    {
        const string Model = "loss-network.toml --set class.1.threshold=3";
        JsonObject best = Of($"exact {Model} --optimum"), learned = Of($"learn {Model} --max-events 1e8");
        Expect("equal", best, learned);

        // One place fewer costs 2.4% more, which the interval of the cost would not show.
        learned["thresholds"] = new JsonArray(4, 5);
        Assert.Contains("2.41%", (string?)Expect("different", best, learned)["reason"], StringComparison.Ordinal);

        learned["settings"]!["tolerance"] = 0.05;
        Expect("equal", best, learned);
    }

    [Fact]
    public void Folders_are_paired_by_name_and_a_missing_file_is_a_difference()
    {
        Save("old/deep/a.json", Of(Quick));
        Save("new/deep/a.json", Of($"{Quick} --seed 2"));
        Save("old/b.JSON", Of(Exact));
        Save("new/b.JSON", Of(Exact));
        scratch.Write("new/notes.txt", "not a result");
        Assert.Contains("1 identical, 1 equal", Fv.Run("compare", scratch["old"], scratch["new"])
            .Expect(ExitCode.Success).Output, StringComparison.Ordinal);

        Save("old/c.json", Of(Exact));
        Assert.Contains("c.json: it is missing from", Fv.Run("compare", scratch["old"], scratch["new"])
            .Expect(ExitCode.Difference).Output, StringComparison.Ordinal);
        Fv.Run("compare", scratch["new"], scratch["old"]).Expect(ExitCode.Difference);
        Fv.Run("compare", scratch["old"], scratch["old/c.json"]).AssertRefused("two files or two folders");
        Fv.Run("compare", scratch["old"], scratch["new"], "--out", scratch["new/b.JSON"])
            .AssertRefused("would overwrite");
    }

    // At a rate of 0.2, a count outside 2 to 25 has a chance below 1e-4. Without the correction it would be near 40.
    [Fact]
    public void The_false_alarm_rate_holds_over_all_the_pairs()
    {
        var random = new System.Random(1);
        JsonObject Draw()
        {
            double[] values = [.. Normal.Samples(random, 1, 0.1).Take(8)];
            double mean = values.Average(), error = Math.Sqrt(values.Sum(value => Math.Pow(value - mean, 2)) / 56);
            return JsonNode.Parse($$"""
                { "format": 1, "command": "estimate", "status": "ok", "model": {}, "settings": {},
                  "estimate": {{mean}}, "std_error": {{error}}, "replications": 8 }
                """)!.AsObject();
        }

        int alarms = Enumerable.Range(0, 60).Count(_ =>
        {
            Assert.All(Enumerable.Range(0, 10), index => Save($"{index % 2}/{index / 2}.json", Draw()));
            return Fv.Run("compare", scratch["0"], scratch["1"], "--false-alarm", "20%").Code != ExitCode.Success;
        });
        Assert.InRange(alarms, 2, 25);
    }

    [Fact]
    public void A_file_reads_the_same_however_it_was_saved()
    {
        var reordered =
            new JsonObject(Of(Quick).Reverse().Select(pair => KeyValuePair.Create(pair.Key, pair.Value?.DeepClone())));
        string text = reordered.ToString()
            .Replace("\"arrival_rate\": 0.7", "\"arrival_rate\": 0.69999999999999996", StringComparison.Ordinal);
        File.WriteAllText(scratch["résultat 2.json"], text.ReplaceLineEndings("\r\n"), Encoding.Unicode);
        Assert.Equal(
            "identical",
            (string?)Fv.Json("compare", Save("old.json", Of(Quick)), scratch["résultat 2.json"])["verdict"]);
    }

    [Theory]
    [InlineData("", "empty")]
    [InlineData("status,estimate\nok,0.1\n", "not a result in JSON")]
    [InlineData("[1, 2]", "not a result in JSON")]
    [InlineData("{ \"name\": \"left-pad\" }", "not a result of fvrl")]
    [InlineData("{ \"format\": 1, \"comm", "truncated")]
    [InlineData("{ \"format\": 1 } warning: budget", "not valid JSON")]
    [InlineData("{ \"format\": 2 }", "newer than this fvrl")]
    [InlineData("{ \"format\": 1, \"command\": \"dance\" }", "not a command")]
    [InlineData("{ \"format\": 1, \"command\": \"estimate\", \"model\": {}, \"settings\": {} }", "no \"estimate\"")]
    [InlineData(
        "{ \"format\": 1, \"command\": \"exact\", \"status\": \"ok\", \"model\": {}, \"settings\": {}, \"exact\": [] }",
            "not a number")]
    [InlineData("{ \"format\": 1, \"share\": {} }", "fvrl merge")]
    public void A_file_that_is_no_result_is_refused(string text, string cause) =>
        Fv.Run("compare", Save("old.json", Of(Exact)), scratch.Write("bad.json", text))
            .AssertRefused("bad.json", cause);

    [Fact]
    public void A_result_cut_anywhere_is_refused_as_truncated()
    {
        (string old, string text) = (Save("old.json", Of(Exact)), Of(Exact).ToString());
        Assert.All(Enumerable.Range(1, text.Length - 1).Where(length => length % 3 == 1), length =>
            Fv.Run("compare", old, scratch.Write("cut.json", text[..length])).AssertRefused("truncated"));
    }

    [Fact]
    public void No_value_in_any_field_causes_a_fault()
    {
        foreach (string key in Of(Quick).Select(pair => pair.Key))
        {
            foreach (string value in new[] { "null", "0", "-1e999", "\"x\"", "[[], {}]", "{}" })
            {
                JsonObject damaged = Of($"{Quick} --seed 2");
                damaged[key] = JsonNode.Parse(value);
                ToolRun run = Compare(Of(Quick), damaged);
                Assert.True(run.Code != ExitCode.Fault, $"{key} = {value}: {run.Error}");
            }
        }
    }

    private static JsonObject Of(string line) => JsonNode.Parse(Results.GetOrAdd(line, _ => Fv.Run(
        [.. line.Split(' ').Select(word => word.Contains('.', StringComparison.Ordinal) && File.Exists(Fv.Example(word))
            ? Fv.Example(word)
            : word), "--json"]).Output))!.AsObject();

    private string Save(string name, JsonObject result)
    {
        Directory.CreateDirectory(Path.GetDirectoryName(scratch[name])!);
        return scratch.Write(name, result.ToString());
    }

    private ToolRun Compare(JsonObject old, JsonObject now) =>
        Fv.Run("compare", Save("old.json", old), Save("new.json", now), "--json");

    private JsonNode Expect(string verdict, JsonObject old, JsonObject now)
    {
        JsonObject result = Compare(old, now).Expect(verdict switch
        {
            "different" => ExitCode.Difference,
            "inconclusive" => ExitCode.NotOk,
            _ => ExitCode.Success,
        }).Json;
        Assert.Equal(verdict, (string?)result["verdict"]);
        return result["pairs"]![0]!;
    }
}
