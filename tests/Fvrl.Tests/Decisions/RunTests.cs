using Fvrl.Decisions;
using Fvrl.Decisions.Responses;
using Fvrl.Learning;
using Fvrl.Models;
using Fvrl.Running;
using static Fvrl.Tests.Learning.Problems;
using Point = System.Collections.Generic.IReadOnlyDictionary<string, double>;

namespace Fvrl.Tests.Decisions;

/// <summary>Budgets, failures, interruption and saved work, in runs of many points.</summary>
public sealed class RunTests
{
    private static readonly IReadOnlyList<Point> Capacities = Sweep.Grid(("capacity", [10, -1, 12, 14]));

    private string? saved;

    [Fact]
    public void The_guides_example_runs()
    {
        Model Blocking(IReadOnlyDictionary<string, double> point) =>
            new MarkovQueue(arrivalRate: 0.7, serviceRate: 1, capacity: (int)point["capacity"]).Blocking();

        IReadOnlyList<SweepRow> rows = Sweep.Estimate(Blocking, Sweep.Grid(("capacity", [10, 20, 40])));
        SizingResult size = Sizer.Size(Blocking, ConstantRange.Whole("capacity", 1, 100), SizeTarget.AtMost(1e-6));
        LearningResult best = Optimiser.Learn(Blocking, [ConstantRange.Whole("capacity", 5, 15)]);

        Assert.All(rows, row => Assert.Equal(RunStatus.Ok, row.Outcome.Status));
        Assert.Equal((36, 15), (size.Best, best.Best["capacity"]));
    }

    [Fact]
    public void A_point_that_is_not_valid_or_never_mixes_spoils_no_other()
    {
        Model Make(Point point) => point["capacity"] == 12 ? new MarkovQueue(1, 1, 100_000).Blocking() : Queue(point);
        IReadOnlyList<SweepRow> rows = Sweep.Estimate(Make, Capacities, Precise with { MaxEvents = 600_000_000 });
        Assert.NotNull(rows[1].Outcome.Error);
        Assert.NotEqual(RunStatus.Ok, rows[2].Outcome.Status);
        Assert.InRange(rows.Sum(row => row.Outcome.Events), 0, 630_000_000);
        Assert.All([rows[0], rows[3]], row => Agreement.AssertAgreesLn(
            row.Estimate!, Analytic.Queue.blockingLn(0.7, 1, 1, (int)row.Point["capacity"])));
    }

    [Fact]
    public void A_point_that_needs_more_than_its_share_gets_what_the_others_left()
    {
        IReadOnlyList<SweepRow> rows = Sweep.Estimate(
            Queue, Sweep.Grid(("capacity", [40, -1, -2, -3])),
                Seeded() with { Precision = 0.01, MaxEvents = 400_000_000 });
        Assert.Equal(RunStatus.Ok, rows[0].Outcome.Status);
        Assert.InRange(rows[0].Outcome.Events, 100_000_000, 400_000_000);
    }

    [Fact]
    public void An_interrupted_sweep_keeps_its_points_and_carries_on_to_the_same_numbers()
    {
        IReadOnlyList<SweepRow> cut =
            Interrupt(3, Queue, (model, settings) => Sweep.Estimate(model, Capacities, settings));
        Assert.Equal(
            [RunStatus.Ok, RunStatus.Unreliable, RunStatus.Interrupted, RunStatus.Interrupted],
            cut.Select(row => row.Outcome.Status));
        Assert.Equal(
            Values(Sweep.Estimate(Queue, Capacities, Seeded())), Values(Sweep.Estimate(Queue, Capacities, Saving())));
    }

    [Fact]
    public void An_interrupted_size_carries_on_to_the_same_numbers()
    {
        static SizingResult Size(Func<Point, Model> model, RunSettings settings) =>
            Sizer.Size(model, ConstantRange.Whole("capacity", 1, 30), SizeTarget.AtMost(8.5e-4), settings);
        SizingResult cut = Interrupt(4, Queue, Size), whole = Size(Queue, Seeded()), resumed = Size(Queue, Saving());
        Assert.Equal(RunStatus.Interrupted, cut.Status);
        Assert.InRange(cut.Rows.Count, 1, whole.Rows.Count - 1);
        Assert.Equal((RunStatus.Ok, 17, whole.Events), (resumed.Status, resumed.Best, resumed.Events));
        Assert.Equal(Values(whole.Rows), Values(resumed.Rows));
        Assert.Throws<CheckpointException>(() => Size(_ => new MarkovQueue(0.5, 1, 5).Blocking(), Saving()));
    }

    [Fact]
    public void An_interrupted_learner_carries_on_to_the_same_numbers_on_any_threads()
    {
        static LearningResult Learn(Func<Point, Model> model, RunSettings settings) =>
            Optimiser.Learn(model, [ConstantRange.Whole("capacity", 3, 9)], settings: settings);
        Assert.Equal(RunStatus.Interrupted, Interrupt(5, Queue, Learn).Status);
        LearningResult whole = Learn(Queue, Seeded()), resumed = Learn(Queue, Saving() with { Threads = 2 });
        Assert.Equal(
            (RunStatus.Ok, whole.Events, whole.Cost!.Value), (resumed.Status, resumed.Events, resumed.Cost!.Value));
    }

    [Fact]
    public void A_learner_out_of_events_is_not_ok()
    {
        LearningResult found = Optimiser.Learn(
            Queue, [ConstantRange.Whole("capacity", 3, 40)], settings: Seeded() with { MaxEvents = 100_000_000 });
        Assert.Equal(RunStatus.Budget, found.Status);
        Assert.InRange(found.Events, 1, 105_000_000);
    }

    [Fact]
    public void A_new_point_can_be_read_closely_at_once()
    {
        var response = new SimulatedResponse(Queue, [ConstantRange.Whole("capacity", 3, 40)], Seeded());
        Agreement.AssertAgreesLn(response.Read([10], 0.005).Estimate!, Analytic.Queue.blockingLn(0.7, 1, 1, 10));
    }

    private static Model Queue(Point point) => new MarkovQueue(0.7, 1, (int)point["capacity"]).Blocking();

    private static IEnumerable<double?> Values(IEnumerable<SweepRow> rows) => rows.Select(row => row.Estimate?.Value);

    private RunSettings Saving() => Seeded() with { Checkpoint = new Checkpoint(() => saved, state => saved = state) };

    // The run is cancelled as it asks for its model for the given time.
    private T Interrupt<T>(int at, Func<Point, Model> model, Func<Func<Point, Model>, RunSettings, T> run)
    {
        using var stop = new CancellationTokenSource();
        Model Counted(Point point)
        {
            if (--at == 0)
            {
                stop.Cancel();
            }

            return model(point);
        }

        return run(Counted, Saving() with { Cancellation = stop.Token });
    }
}
