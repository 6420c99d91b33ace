using System.CommandLine;
using Fvrl.Cli.Shell;
using Fvrl.Running;

namespace Fvrl.Cli.Commands.Comparison;

internal sealed class CompareCommand : ResultCommand
{
    private const double UsualFalseAlarm = 0.001;
    private static readonly Argument<string> Old =
        new("OLD") { Description = "A result in JSON, or a folder of them." };
    private static readonly Argument<string> New =
        new("NEW") { Description = "The result, or the folder, to hold against it." };

    private static readonly Option<double?> FalseAlarm = Options.Share(
        "--false-alarm",
        "The chance of finding a difference where there is none, over all the pairs. [default: 0.001]",
        Bounds.Between(1e-6, 0.5));

    public override string Name => "compare";

    public override string Description =>
        "Tell whether two results, or two folders of them, differ by more than chance.";

    public override string[] Examples =>
        ["fvrl compare before.json after.json", "fvrl compare baseline/ nightly/ --false-alarm 1%"];

    public override IEnumerable<Symbol> Symbols => [Old, New, FalseAlarm];

    protected override string[] AnswerFields => ["verdict"];

    public override Result Compute(Invocation call)
    {
        (string old, string now, double falseAlarm) =
            (call.Get(Old)!, call.Get(New)!, call.Get(FalseAlarm, UsualFalseAlarm));
        (call.Settings["old"], call.Settings["new"]) = (old, now);
        var result = new Result($"{old} against {now}");
        bool areFolders = Directory.Exists(old) || Directory.Exists(now);
        Pair ComparePaths(string first, string second, int pairs)
        {
            ResultFile[] files = [ResultFile.Read(call, first), ResultFile.Read(call, second)];
            result.Warnings.AddRange(files.SelectMany(Caveats).Distinct());
            return Pair.Of(files[0], files[1], falseAlarm / pairs);
        }

        (string Name, Pair Pair)[] pairs = areFolders
            ? CompareFolders(old, now, ComparePaths)
            : [(Path.GetFileName(now), ComparePaths(old, now, 1))];
        Likeness verdict = pairs.Max(each => each.Pair.Verdict);
        result.FoundDifference = verdict == Likeness.Different;
        result.Status = verdict == Likeness.Inconclusive ? RunStatus.Unreliable : RunStatus.Ok;
        result.Table = Tabulate(pairs);
        result.Set("verdict", verdict).Set("false_alarm", falseAlarm).Set("pairs", result.Table)
            .Say("verdict", verdict == Likeness.Equal ? "statistically equal" : ResultJson.Name(verdict));
        return (areFolders ? SayAll(result, pairs) : SayOne(result, pairs[0].Pair))
            .Say("false alarms", Plain.Percent(falseAlarm) + (areFolders ? ", over all the pairs" : ""));
    }

    private static (string, Pair)[] CompareFolders(string old, string now, Func<string, string, int, Pair> compare)
    {
        (HashSet<string> before, HashSet<string> after) = (ListResults(old, now), ListResults(now, old));
        int shared = before.Count(after.Contains);
        return before.Count + after.Count == 0
            ? throw new InputException($"Neither {old} nor {now} holds a .json file. Write results there with --out.")
            : [.. before.Union(after).Order(StringComparer.Ordinal)
                .Select(name => (name, before.Contains(name) && after.Contains(name)
                ? compare(Path.Join(old, name), Path.Join(now, name), shared)
                : new Pair(Likeness.Different, $"it is missing from {(before.Contains(name) ? now : old)}")))];
    }

    private static HashSet<string> ListResults(string folder, string other)
    {
        if (!Directory.Exists(folder))
        {
            throw new InputException(new Place(folder), File.Exists(folder)
                ? $"This is a file, and {other} is a folder. Give two files or two folders."
                : "There is no such folder.");
        }

        try
        {
            // Hidden entries are left out: they are what version control and file managers leave behind.
            var options = new EnumerationOptions
            {
                RecurseSubdirectories = true,
                MaxRecursionDepth = 16,
                MatchCasing = MatchCasing.CaseInsensitive,
                IgnoreInaccessible = false,
            };
            return [.. Directory.EnumerateFiles(folder, "*.json", options)
                .Select(path => Path.GetRelativePath(folder, path).Replace('\\', '/'))];
        }
        catch (UnauthorizedAccessException exception)
        {
            throw new InputException(new Place(folder), $"The folder cannot be read: {exception.Message}");
        }
    }

    private static IEnumerable<string> Caveats(ResultFile file) => new[]
    {
        file.Status == "ok" ? null : $"{file.Path} has the status {file.Status}.",
        StatedValue.IsInconsistent(file.Fields)
            ? $"In {file.Path}, \"log10\" does not match the value, which is what was compared."
            : null,
    }.OfType<string>();

    private static Table Tabulate((string Name, Pair Pair)[] pairs)
    {
        var table = new Table("name", "verdict", "old", "new", "shift", "z",
            "detectable_shift", "events_ratio", "work_ratio", "speed_ratio", "reason");
        foreach ((string name, Pair pair) in pairs)
        {
            table.Add(
                name, pair.Verdict, pair.Old, pair.New, pair.Shift?.Share, pair.Shift?.Z, pair.Shift?.Detectable,
                pair.EventsRatio, pair.WorkRatio, pair.SpeedRatio, pair.Reason);
        }

        return table;
    }

    private static Result SayOne(Result result, Pair pair)
    {
        (string Label, string? Text)[] lines =
        [
            ("why", pair.Reason),
            ("old", pair.Old?.ToString()),
            ("new", pair.New?.ToString()),
            ("shift", Percent(pair.Shift?.Share) is { } shift ? $"{shift} (z = {pair.Shift!.Z:F1})" : null),
            ("could have seen", Percent(pair.Shift?.Detectable) is { } least
                ? $"a shift of {least}, nine times in ten"
                : null),
            ("events", Times(pair.EventsRatio) is { } events ? $"{events} as many" : null),
            ("work", Times(pair.WorkRatio) is { } work ? $"{work} the events for the same precision" : null),
            ("speed", Times(pair.SpeedRatio) is { } speed ? $"{speed} the events in a second" : null),
        ];
        return lines.Where(line => line.Text is not null)
            .Aggregate(result, (said, line) => said.Say(line.Label, line.Text!));
    }

    private static Result SayAll(Result result, (string Name, Pair Pair)[] pairs)
    {
        result.Say("pairs", string.Join(", ", pairs.CountBy(each => each.Pair.Verdict).OrderBy(count => count.Key)
            .Select(count => $"{count.Value} {ResultJson.Name(count.Key)}")));
        var table = new Table("result", "verdict", "shift", "z", "could see", "work", "speed");
        foreach ((string name, Pair pair) in pairs)
        {
            table.Add(
                name, pair.Verdict, Percent(pair.Shift?.Share), pair.Shift is { } shift ? $"{shift.Z:F1}" : null,
                Percent(pair.Shift?.Detectable), Times(pair.WorkRatio), Times(pair.SpeedRatio));
            _ = pair.Reason is { } reason ? result.Say("why", $"{name}: {reason}") : result;
        }

        return result.Show(table);
    }

    private static string? Percent(double? share) =>
        share is { } known && double.IsFinite(known) ? Plain.Percent(known) : null;

    private static string? Times(double? ratio) =>
        ratio is { } known && double.IsFinite(known) ? $"{Plain.Number(known, 3)}x" : null;
}
