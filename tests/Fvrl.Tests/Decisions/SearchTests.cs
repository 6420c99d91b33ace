using Fvrl.Decisions;
using Fvrl.Decisions.Sizing;
using Fvrl.Learning;
using Fvrl.Running;

namespace Fvrl.Tests.Decisions;

/// <summary>
/// The searches' decisions, on known functions behind normal noise. A search ends twice its tolerance above the least
/// cost, or on the wrong side of a target, in under one run of 200.
/// </summary>
public sealed class SearchTests
{
    public static TheoryData<string> Shapes => [.. Shape.All.Keys];

    [Theory]
    [MemberData(nameof(Shapes))]
    public void The_least_cost_is_found_whatever_its_shape(string name)
    {
        LearningResult found = Learn(Shape.All[name], 1);
        Assert.Equal(RunStatus.Ok, found.Status);
        Assert.InRange(Shape.All[name].Cost([.. found.Theta]), 1 - 1e-9, 1.02);
    }

    [Theory]
    [InlineData(1e-200, false)]
    [InlineData(-1e9, true)]
    public void The_costs_scale_and_sign_change_nothing(double factor, bool maximises)
    {
        Shape shape = Shape.All["diagonal valley"];
        Assert.Equal(
            Learn(shape, 1).Path.Select(step => step.Theta),
            Learn(shape, factor, maximises).Path.Select(step => step.Theta));
    }

    [Fact]
    public void A_plateau_an_end_and_refused_points_are_named()
    {
        Assert.Contains("flat in x0", Assert.Single(Learn(Shape.All["plateau"], 1).Warnings), StringComparison.Ordinal);
        Assert.Contains("not valid at", Learn(Shape.All["partly valid"], 1).Warnings[0], StringComparison.Ordinal);
        LearningResult falling = Learn(new Shape(x => Math.Pow(0.5, x[0]), ConstantRange.Whole("k", 0, 9)), 1);
        Assert.Contains("end of its range", Assert.Single(falling.Warnings), StringComparison.Ordinal);
    }

    [Fact]
    public void Real_constants_are_solved_to_many_digits()
    {
        Shape shape = Shape.All["mixed"];
        LearningResult found = Optimiser.Solve(point => new ExactAnswer(shape.Cost([.. point.Values])), shape.Ranges);
        Assert.Equal((RunStatus.Ok, 7), (found.Status, found.Theta[0]));
        Assert.Equal(0.7, found.Theta[1], 1e-4);
    }

    // The grid is too coarse for the valley, so its best point has the wrong whole value.
    [Fact]
    public void A_valley_between_a_whole_and_a_real_constant_is_followed()
    {
        LearningResult found = Optimiser.Solve(
            point => new ExactAnswer(1 + (1e4 * Math.Pow(point["x"] - (0.0137 * point["k"]), 2))
                + (0.001 * Math.Pow(point["k"] - 40, 2))),
            [ConstantRange.Whole("k", 1, 60), ConstantRange.Real("x", 0, 1)]);
        Assert.Equal(40, found.Best["k"]);
        Assert.Equal(0.548, found.Best["x"], 1e-5);
    }

    [Fact]
    public void A_point_that_could_not_be_solved_leaves_the_optimum_in_doubt() => Assert.Equal(
        RunStatus.Unreliable,
        Optimiser.Solve(
            point => point["k"] < 8
                ? new ExactAnswer(10 - point["k"])
                : new ExactAnswer(double.NaN) { Doubt = "Too large." },
            [ConstantRange.Whole("k", 0, 9)]).Status);

    [Theory]
    [InlineData(1, 200, 1e-9, RunStatus.Ok, 30.0, null)]
    [InlineData(1, 200, 1.0 / (1 << 30), RunStatus.Budget, 31.0, "cannot be told apart")]
    [InlineData(1, 20, 1e-9, RunStatus.Unreliable, null, "Nothing in the range meets the target")]
    [InlineData(40, 60, 1e-9, RunStatus.Ok, 40.0, "end of the range")]
    public void A_size_says_what_it_could_not_settle(
        int low, int high, double most, RunStatus status, double? best, string? warning)
    {
        SizingResult found = Size(k => Math.Pow(0.5, k), ConstantRange.Whole("k", low, high), SizeTarget.AtMost(most));
        Assert.Equal((status, best), (found.Status, found.Best));
        Assert.Equal(warning is null ? 0 : 1, found.Warnings.Count);
        Assert.All(found.Warnings, said => Assert.Contains(warning!, said, StringComparison.Ordinal));
    }

    [Fact]
    public void A_narrow_dip_below_the_target_is_found_and_called_not_monotone()
    {
        SizingResult found =
            Size(k => k > 20 ? 200 : Math.Pow(2, 20 - k), ConstantRange.Whole("k", 10, 40), SizeTarget.AtMost(1.5));
        Assert.Equal((RunStatus.Unreliable, 20), (found.Status, found.Best));
        Assert.Contains("not monotone", found.Warnings[0], StringComparison.Ordinal);
    }

    [Fact]
    public void A_real_size_meets_its_target_within_the_precision_however_small_it_is()
    {
        SizingResult found =
            Size(rate => Math.Pow(rate + 1e-30, 3), ConstantRange.Real("rate", 0, 1), SizeTarget.AtMost(1e-21));
        Assert.Equal(RunStatus.Ok, found.Status);
        Assert.InRange(Math.Pow(found.Best!.Value, 3), 0.95e-21, 1e-21);
    }

    [Fact]
    public void The_effort_goes_to_the_boundary()
    {
        var response = new NoisyResponse(x => 0.3 * Math.Pow(0.7, x[0]), 1, ConstantRange.Whole("k", 1, 200));
        Assert.Equal(75, new BoundarySearch(response, SizeTarget.AtMost(1e-12), Agreement.Untimed).Run().Best);
        Assert.Equal(
            [74, 75],
            response.Readings.Where(each => each.RelativeError < 0.03).Select(each => each.Values[0]).Order());
    }

    [Fact]
    public void A_faulty_range_is_refused()
    {
        Assert.Throws<ArgumentException>(() => ConstantRange.Whole("k", 5, 1));
        Assert.Throws<ArgumentException>(() => ConstantRange.Real("k", 0, double.NaN));
        Assert.Throws<ArgumentException>(() => ConstantRange.Real("k", 0, 1, start: 2));
        Assert.Throws<ArgumentException>(() => Sweep.Grid(("a", new double[101]), ("b", new double[100])));
    }

    private static LearningResult Learn(Shape shape, double factor, bool maximises = false) => Optimiser.Search(
        new NoisyResponse(values => factor * shape.Cost(values), 1, shape.Ranges),
        new OptimiserOptions { Maximises = maximises },
        new RunClock(Agreement.Untimed)).Result;

    private static SizingResult Size(Func<double, double> answer, ConstantRange range, SizeTarget target) =>
        new BoundarySearch(new NoisyResponse(values => answer(values[0]), 1, range), target, Agreement.Untimed).Run();
}
