using System.CommandLine;
using System.Text.Json.Nodes;
using Fvrl.Cli.Reports;
using Fvrl.Cli.Shell;
using Fvrl.Running;

namespace Fvrl.Cli.Commands.Reproduction;

internal sealed class ReproduceCommand : ResultCommand
{
    private const string Title = "The papers' experiments, run again";

    private const string Method =
        "Each claim is read as a range in which a measured number should lie; the reading is ours, and is shown. The "
        + "claim agrees if the number's 95% interval lies in that range, differs if it lies outside, and is otherwise "
        + "undecided. Intervals over repeated runs are from the bootstrap, and are rough where the runs are few.";

    private static readonly Argument<string?> Pick = new("NAME")
    {
        Description = "One experiment, such as journal-2, or one paper: journal, workshop, marbach, reasa or "
            + "exploration. [default: all]",
        Arity = ArgumentArity.ZeroOrOne,
    };

    private static readonly Option<bool> Quick =
        Options.Flag("--quick", "Run far smaller experiments, in seconds. Many claims are then undecided.");

    private static readonly Option<string?> Data =
        Options.Text(
            "--data", "FOLDER", "Also write each experiment's data there, as NAME.csv. The report always holds them.");

    public override string Name => "reproduce";

    public override string Description =>
        "Run the papers' experiments, and write a report that sets their claims beside the measurements.";

    public override string[] Examples =>
    [
        "fvrl reproduce", "fvrl reproduce journal-2 --report figure-2.html", "fvrl reproduce reasa --quick --data csv",
    ];

    public override IEnumerable<Symbol> Symbols => [Pick, Quick, Data, RunOptions.Seed, RunOptions.Threads];

    public override IEnumerable<string> ArgumentWords =>
        [.. Paper.All.Select(paper => paper.Name), .. Parts<Study>.All.SelectMany(study => study.Names)];

    protected override string DefaultReport => "reproduction.html";

    protected override string[] AnswerFields => ["claims"];

    public override Result Compute(Invocation call)
    {
        Study[] studies = Choose(call.Get(Pick));
        bool isQuick = call.Peek(Quick);
        (call.Settings["name"], call.Settings["quick"]) = (call.Get(Pick), isQuick);
        (long seed, int threads) = RunOptions.ReadSeedAndThreads(call);
        Dictionary<Study, OutputFile> files = call.Peek(Data) is { } folder ? Reserve(studies, folder, call) : [];

        List<(Study Study, Findings Findings)> done = [];
        var result = new DrawnResult(Title, page => Draw(page, done));
        (ProgressDisplay progress, double total) = (call.Progress, studies.Sum(study => study.Seconds));
        foreach (Study study in studies)
        {
            (double before, string stage) =
                (done.Sum(each => each.Study.Seconds), $"{study.Name}, {done.Count + 1} of {studies.Length}");
            var runner = new StudyRunner(
                study.Name,
                seed,
                threads,
                share => progress.Show((before + (share * study.Seconds)) / total, stage),
                call.Cancellation)
            {
                IsQuick = isQuick,
            };
            try
            {
                done.Add((study, study.Run(runner)));
            }
            catch (OperationCanceledException)
            {
                result.Status = RunStatus.Interrupted;
                result.Warnings.Add($"Interrupted in {study.Name}. The report holds the experiments before it.");
                break;
            }

            result.Events += runner.Events;
            Save(files.GetValueOrDefault(study), done[^1].Findings, result);
            call.ResultSoFar = SoFar([.. done], result.Events);
        }

        if (isQuick)
        {
            result.Warnings.Add(
                "With --quick, every experiment is scaled far down, and its verdicts say little about the papers.");
        }

        Summarise(result, done);
        return result;
    }

    private static Func<Result> SoFar(List<(Study Study, Findings Findings)> done, long events) => () =>
    {
        var result = new DrawnResult(Title, page => Draw(page, done)) { Events = events };
        Summarise(result, done);
        return result;
    };

    private static Study[] Choose(string? name)
    {
        Study[] all = [.. Paper.All.SelectMany(
            paper => Parts<Study>.All.Where(study => study.Paper == paper)
                .OrderBy(study => study.Order, StringComparer.Ordinal))];
        bool IsNamed(Study study) => study.Names.Append(study.Paper.Name).Append("all")
            .Any(known => Spelling.Fold(known) == Spelling.Fold(name));
        Study[] picked = name is null ? all : Array.FindAll(all, IsNamed);
        return picked.Length > 0 ? picked : throw new InputException(
            $"No experiment is named {Plain.Quote(name!)}. Give a paper's name (the part before the dash), or one of "
            + "these:\n"
            + string.Join('\n', all.Select(study => $"  {string.Join(", ", study.Names)}: {study.Title}")));
    }

    private static Dictionary<Study, OutputFile> Reserve(Study[] studies, string folder, Invocation call)
    {
        try
        {
            Directory.CreateDirectory(folder);
        }
        catch (Exception exception) when (exception is IOException or UnauthorizedAccessException or ArgumentException)
        {
            throw new InputException($"{Data.Name} cannot make the folder {Plain.Quote(folder)}: {exception.Message}");
        }

        return studies.ToDictionary(
            study => study, study => call.Reserve(Path.Join(folder, $"{study.Name}.csv"), Data.Name));
    }

    // A file that cannot be written must not cost the report, which holds the same data.
    private static void Save(OutputFile? file, Findings findings, Result result)
    {
        try
        {
            file?.Write(findings.Data.ToCsv());
        }
        catch (InputException exception)
        {
            result.Warnings.Add(exception.Message);
        }
    }

    private static void Summarise(Result result, List<(Study Study, Findings Findings)> done)
    {
        var claims = new Table("experiment", "claim", "quantity", "needed", "value", "low", "high", "verdict");
        foreach ((Study study, Findings findings) in done)
        {
            findings.Claims.ForEach(claim => claims.Add(
                study.Name,
                claim.Said,
                claim.Quantity,
                claim.Needed,
                claim.Found.Value,
                claim.Found.Low,
                claim.Found.High,
                claim.Verdict));
            result.Say(study.Name, $"{study.Title}: {Count(findings.Claims)}");
        }

        result.Table = claims;
        result.Say("all claims", Count([.. done.SelectMany(each => each.Findings.Claims)])).Set("claims", claims)
            .Set("experiments", done.Select(each => new JsonObject
            {
                ["name"] = each.Study.Name,
                ["figures"] = ResultJson.From(each.Study.Names),
                ["title"] = each.Study.Title,
                ["setup"] = each.Findings.Setup,
                ["departures"] = each.Findings.Departures,
            }));
    }

    private static string Count(List<Claim> claims) => claims.Count == 0 ? "none" : string.Join(", ", claims
        .CountBy(claim => claim.Verdict).OrderBy(pair => pair.Key)
        .Select(pair => Count(pair.Value, ResultJson.Name(pair.Key))));

    private static string Count(int claims, string verb) => $"{claims} {(claims == 1 ? verb : verb.TrimEnd('s'))}";

    private static void Draw(Page page, List<(Study Study, Findings Findings)> done)
    {
        page.Text(Method);
        (string Name, string Text)[] differences = [.. done.SelectMany(each => each.Findings.Claims
            .Where(claim => claim.Verdict == ClaimVerdict.Differs)
            .Select(
                claim => (
                    each.Study.Name,
                    $"{claim.Said} We measure {claim.Quantity}: {claim.Found}; the claim needs {claim.Needed}.")))];
        if (differences.Length > 0)
        {
            page.Heading("Where we differ from the papers").Facts(differences);
        }

        foreach ((Study study, Findings findings) in done)
        {
            page.Heading($"{string.Join(", ", study.Names)}: {study.Title}").Text($"{study.Paper.Citation}.")
                .Text(findings.Setup);
            if (findings.Departures is { } departures)
            {
                page.Text($"Not as in the paper: {departures}");
            }

            var claims = new Table("the paper says", "we measure", "which needs to be", "and is", "verdict");
            findings.Claims.ForEach(claim => claims.Add(
                claim.Said,
                claim.Quantity,
                claim.Needed,
                claim.Found.ToString(),
                claim.Verdict == ClaimVerdict.Differs ? "DIFFERS" : claim.Verdict));
            page.Table(claims);
            findings.Plots.ForEach(plot => page.Plot(plot));
            (findings.ShowsData ? page.Table(findings.Data) : page).Download($"{study.Name}.csv", findings.Data);
        }
    }
}
