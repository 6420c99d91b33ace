using Fvrl.Decisions.Optimising;
using Fvrl.Decisions.Responses;
using Fvrl.Estimation;
using Fvrl.Learning;
using Fvrl.Models;
using Fvrl.Running;
using static System.FormattableString;

namespace Fvrl.Decisions;

/// <summary>Options of <see cref="Optimiser"/>. None needs tuning.</summary>
public sealed record OptimiserOptions
{
    /// <summary>Whether the answer is a gain to be made large, and not a cost.</summary>
    public bool Maximises { get; init; }

    /// <summary>
    /// Learning stops when no neighbour can be better by more than this share of the cost, from 1e-6 to 0.5. For a
    /// probability near 1, it is a share of the small side.
    /// </summary>
    public double Tolerance { get; init; } = 0.01;

    /// <summary>Told of each step as it ends, on the thread that called.</summary>
    public IProgress<LearningStep>? Steps { get; init; }
}

/// <summary>Finds the constants at which any model's answer is least, or greatest.</summary>
public static class Optimiser
{
    /// <summary>The most constants in one search.</summary>
    public const int MostConstants = 12;

    /// <summary>The most points that <see cref="Solve"/> tries one by one.</summary>
    public const int MostExactPoints = 100_000;

    // Real constants get a grid of about so many points in all, with from 3 to 65 values each.
    private const int RealGridPoints = 1000, LeastRealValues = 3, MostRealValues = 65;

    // Well above a solver's rounding.
    private const double ExactTolerance = 1e-9;

    /// <summary>
    /// Learns the best constants by simulation. It needs no tuning, does not depend on the cost's scale, stops by
    /// itself, and ends with a fresh estimate of the answer there.
    /// </summary>
    /// <param name="model">
    /// Makes the model at a point. One where it throws a <see cref="ModelException"/> is passed over.
    /// </param>
    /// <param name="ranges">
    /// From 1 to <see cref="MostConstants"/>. The result's θ has their values, in this order.
    /// </param>
    /// <param name="options">Null for the defaults.</param>
    /// <param name="settings">
    /// The precision and the replications are those of the last estimate, and the budgets are for the whole run.
    /// </param>
    /// <exception cref="ModelException">The model is valid at none of the points that were tried.</exception>
    public static LearningResult Learn(
        Func<IReadOnlyDictionary<string, double>, Model> model,
        IReadOnlyList<ConstantRange> ranges,
        OptimiserOptions? options = null,
        RunSettings? settings = null)
    {
        ArgumentNullException.ThrowIfNull(model);
        Check(ranges, options ??= new OptimiserOptions());
        var whole = new RunLoop(settings ??= new RunSettings());
        try
        {
            var response = new SimulatedResponse(model, ranges, LastEstimate.Spare(settings));
            (LearningResult result, Reading? own, bool isFinished) = Search(response, options, whole.Clock);
            if (own is null || result.Status == RunStatus.Interrupted)
            {
                return result;
            }

            // The search's own estimate is the least of many, and so too low. A pilot from scratch also checks its
            // plan.
            Estimate cost = Ladder.Estimate(model(result.Best), whole.Remainder(result.Events) with
            {
                Checkpoint = isFinished ? settings.Checkpoint?.At($"{response.Label(own.Values)} last") : null,
            });
            return result.WithCost(
                cost, own.Estimate is { Value: { } value, StandardError: { } error } ? new(value, error) : null);
        }
        finally
        {
            settings.Checkpoint?.Flush();
        }
    }

    /// <summary>
    /// Finds the best constants from exact answers, by trying every combination of whole ones. Real ones are tried on a
    /// grid, and its best point is then refined. The result's cost has no error and no replications.
    /// </summary>
    /// <param name="solve">
    /// Gives the answer at a point, or throws a <see cref="ModelException"/> to pass it over.
    /// </param>
    /// <param name="ranges">From 1 to <see cref="MostConstants"/>.</param>
    /// <param name="options">Only <see cref="OptimiserOptions.Maximises"/> counts.</param>
    /// <param name="settings">Only the time and the cancellation count. By default there is no limit.</param>
    /// <exception cref="ModelException">
    /// There are more than <see cref="MostExactPoints"/> to try, or the model is valid at none.
    /// </exception>
    public static LearningResult Solve(
        Func<IReadOnlyDictionary<string, double>, ExactAnswer> solve,
        IReadOnlyList<ConstantRange> ranges,
        OptimiserOptions? options = null,
        RunSettings? settings = null)
    {
        ArgumentNullException.ThrowIfNull(solve);
        Check(ranges, options ??= new OptimiserOptions());
        var lattice = new Lattice(ranges);
        int reals = ranges.Count(range => !range.IsWhole);
        double wholes =
            ranges.Where(range => range.IsWhole).Aggregate(1.0, (count, range) => count * (range.High - range.Low + 1));
        int values = (int)Math.Clamp(
            Math.Pow(RealGridPoints / wholes, 1.0 / Math.Max(1, reals)), LeastRealValues, MostRealValues);
        if (wholes * Math.Pow(values, reals) is > MostExactPoints and var count)
        {
            throw new ModelException(
                Invariant($"The grid has {count:N0} points to solve; the limit is {MostExactPoints:N0}. ")
                + "Narrow the ranges, or learn the constants by simulation.");
        }

        var clock = new RunClock(settings ?? new RunSettings { MaxTime = null });
        var landscape = new Landscape(new ExactResponse(solve, ranges, clock), lattice, options.Maximises);
        var search = new OptimumRun(landscape, ExactTolerance, null, clock);
        int Step(int axis) => ranges[axis].IsWhole ? 1 : lattice.Highest[axis] / (values - 1);
        (LearningResult result, Reading? best, _) = search.Exhaust(
            lattice.Grid(axis => ranges[axis].IsWhole ? int.MaxValue : values),
            reals == 0 ? null : [.. lattice.Axes.Select(Step)]);
        return result with { Cost = best?.Estimate };
    }

    internal static SearchOutcome Search(Response response, OptimiserOptions options, RunClock clock)
    {
        var landscape = new Landscape(response, new Lattice(response.Ranges), options.Maximises);
        return new OptimumRun(landscape, options.Tolerance, options.Steps, clock).Learn();
    }

    private static void Check(IReadOnlyList<ConstantRange> ranges, OptimiserOptions options)
    {
        ArgumentNullException.ThrowIfNull(ranges);
        OptionChecks.Require(
            ranges.Count is >= 1 and <= MostConstants && ranges.DistinctBy(range => range.Name).Count() == ranges.Count,
            nameof(ranges),
            "from 1 to 12 constants, each with a name of its own");
        new LearnerOptions { Tolerance = options.Tolerance }.Validate();
    }
}
