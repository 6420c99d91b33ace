using Fvrl.Cli.CommandLine;
using Xunit.Abstractions;

namespace Fvrl.Cli.Tests.Hardiness;

/// <summary>No options that the tool accepts may end in a fault of its own.</summary>
public sealed class RandomOptionTests(ITestOutputHelper output) : IDisposable
{
    private const int MostDrawsPerCase = 20;
    private readonly Scratch scratch = new();

    public static TheoryData<string> Commands => [.. Parts<ToolCommand>.All.Select(command => command.Name)];

    public void Dispose() => scratch.Dispose();

    [Theory]
    [MemberData(nameof(Commands))]
    public void Random_options_end_in_no_fault(string name) => Try(name, seed: 1, casesPerOption: 0.3, seconds: 0.15);

    [LongTheory]
    [MemberData(nameof(Commands))]
    public void Many_random_options_end_in_no_fault(string name) => Try(name, seed: 2, casesPerOption: 8, seconds: 0.5);

    // What its budget of events does not end is interrupted, and that must end in no fault either.
    private static ToolRun Run(string[] words, double seconds)
    {
        using var stop = new CancellationTokenSource(TimeSpan.FromSeconds(seconds));
        CancellationToken token = stop.Token;
        return Fv.Run(host => host with { ListenForStop = () => token, MayAbandonWork = true }, words);
    }

    private void Try(string name, int seed, double casesPerOption, double seconds)
    {
        ToolCommand command = Parts<ToolCommand>.All.Single(known => known.Name == name);
        var maker = new RandomCommands(new System.Random(seed), scratch);
        (List<string> faults, List<int> codes) = ([], []);
        double cases = 1 + (casesPerOption * command.Symbols.Concat(command.CommonSymbols).Distinct().Count());
        MakeResults(name);

        // A command line that is refused has not tried the work, so another is drawn in its place.
        while (codes.Count(code => code != ExitCode.BadInput) < cases)
        {
            Assert.True(codes.Count < MostDrawsPerCase * cases, "Hardly any command line is accepted.");
            (List<string> start, List<string[]> options) = maker.Next(command);
            start = name == "merge" ? [name, scratch["share.json"]] : start;
            if (name == "reproduce" && !options.Exists(option => option[0] == "--report"))
            {
                options.Add(["--report", scratch["report.html"]]);
            }

            // An option that does not suit the model or the other options is dropped.
            ToolRun run;
            string[] words;
            do
            {
                words = [.. start, .. options.SelectMany(option => option)];
                run = Run(words, seconds);
            }
            while (run.Code == ExitCode.BadInput && options.FindLast(option => Blames(run, option)) is { } blamed
                && options.Remove(blamed));

            codes.Add(run.Code);
            faults.AddRange(run.Code == ExitCode.Fault ? [$"fvrl {string.Join(' ', words)}\n{run.Error}"] : []);
        }

        output.WriteLine($"{name}, exit codes and counts: {string.Join(' ', codes.Order().CountBy(code => code))}");
        Assert.True(faults.Count == 0, string.Join('\n', faults));
    }

    private bool Blames(ToolRun run, string[] option) =>
        run.Error.Contains(option[0] + " ", StringComparison.Ordinal)
        && !(option[0] == "--report" && option[1] == scratch["report.html"]);

    // The files that the examples of compare and merge name.
    private void MakeResults(string command)
    {
        string[] job = ["estimate", Fv.Example("queue.toml"), "--set", "capacity=8", "--replications", "2"];
        string[] files = command switch
        {
            "compare" => ["before.json", "after.json", "baseline/a.json", "baseline/b.json", "nightly/a.json",
                "nightly/b.json"],
            "merge" => ["share.json"],
            _ => [],
        };
        foreach ((int seed, string file) in files.Index())
        {
            Directory.CreateDirectory(Path.GetDirectoryName(scratch[file])!);
            string[] share = command == "merge" ? ["--shard", "0/1"] : [];
            Fv.Run([.. job, .. share, "--seed", $"{seed}", "--out", scratch[file]]);
        }
    }
}
