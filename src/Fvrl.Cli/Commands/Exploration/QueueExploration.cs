using System.CommandLine;
using Fvrl.Cli.Families;
using Fvrl.Cli.Shell;
using Fvrl.Estimation;
using Fvrl.Exploration;
using Fvrl.Models;
using Fvrl.Running;

namespace Fvrl.Cli.Commands.Exploration;

/// <summary>
/// <c>fvrl explore</c> on a queue: its blocking probability from parallel copies, beside plain Monte Carlo and
/// Fleming-Viot with as many events.
/// </summary>
internal static class QueueExploration
{
    public static readonly Option<long?> Start = Options.Integer(
        "--start", "For a queue: the jobs that a copy starts with. [default: 0.3 of the capacity]", 1, Limits.Capacity);

    public static Result Run(QueueFile file, Invocation call)
    {
        MarkovQueue queue = file.Queue;
        if (call.Peek(BarrierOptions.Barrier) is { } barrier && barrier != queue.Capacity)
        {
            throw new InputException(
                $"A queue's barrier is its capacity, {queue.Capacity}. Change it with --set capacity=N.");
        }

        if (call.IsGiven(RunOptions.Precision))
        {
            throw new InputException("On a queue, --budget sets the work. Leave out --precision.");
        }

        double budget = call.Get(BarrierOptions.Budget)
            ?? throw new InputException("Say how many events each method has, as in --budget 3e7.");
        var options = new QueueCopiesOptions();
        options = options with
        {
            Copies = call.Get(BarrierOptions.Copies, call.Peek(RunOptions.Replications) ?? options.Copies),
            Start = (int)call.Get(Start, options.StartFor(queue)),
        };
        RunSettings settings = RunOptions.Read(call, new RunSettings { Replications = options.Copies });
        if (settings.Replications != options.Copies)
        {
            throw new InputException(
                "On a queue, each copy is a replication. Give only one of --copies and --replications.");
        }

        file.RefuseUnread(call);

        Estimate copies = QueueCopies.Estimate(queue, budget, options, settings);
        var exact = Figure.FromLn(file.BlockingLn);
        Result result = new Result(file.Title).SetEstimate("blocking", copies, settings.Confidence, exact)
            .Set("copies", options.Copies).Say("copies", $"{options.Copies}, each from {options.Start} jobs");
        if (copies.Status == RunStatus.Interrupted || copies.Events == 0 || settings.Shard is not null)
        {
            return result;
        }

        var table = new Table("method", "status", "events", "estimate", "low", "high", "relative_error");
        (string, Estimate)[] others = OtherMethods(queue, options.StartFor(queue), copies.Events, settings);
        foreach ((string method, Estimate estimate) in others.Prepend(("copies", copies)))
        {
            Figure[]? interval = EstimateFields.Interval(estimate);
            table.Add(
                method,
                estimate.Status,
                estimate.Events,
                Figure.Of(estimate),
                interval?[0],
                interval?[1],
                estimate.RelativeError);
            result.Events += method == "copies" ? 0 : estimate.Events;
            result.Status = estimate.Status == RunStatus.Interrupted ? estimate.Status : result.Status;
        }

        result.Table = table;
        return result.Set("comparison", table).Show(table);
    }

    /// <summary>
    /// The other two methods, each run until it has used the events. That ends them with the status "budget".
    /// </summary>
    public static (string Method, Estimate Estimate)[] OtherMethods(
        MarkovQueue queue, int start, long events, RunSettings settings)
    {
        var spent = new RunSettings
        {
            Precision = double.Epsilon,
            MaxEvents = events,
            Confidence = settings.Confidence,
            MaxTime = settings.MaxTime,
            Seed = settings.Seed,
            Threads = settings.Threads,
            Progress = settings.Progress,
            Cancellation = settings.Cancellation,
        };
        return
        [
            ("mc", MonteCarlo.Estimate(queue.Blocking(), settings: spent)),
            (
                "fv",
                FlemingViot.Estimate(
                    queue.Blocking(), new FlemingViotOptions { Absorption = AbsorptionSet.Below(start) }, spent)),
        ];
    }
}
