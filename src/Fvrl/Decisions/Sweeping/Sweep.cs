using Fvrl.Decisions.Sweeping;
using Fvrl.Estimation;
using Fvrl.Models;
using Fvrl.Running;
using static System.FormattableString;

namespace Fvrl.Decisions;

/// <summary>
/// Runs a model at many points. In the settings, the precision and the replications are for each point, and the budgets
/// are for the whole sweep. Each point has random streams of its own, so the intervals are independent.
/// </summary>
public static class Sweep
{
    /// <summary>The most points in one sweep.</summary>
    public const int MostPoints = 10_000;

    /// <summary>Every combination of some constants' values, with the last constant changing fastest.</summary>
    /// <exception cref="ArgumentException">
    /// A constant has no values or is given twice, or there are more than <see cref="MostPoints"/> combinations.
    /// </exception>
    public static IReadOnlyList<IReadOnlyDictionary<string, double>> Grid(
        params (string Name, IReadOnlyList<double> Values)[] constants)
    {
        ArgumentNullException.ThrowIfNull(constants);
        IEnumerable<Dictionary<string, double>> points = [[]];
        double count = 1;
        foreach ((string name, IReadOnlyList<double> values) in constants)
        {
            count *= values.Count;
            string? fault = values.Count == 0 ? $"'{name}' has no values."
                : constants.Count(other => other.Name == name) > 1 ? $"'{name}' is given twice."
                : count > MostPoints ? Invariant($"The grid has more than {MostPoints:N0} points.")
                : null;
            points = fault is null
                ? from point in points
                  from value in values
                  select new Dictionary<string, double>(point) { [name] = value }
                : throw new ArgumentException(fault, nameof(constants));
        }

        return [.. points];
    }

    /// <summary>
    /// Estimates a model at each point with the ladder, which starts from a neighbouring point's plan.
    /// </summary>
    /// <param name="model">
    /// Makes the model at a point. A <see cref="ModelException"/>, from it or from the model, spoils that point alone.
    /// </param>
    /// <param name="points">From 1 to <see cref="MostPoints"/>, with like ones next to each other.</param>
    /// <param name="settings">A checkpoint or a share holds all the points.</param>
    public static IReadOnlyList<SweepRow> Estimate(
        Func<IReadOnlyDictionary<string, double>, Model> model,
        IReadOnlyList<IReadOnlyDictionary<string, double>> points,
        RunSettings? settings = null)
    {
        ArgumentNullException.ThrowIfNull(model);
        ArgumentNullException.ThrowIfNull(points);
        var estimates = new Estimate?[points.Count];
        PointOutcome RunPoint(int index, RunSettings own)
        {
            // In a grid, the latest point that differs in one constant is one step away.
            int near = Enumerable.Range(0, index).Reverse().FirstOrDefault(
                earlier => points[earlier].Except(points[index]).Count() <= 1, Math.Max(0, index - 1));
            Estimate estimate = Ladder.EstimateNear(model(points[index]), near < index ? estimates[near] : null, own);
            estimates[index] = estimate;
            return new PointOutcome(estimate.Status, estimate.Events);
        }

        return [.. Run(points.Count, RunPoint, settings).Select((outcome, index) =>
            new SweepRow(points[index], outcome.Error is null ? estimates[index] : null, outcome))];
    }

    /// <summary>
    /// Runs any job at each of so many points, in order. Each point first gets an even share of the budgets, so that
    /// none can starve another; those that did not end well then carry on, with what the others left.
    /// </summary>
    /// <param name="points">How many, from 1 to <see cref="MostPoints"/>.</param>
    /// <param name="runPoint">
    /// Does the job at a point, numbered from 0, under the given settings. It may be called twice for a point, and is
    /// not called once the sweep has been stopped. A <see cref="ModelException"/> spoils that point alone.
    /// </param>
    /// <param name="settings">A checkpoint or a share holds all the points.</param>
    public static IReadOnlyList<PointOutcome> Run(
        int points, Func<int, RunSettings, PointOutcome> runPoint, RunSettings? settings = null)
    {
        ArgumentNullException.ThrowIfNull(runPoint);
        OptionChecks.Require(points is >= 1 and <= MostPoints, nameof(points), "from 1 to 10,000");
        return new SweepRun(points, runPoint, settings ?? new RunSettings()).Finish();
    }
}
