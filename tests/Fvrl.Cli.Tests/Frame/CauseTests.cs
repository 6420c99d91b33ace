namespace Fvrl.Cli.Tests.Frame;

/// <summary>A number that cannot be trusted does not look like an answer.</summary>
public sealed class CauseTests : IDisposable
{
    private readonly Scratch scratch = new();

    public void Dispose() => scratch.Dispose();

    [Fact]
    public void Two_closed_classes_give_the_cause_and_no_number()
    {
        string model = scratch.Write(
            "two.sm",
            "ctmc module m s:[0..4]; [] s=0 -> (s'=1) + (s'=3); [] s=1|s=2 -> 100:(s'=3-s); "
            + "[] s>2 -> (s'=7-s); endmodule");
        ToolRun run = Fv.Run("estimate", model, "--property", "S=? [ s>2 ]", "--max-time", "none");
        Assert.Matches("probability +not known", run.Output);
        Assert.Contains("warning: The chain has another closed class", run.Error);
        Assert.DoesNotContain("complement", run.Output + run.Error);
    }

    [Fact]
    public void A_doubted_number_is_marked_and_has_no_interval()
    {
        ToolRun run = Fv.Run(
            "estimate", Fv.Example("queue.toml"), "--set", "capacity=5", "--replications", "1", "--max-time", "none");
        Assert.Contains("not to be trusted (the run gave ", run.Output);
        Assert.DoesNotContain("95% interval", run.Output);
    }
}
