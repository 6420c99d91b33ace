using System.CommandLine;
using Fvrl.Analytic;
using Fvrl.Cli.Families;
using Fvrl.Cli.Rows;
using Fvrl.Cli.Shell;
using Fvrl.Exploration;
using Fvrl.Running;

namespace Fvrl.Cli.Commands.Exploration;

internal sealed class ExploreCommand : SweptCommand
{
    private static readonly Option<string?> Method = Options.Choice(
        "--method",
        "tilt makes a rare passage common; mc (or plain) is plain simulation, as a check. [default: tilt]",
        "tilt",
        "mc",
        "plain");

    public override string Name => "explore";

    public override string Description =>
        "Find the chance to reach a barrier within a budget, by parallel copies or restarts. Without --copies or "
        + "--restart, try many numbers of copies.";

    public override string[] Examples =>
    [
        "fvrl explore random-walk.toml --barrier 100 --budget 30000",
        "fvrl explore brownian.toml --barrier 100 --budget 1000 --copies 5",
        "fvrl explore levy.toml --barrier 50 --budget 750 --restart exponential:10",
        "fvrl explore queue.toml --budget 3e7",
    ];

    public override IEnumerable<Symbol> Symbols =>
        [.. ModelInput.Toml, .. BarrierOptions.All, Method, QueueExploration.Start, .. RunOptions.All];

    protected override Result ComputeRow(Invocation call)
    {
        ModelFile model = ModelInput.Load(call);
        if (model is QueueFile queue)
        {
            return QueueExploration.Run(queue, call);
        }

        ProcessFile file = model.As<ProcessFile>(call);
        double barrier = call.Get(BarrierOptions.Barrier)
            ?? throw new InputException("Say which level to reach, as in --barrier 100.");
        double budget = call.Get(BarrierOptions.Budget)
            ?? throw new InputException(
                "Say how much simulated time all the copies have together, as in --budget 30000.");
        (long? copies, Restart? restart) = (call.Get(BarrierOptions.Copies), BarrierOptions.ReadRestart(call));
        string name = call.Get(Method, restart is FlemingViotRestart ? "mc" : "tilt");
        if (name == "tilt" && restart is FlemingViotRestart)
        {
            throw new InputException(
                "A Fleming-Viot population is simulated plainly, and cannot be tilted. Leave out --method.");
        }

        PassageMethod method = name == "tilt" ? PassageMethod.Tilted : PassageMethod.Plain;
        var task = new PassageTask(file, barrier, budget, RunOptions.Read(call));
        file.RefuseUnread(call);
        Result result = copies is null && restart is null
            ? Sweep(task, method)
            : Pass(task, new PassageOptions { Copies = copies ?? 1, Restart = restart, Method = method });
        return file.AddTheory(result, barrier, budget);
    }

    private static Result Headline(PassageTask task, Estimate chance, long copies, Restart? restart) =>
        new Result($"{task.File.Title}, barrier {Plain.Number(task.Barrier)}, budget {Plain.Number(task.Budget)}")
            .SetEstimate("chance", chance, task.Settings.Confidence, task.Exact(copies, restart))
            .Set("copies", copies)
            .Say("copies", $"{copies}, with a time of {Plain.Number(task.Budget / copies)} each");

    private static Result Pass(PassageTask task, PassageOptions options)
    {
        PassageResult found = Explorer.Passage(task.File.Process, task.Barrier, task.Budget, options, task.Settings);
        Result result = Headline(task, found.Chance, options.Copies, options.Restart);
        if (found.WithoutRestart is not { } unaided)
        {
            return result;
        }

        Figure[]? gain = Figures(found.Gain);
        string caveat = unaided.Status == RunStatus.Unreliable ? " (unreliable)" : "";
        result.Set("without_restart", EstimateFields.ToJson(unaided, task.Exact(options.Copies)))
            .Set("gain", gain?[0]).Set("gain_log10", found.Gain?.Log10).Set("gain_interval", gain?[1..])
            .Say("restart", BarrierOptions.Spell(options.Restart))
            .Say("without restart", EstimateFields.Brief(unaided) + caveat)
            .Say(
                "gain",
                gain is null
                    ? "not known"
                    : $"{gain[0].ToString(3)} ({gain[1].ToString(3)} to {gain[2].ToString(3)}){caveat}");
        return found.Population.Count == 0 ? result : result.Set("population", PopulationTable(task, found.Population));
    }

    private static Table PopulationTable(PassageTask task, IReadOnlyList<PopulationBin> bins)
    {
        var table = new Table("from", "to", "share", "std_error", "quasi_stationary");
        Motion motion = task.File.Motion;
        foreach (PopulationBin bin in bins)
        {
            double? exact =
                Confined.applies(motion, task.Barrier) ? Confined.share(motion, task.Barrier, bin.From, bin.To) : null;
            table.Add(bin.From, bin.To, bin.Share, bin.StandardError, exact);
        }

        return table;
    }

    private static Result Sweep(PassageTask task, PassageMethod method)
    {
        SweepResult sweep = Explorer.Sweep(
            task.File.Process, task.Barrier, task.Budget, new SweepOptions { Method = method }, task.Settings);
        SweepPoint? highest = sweep.Highest;
        var table = new Table(
            "copies",
            "status",
            "estimate",
            "log10",
            "low",
            "high",
            "exact",
            "ratio",
            "ratio_log10",
            "ratio_low",
            "ratio_high");
        var shown = new Table("copies", "chance", "exact", "ratio to one", "");
        foreach ((long copies, Estimate chance, ChanceRatio? ratio) in sweep.Points)
        {
            (Figure[]? interval, Figure[]? ratios, Figure? exact) =
                (EstimateFields.Interval(chance), Figures(ratio), task.Exact(copies));
            table.Add(
                copies,
                chance.Status,
                Figure.Of(chance),
                chance.Log10,
                interval?[0],
                interval?[1],
                exact,
                ratios?[0],
                ratio?.Log10,
                ratios?[1],
                ratios?[2]);
            string?[] marks =
            [
                copies == sweep.Copies ? "best in theory" : null,
                copies == highest?.Copies ? "highest measured" : null,
                chance.Status == RunStatus.Unreliable ? "unreliable" : null,
            ];
            shown.Add(
                copies,
                EstimateFields.Brief(chance),
                exact,
                ratios?[0].ToString(3),
                string.Join(", ", marks.OfType<string>()));
        }

        Result result =
            Headline(task, sweep.Chance, sweep.Copies, null).Set("highest_copies", highest?.Copies).Set("sweep", table);
        if (highest is not null && highest == sweep.Points[^1])
        {
            result.Warnings.Add(
                "The chance is still rising at the end of the sweep, since the barrier is near. Try more copies with "
                + "--copies.");
        }

        result.Table = table;
        return highest is null ? result : result.Show(shown);
    }

    private static Figure[]? Figures(ChanceRatio? ratio) => ratio is { } known
        ? [Figure.FromLog10(known.Log10), Figure.FromLog10(known.Log10Low), Figure.FromLog10(known.Log10High)]
        : null;

    private sealed record PassageTask(ProcessFile File, double Barrier, double Budget, RunSettings Settings)
    {
        public Figure? Exact(long copies, Restart? restart = null) => File.Exact(Barrier, Budget, copies, restart);
    }
}
