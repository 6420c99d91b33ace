using System.Text.Json.Nodes;
using Fvrl.Cli.Reports;
using Fvrl.Cli.Saving;
using Fvrl.Cli.Shell;
using Fvrl.Decisions;
using Fvrl.Models;
using Fvrl.Running;

namespace Fvrl.Cli.Rows;

/// <summary>
/// A command that gives <c>rows</c> when it is asked about several points or properties. It only has to compute one:
/// <see cref="ModelInput.Load"/> and <see cref="RunOptions.Read"/> then give the row's model and its share of the run.
/// </summary>
internal abstract class SweptCommand : ResultCommand
{
    public override Result Compute(Invocation call)
    {
        ModelSource source = ModelInput.Open(call);
        var grid = new Grid(source);
        if (grid.Axes.Count == 0 && grid.Sample.RowProperties.Count == 0)
        {
            return ComputeRow(call);
        }

        RowProperty?[] properties = [.. grid.Sample.RowProperties.DefaultIfEmpty()];
        grid.CheckSize(properties.Length);
        ModelInput.Adopt(call, grid.Sample);
        if (grid.Axes.Count > 0)
        {
            call.Settings["sweep"] = new JsonObject(grid.Axes.Select(axis => KeyValuePair.Create<string, JsonNode?>(
                axis.Key, new JsonArray([.. axis.Values.Select(SweptKey.ToJson)]))));
        }

        ResultRow[] rows = ComputeRows(call, grid, properties);
        if (properties.Length > 1)
        {
            call.Settings["property"] = "all";
        }

        return Tabulate(grid, rows);
    }

    /// <summary>Does the work for one point and property.</summary>
    protected abstract Result ComputeRow(Invocation call);

    private static Result Tabulate(Grid grid, ResultRow[] rows)
    {
        var table = new RowTable([.. grid.Axes.Select(axis => axis.Key)], rows);
        string keys = string.Join(" and ", table.Keys);
        var result = new DrawnResult(
            keys == "" ? grid.Sample.Title : $"{grid.Sample.Title}, swept over {keys}",
            page => RowsDrawing.Draw(table, page))
        {
            Status = table.Rows.Max(row => row.Result.Status),
            Events = table.Rows.Sum(row => row.Result.Events),
        };
        result.Warnings.AddRange(table.Warnings());
        result.Warnings.AddRange(grid.Axes.Where(axis => axis.Values.Length == 1 && SweptKey.IsRange(axis.Source))
            .Select(axis => $"{axis.Source.Place} has one point. A range is FROM:STEP:TO, or FROM:TO in steps of 1."));
        return table.AddTo(result.Say("rows", table.Tally()));
    }

    private ResultRow[] ComputeRows(Invocation call, Grid grid, RowProperty?[] properties)
    {
        int count = grid.Count * properties.Length;
        var rows = new Row?[count];
        var results = new Result?[count];
        ResultRow Describe(int index, Result result) =>
            new(grid[index / properties.Length], properties[index % properties.Length]?.Text, result);
        PointOutcome RunPoint(int index, RunSettings share)
        {
            (int point, int property) = Math.DivRem(index, properties.Length);
            call.Progress.Label = Describe(index, new Result("")).Label;
            call.Progress.Show((double)index / count, "");
            call.Row = rows[index] = new Row(grid[point], properties[property], share)
            {
                Neighbour =
                    grid.Before(point) is { } near ? rows[(near * properties.Length) + property]?.Estimate : null,
            };
            try
            {
                Result result = ComputeRow(call);
                result.Warnings.AddRange(call.Warnings);
                results[index] = result;
                return new PointOutcome(result.Status, result.Events);
            }
            catch (InputException exception) when (call.Persistence.File is not { IsRefused: true })
            {
                throw new ModelException(exception.Message);
            }
            catch (OperationCanceledException)
            {
                return new PointOutcome(RunStatus.Interrupted, 0);
            }
            finally
            {
                (call.Row, call.Warnings) = (null, []);
            }
        }

        string answer = call.Offers(RunOptions.Seed) ? "estimate" : "exact";
        call.ResultSoFar = () =>
        {
            bool isInterrupted = call.Cancellation.IsCancellationRequested;
            var unfinished = new PointOutcome(isInterrupted ? RunStatus.Interrupted : RunStatus.Budget, 0);
            return Tabulate(grid, [.. results.Select(
                (result, index) => Describe(index, result ?? ResultRow.Conclude(null, unfinished, answer)))]);
        };
        RunSettings whole = call.Offers(RunOptions.Seed)
            ? RunOptions.Read(call)
            : new RunSettings { MaxTime = call.Deadline.Left, Cancellation = call.Cancellation };
        IReadOnlyList<PointOutcome> outcomes =
            Sweep.Run(count, RunPoint, call.IsGiven(RunOptions.MaxTime) ? whole : whole with { MaxTime = null });
        if (outcomes.All(outcome => outcome.Error is not null))
        {
            throw new InputException(outcomes[0].Error!);
        }

        return [.. outcomes.Select((outcome, index) =>
            Describe(index, ResultRow.Conclude(results[index], outcome, answer)))];
    }
}
