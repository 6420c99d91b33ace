using System.Text.Json.Nodes;

namespace Fvrl.Cli.Tests;

public sealed class LevelOptionTests : IDisposable
{
    private static readonly string[] Series =
        ["estimate", Fv.Example("series.sm"), "--const", "c=8", "--property", "S=? [ q2=c ]"];

    private readonly Scratch scratch = new();

    public void Dispose() => scratch.Dispose();

    [Fact]
    public void A_forced_training_is_in_the_result_and_the_report()
    {
        JsonObject result = Fv.Json([.. Series, "--level", "learn", "--report", scratch["a.html"]]);
        Assert.Equal("learned", (string?)result["level"]);
        Assert.Contains(result["training"]!["importance"]!.AsArray(), input => (string?)input!["name"] == "q2");
        Assert.Contains("Rounds of learning the level", File.ReadAllText(scratch["a.html"]), StringComparison.Ordinal);
    }

    [Fact]
    public void The_derived_level_runs_alone_and_a_small_model_shows_its_exact_value()
    {
        JsonObject result = Fv.Json([.. Series, "--level", "derived"]);
        Assert.Null(result["training"]);
        Assert.Equal(Fv.Json(["exact", .. Series[1..]]).Number("exact"), result.Number("exact"));
    }

    [Fact]
    public void A_variable_called_learn_is_still_a_level()
    {
        string model = scratch.Write(
            "m.sm",
            "ctmc module m learn : [0..20]; [] learn<20 -> (learn'=learn+1); "
            + "[] learn>0 -> 2 : (learn'=learn-1); endmodule");
        JsonObject result = Fv.Json("estimate", model, "--property", "S=? [ learn=20 ]", "--level", "learn");
        Assert.Equal("learn", (string?)result["level"]);
        Assert.Null(result["training"]);
    }

    [Fact]
    public void Only_a_PRISM_model_takes_an_expression() =>
        Fv.Run("estimate", Fv.Example("queue.toml"), "--level", "jobs").AssertRefused("learn or derived");
}
