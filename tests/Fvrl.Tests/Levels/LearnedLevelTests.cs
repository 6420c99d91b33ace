using Fvrl.Estimation;
using Fvrl.Models;
using Fvrl.Random;
using Fvrl.Running;
using Xunit.Abstractions;
using static Fvrl.Agreement;

namespace Fvrl.Tests.Levels;

// The truths are Jackson's product form. Each comparison has a false-alarm rate of 1e-4.
public sealed class LearnedLevelTests(ITestOutputHelper output)
{
    [Fact]
    public void A_level_is_learned_for_a_simulator_that_gives_none()
    {
        var line = new QueuesInSeries([2, 5, 4], 9);
        Estimate estimate = Ladder.Estimate(Model.From(line).WithLevel(LevelChoice.Learned), Sharp);
        AssertAgrees(estimate, line.Truth);
        Assert.Equal("learned", estimate.Level);

        // The way to the event is through the slow first queue, and the quick middle one hardly fills.
        IReadOnlyDictionary<string, double> importance = estimate.Training!.Importance;
        Assert.True(importance["[0]"] > importance["[1]"]);
        Assert.Equal(1, importance.Values.Sum(), 1e-9);
    }

    [Fact]
    public void A_cause_that_the_given_level_ignores_is_counted()
    {
        var queues = new OneCauseInSight(jobs: 9);
        AssertAgrees(Ladder.Estimate(Model.From(queues), Sharp), queues.Truth);
    }

    [Fact]
    public void A_side_that_the_given_level_ignores_is_counted()
    {
        var walk = new OneSideInSight(bound: 16);
        AssertAgrees(Ladder.Estimate(Model.From(walk), Sharp), walk.Truth);
    }

    [LongFact]
    public void Many_like_ways_to_fail_are_all_counted()
    {
        var row = new Row(parts: 8);
        AssertAgrees(Ladder.Estimate(Model.From(row), Sharp), row.Truth);
    }

    [Fact]
    public void A_level_that_must_run_alone_is_doubted_when_it_ignores_a_cause()
    {
        Estimate estimate =
            Ladder.Estimate(Model.From(new OneCauseInSight(jobs: 12)).WithLevel(LevelChoice.Own), Untimed);
        Assert.Equal(RunStatus.Unreliable, estimate.Status);
        Assert.Contains("misleading", estimate.Warnings[0], StringComparison.Ordinal);
    }

    [Fact]
    public void An_easy_model_is_not_trained()
    {
        var queue = new QueuesInSeries([2], 20);
        Estimate estimate = Ladder.Estimate(Model.From(queue), Sharp);
        AssertAgrees(estimate, queue.Truth);
        Assert.Null(estimate.Training);
    }

    [Fact]
    public void A_saved_run_goes_on_with_its_learned_level()
    {
        Model model = Model.From(new QueuesInSeries([2, 3], 8)).WithLevel(LevelChoice.Learned);
        string? saved = null;
        Estimate Run(int replications, bool isSaved) => Ladder.Estimate(model, Untimed with
        {
            Replications = replications,
            Checkpoint = isSaved ? new Checkpoint(() => saved, state => saved = state) : null,
        });
        Run(3, isSaved: true);
        (Estimate resumed, Estimate whole) = (Run(6, isSaved: true), Run(6, isSaved: false));
        Assert.Equal((whole.Value, whole.Events), (resumed.Value, resumed.Events));
        Assert.Equal(whole.Training!.Rounds, resumed.Training!.Rounds);
    }

    [Fact]
    public void A_state_with_no_numbers_says_so_and_runs_once_they_are_named()
    {
        Estimate blind = Ladder.Estimate(Model.From(new Tallies()), Untimed with { MaxEvents = 2_000_000 });
        Assert.NotEqual(RunStatus.Ok, blind.Status);
        Assert.Contains("no numbers", string.Join(' ', blind.Warnings), StringComparison.Ordinal);

        Dictionary<string, Func<string, double>> numbers = new() { ["jobs"] = marks => marks.Length };
        AssertAgrees(Ladder.Estimate(Model.From(new Tallies(), numbers), Sharp), Math.Pow(0.5, 16));
    }

    [Fact]
    public void An_event_that_no_climb_reaches_is_unseen()
    {
        Estimate estimate =
            Ladder.Estimate(
                Model.From(new QueuesInSeries([2, 3], int.MaxValue)), Untimed with { MaxEvents = 5_000_000 });
        Assert.Equal(RunStatus.Unseen, estimate.Status);
        Assert.Null(estimate.Value);
    }

    // A sound run is ok and within 3.5 standard errors 99.8% of the time, so two failures in ten come once in 5,000.
    [LongTheory]
    [InlineData("five queues")]
    [InlineData("two causes")]
    [InlineData("two stations")]
    public void Simulators_with_no_level_are_ok_and_right_in_nine_of_ten_seeds(string name)
    {
        (var five, var causes, var stations) =
            (new QueuesInSeries([4, 4, 1.5, 4, 3], 25), new TwoCauses(), new Stations(1.5, 1.8, 35));
        (Model model, double truth) = name switch
        {
            "five queues" => (Model.From(five), five.Truth),
            "two causes" => (Model.From(causes), causes.Truth),
            _ => (Model.From(stations), stations.Truth),
        };
        Estimate[] runs =
            [.. Enumerable.Range(1, 10).Select(seed => Ladder.Estimate(model, Untimed with { Seed = seed }))];
        output.WriteLine($"{name}: {string.Join(", ", runs.Select(run => $"{run.Status} {run.Value / truth:F3}"))}");
        Assert.InRange(
            runs.Count(run => run.Status == RunStatus.Ok && Math.Abs(Score(run, Math.Log(truth))) < 3.5), 9, 10);
    }

    // A queue at load 1/2 whose state is a string of marks, one for each job.
    private sealed class Tallies : ISimulator<string>
    {
        private static readonly string[] Marks = [.. Enumerable.Range(0, 200).Select(jobs => new string('|', jobs))];

        public string Start => "";

        public string Copy(string state) => state;

        public Transition<string> Step(string state, RandomStream random) => new(
            Marks[Math.Clamp(state.Length + (random.Next(3) == 0 ? 1 : -1), 0, Marks.Length - 1)],
            1,
            state.Length >= 16 ? 1 : 0);
    }
}
