using System.CommandLine;
using Fvrl.Cli.Saving;
using Fvrl.Cli.Shell;
using Fvrl.Models;
using Fvrl.Random;
using Fvrl.Verification;

namespace Fvrl.Cli.Commands.Verification;

internal sealed class VerifyCommand : ResultCommand
{
    private const int ThoroughFactor = 10;
    private const double UsualFalseAlarm = 0.01;

    private static readonly Argument<string?> Model = new("MODEL")
    {
        Description = "A model of your own that has an exact answer. [default: a table of built-in models]",
        Arity = ArgumentArity.ZeroOrOne,
    };

    private static readonly Option<bool> Thorough =
        Options.Flag("--thorough", "Ten times the runs, and more checks. It takes minutes.");

    private static readonly Option<long?> Runs =
        Options.Integer("--runs", "The runs of each check. [default: from 4 to 100]", 4, 100_000);

    private static readonly Option<string?> Only =
        Options.Text("--only", "TEXT", "Make only the checks whose method or case holds this text.");

    private static readonly Option<double?> FalseAlarm = Options.Share(
        "--false-alarm",
        "The chance that sound methods fail anywhere in the table. [default: 0.01]",
        Bounds.Between(1e-6, 0.5));

    public override string Name => "verify";

    public override string Description => "Hold the estimators and learners against exact answers.";

    public override string[] Examples =>
        ["fvrl verify", "fvrl verify --thorough --only ladder", "fvrl verify queue.toml --set capacity=100 --runs 200"];

    public override IEnumerable<Symbol> Symbols =>
    [
        Model, Thorough, Runs, Only, FalseAlarm, RunOptions.Seed, RunOptions.Threads, RunOptions.MaxTime,
        .. ModelTable.Symbols,
    ];

    protected override string[] AnswerFields => ["verdict"];

    public override Result Compute(Invocation call)
    {
        bool isThorough = call.Get(Thorough);
        string? path = call.Get(Model);
        call.Deadline.Seconds =
            call.Get(RunOptions.MaxTime, path is null ? double.PositiveInfinity : isThorough ? 1200 : 120);
        (string title, CheckRow[] rows, Action solve) = path is null
            ? ("Estimators and learners against exact answers",
                [.. StandardTable.Quick(), .. isThorough ? StandardTable.Slow() : []],
                () => { }
        )
            : ModelTable.Read(call, path, isThorough);
        rows = Choose(rows, call.Get(Only));
        int? runs = (int?)call.Get(Runs);
        double falseAlarm = call.Get(FalseAlarm, UsualFalseAlarm);
        (long seed, int threads) = RunOptions.ReadSeedAndThreads(call);

        // Bonferroni: each row has an equal part of the rate, and so has the test of all their intervals together.
        double rateOfEach = falseAlarm / (rows.Length + 1);
        var options = new CheckOptions { FalseAlarmRate = rateOfEach, Seed = seed, Threads = threads };
        call.RefuseUnread("'fvrl verify' without a MODEL");
        call.Progress.Begin("solving for the exact answer");
        solve();

        var table = new CheckTable(title, falseAlarm, isCountAsked: runs is not null);
        foreach ((int index, CheckRow row) in rows.Index().TakeWhile(_ => !call.Cancellation.IsCancellationRequested))
        {
            double allowed = call.Deadline.SecondsLeft * row.Weight / rows[index..].Sum(rest => rest.Weight);
            using var stop = CancellationTokenSource.CreateLinkedTokenSource(call.Cancellation);
            stop.CancelAfter(allowed < 4e6 ? TimeSpan.FromSeconds(Math.Max(0, allowed)) : Timeout.InfiniteTimeSpan);
            if (allowed <= 0)
            {
                // A timer of no length would still let the row begin.
                stop.Cancel();
            }

            call.Progress.Show((double)index / rows.Length, $"{row.Method}, {row.Case}");
            Check(row, table, options with
            {
                Runs = runs ?? (row.Runs * (isThorough ? ThoroughFactor : 1)),
                Seed = new RandomStream(
                    options.Seed, Convert.ToInt64(SavedRun.Digest($"{row.Family} {row.Case}")[..15], 16)).NextInt64(),
                Cancellation = stop.Token,
            });
        }

        return table.Conclude(options, call.Cancellation.IsCancellationRequested);
    }

    private static CheckRow[] Choose(CheckRow[] rows, string? text) =>
        Array.FindAll(rows, row =>
            $"{row.Method} {row.Case}".Contains(text ?? "", StringComparison.OrdinalIgnoreCase)) is [_, ..] chosen
            ? chosen
            : throw new InputException($"No check matches --only {Plain.Quote(text!)}. "
                + $"The methods are {string.Join(", ", rows.Select(row => row.Method).Distinct())}.");

    private static void Check(CheckRow row, CheckTable table, CheckOptions options)
    {
        string? reason;
        try
        {
            reason = row.ReasonToSkip?.Invoke(new RandomStream(options.Seed, index: 1).Next(), options.Cancellation);
        }
        catch (OperationCanceledException)
        {
            reason = "its trial run did not end in time";
        }
        catch (Exception exception) when (exception is InputException or ModelException)
        {
            reason = exception.Message;
        }

        if (reason is not null)
        {
            table.LeaveOut(row, reason);
            return;
        }

        (Figure? exact, CheckResult found) = row.Check(options);
        table.Add(row, exact, found, options.Runs);
    }
}
