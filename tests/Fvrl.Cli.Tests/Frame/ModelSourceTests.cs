using Fvrl.Cli.Families;
using Fvrl.Cli.Shell;

namespace Fvrl.Cli.Tests.Frame;

/// <summary>A file that is read once gives its model under any overrides.</summary>
public sealed class ModelSourceTests
{
    [Fact]
    public void Overrides_follow_the_command_lines_and_leave_no_trace()
    {
        ModelSource source = OpenAndDelete("loss-network.toml", "--set", "capacity=9", "--set", "class.1.threshold=5");
        (int, int) Read(params string[] changes)
        {
            var file = (NetworkFile)With(source, changes);
            return (file.Network.Capacity, file.Network.Thresholds[0]);
        }

        Assert.Equal((9, 2), Read("class.1.threshold=2"));
        Assert.Equal((7, 5), Read("capacity=7"));
        Assert.Throws<InputException>(() => Read("class.2.colour=red"));
        Assert.Equal((9, 5), Read());
    }

    [Fact]
    public void A_PRISM_models_constants_change_and_change_back()
    {
        ModelSource source = OpenAndDelete("series.sm", "--property", "S=? [ q2=c ]");
        string Solve(params string[] changes)
        {
            using Invocation call = Call("exact", "series.sm");
            return With(source, changes).As<IEstimable>(call).Ask(call).Exact().ToString(9);
        }

        string Alone(params string[] options) => Figure.Of(
            Fv.Json(["exact", Fv.Example("series.sm"), "--property", "S=? [ q2=c ]", .. options]).Number("exact"))
            .ToString(9);

        Assert.Equal(Alone("--set", "c=2"), Solve("c=2"));
        Assert.Equal(Alone("--set", "c=3"), Solve("c=3"));
        Assert.Equal(Alone(), Solve());
        Assert.Equal("4", $"{With(source, "c=4").Description["constants"]!["c"]}");
    }

    private static ModelFile With(ModelSource source, params string[] changes) =>
        source.With(changes.Select(change => Override.Parse("--set", change)));

    private static Invocation Call(params string[] arguments) =>
        Tool.Bind(Tool.Parse(arguments), new Host(TextWriter.Null, TextWriter.Null));

    private static ModelSource OpenAndDelete(string example, params string[] options)
    {
        string path = Path.Join(Path.GetTempPath(), Path.GetRandomFileName() + example);
        File.Copy(Fv.Example(example), path);
        using Invocation call = Call(["exact", path, .. options]);
        ModelSource source = ModelInput.Open(call);
        File.Delete(path);
        return source;
    }
}
