using Fvrl.Decisions;
using Fvrl.Estimation;
using Fvrl.Learning;
using Fvrl.Models;
using Fvrl.Running;
using Xunit.Abstractions;
using static Fvrl.Prism.Tests.Models;
using Point = System.Collections.Generic.IReadOnlyDictionary<string, double>;

namespace Fvrl.Prism.Tests;

/// <summary>
/// Sizes and best constants over 20 seeds, of which 19 must be ok and right. A search that fails one run in 200 fails a
/// test with chance 0.005. The answers were computed apart from the project.
/// </summary>
public sealed class DecisionTests(ITestOutputHelper output)
{
    private const string SecondFull = "S=? [ \"second_full\" ]", Cost = "R=? [ S ]";

    private static readonly ConstantRange[] Gate = [ConstantRange.Whole("K", 10, 40)];

    private static readonly ConstantRange[] Reserve =
        [ConstantRange.Whole("r1", 0, 24), ConstantRange.Whole("r2", 0, 24)];

    [Fact]
    public void Solving_every_point_gives_the_known_optimum()
    {
        Func<Point, PrismQuery> gate = Control("gate.sm");
        LearningResult found = Optimiser.Solve(point => new ExactAnswer(gate(point).Exact()), Gate);
        Assert.Equal((RunStatus.Ok, 20), (found.Status, found.Best["K"]));
        AssertNear(9.5348403e-7, found.Cost!.Value!.Value, 1e-7);
    }

    [Fact]
    public void A_sweep_agrees_with_the_solver_and_borrows_its_neighbours_plans()
    {
        Func<Point, PrismQuery> series = Vary(Example("series.sm"), SecondFull);
        IReadOnlyList<SweepRow> rows =
            Sweep.Estimate(point => series(point).ToModel(), Sweep.Grid(("c", [12, 13, 14])), Sharp);
        Assert.All(rows, row => Agreement.AssertAgrees(row.Estimate!, series(row.Point).Exact()));
        Assert.Contains(rows, row => row.Estimate!.PilotEvents < 0.7 * rows[0].Estimate!.PilotEvents);
    }

    [LongFact]
    public void The_servers_for_a_load_of_800_are_found() => Size(
        point => new MarkovQueue(800, 1, (int)point["servers"], (int)point["servers"]).Blocking(),
        ConstantRange.Whole("servers", 800, 1200),
        1e-9,
        968);

    [LongFact]
    public void The_capacity_of_a_queue_is_found() => Size(
        point => new MarkovQueue(0.7, 1, (int)point["capacity"]).Blocking(),
        ConstantRange.Whole("capacity", 1, 200),
        1e-12,
        75);

    [LongFact]
    public void The_room_of_two_queues_in_series_is_found()
    {
        Func<Point, PrismQuery> series = Vary(Example("series.sm"), SecondFull);
        Size(point => series(point).ToModel(), ConstantRange.Whole("c", 5, 60), 1e-12, 25);
    }

    [LongFact]
    public void The_best_gate_is_found() => Learn(Control("gate.sm"), Gate, 9.5348403e-7, 1e-6);

    [LongFact]
    public void The_best_reserves_are_found() => Learn(Control("reserve.sm"), Reserve, 5.6233131e-8, 1e-6);

    [LongFact]
    public void The_plateau_is_reached() => Learn(Control("gate.sm", "penalty=1e3"), Gate, 1.9119886e-7, 0.01);

    [LongFact]
    public void The_standby_server_comes_within_3_percent() => Learn(
        Control("standby.sm"),
        [ConstantRange.Whole("up", 1, 39), ConstantRange.Whole("down", 0, 39)],
        4.4568965e-11,
        0.03);

    // 400 independent intervals at 95% cover fewer than 363 times with chance 1e-4. The benchmark times the sweep.
    [LongFact]
    public void The_intervals_of_a_sweep_cover_and_it_costs_less_than_its_points_apart()
    {
        Func<Point, PrismQuery> series = Vary(Example("series.sm"), SecondFull);
        IReadOnlyList<Point> points = Sweep.Grid(("c", [.. Enumerable.Range(11, 20).Select(c => (double)c)]));
        double[] exact = [.. points.Select(point => series(point).Exact())];
        List<IReadOnlyList<SweepRow>> sweeps = Seeds(
            settings => Sweep.Estimate(point => series(point).ToModel(), points, settings),
            rows => $"{rows.Sum(row => row.Outcome.Events):G2}");
        int covered = sweeps.Sum(rows => rows.Zip(exact).Count(each =>
            each.First.Estimate is { Status: RunStatus.Ok } found && found.Low <= each.Second
                && each.Second <= found.High));
        double share = sweeps.Average(rows => rows.Sum(row => row.Outcome.Events))
            / points.Sum(point => Ladder.Estimate(series(point).ToModel(), Settings).Events);
        output.WriteLine($"{covered} of {20 * sweeps.Count} cover; {share:P0} of the events of separate runs");
        Assert.InRange(covered, 363, 400);
        Assert.InRange(share, 0, 1);
    }

    private static Func<Point, PrismQuery> Control(string file, string constants = "") =>
        Vary(File.ReadAllText(Path.Join(AppContext.BaseDirectory, "control-models", file)), Cost, constants);

    private static Func<Point, PrismQuery> Vary(string text, string property, string constants = "") => point =>
        Parse(text, string.Join(',', point.Select(each => $"{each.Key}={each.Value}").Append(constants)))
            .Query(property);

    private List<T> Seeds<T>(Func<RunSettings, T> run, Func<T, string> describe)
    {
        List<T> runs = [];
        for (int seed = 1; seed <= 20; seed++)
        {
            runs.Add(run(Settings with { Seed = seed }));
            output.WriteLine($"seed {seed}: {describe(runs[^1])}");
        }

        return runs;
    }

    private void Size(Func<Point, Model> model, ConstantRange range, double most, double answer)
    {
        List<SizingResult> runs = Seeds(
            settings => Sizer.Size(model, range, SizeTarget.AtMost(most), settings),
            found => $"{found.Status} {found.Best}, {found.Events:G2} events");
        Assert.InRange(runs.Count(run => run.Status == RunStatus.Ok && run.Best == answer), 19, 20);
    }

    private void Learn(Func<Point, PrismQuery> query, ConstantRange[] ranges, double least, double tolerance)
    {
        List<LearningResult> runs = Seeds(
            settings => Optimiser.Learn(point => query(point).ToModel(), ranges, settings: settings),
            found => $"{found.Status} {string.Join(' ', found.Theta)}, {found.Events:G2} events");
        Assert.InRange(
            runs.Count(run =>
                run.Status == RunStatus.Ok && query(run.Best).Exact() <= (1 + tolerance) * least), 19, 20);
    }
}
