using FsCheck.Xunit;
using Fvrl.Analytic;
using Fvrl.Estimation;
using Fvrl.Models;
using Fvrl.Random;
using Fvrl.Running;
using Xunit.Abstractions;
using static Fvrl.Agreement;

namespace Fvrl.Tests.Goals;

/// <summary>Questions about paths, held to the F# core. Each comparison has a false-alarm rate of 1e-4.</summary>
public sealed class GoalTests(ITestOutputHelper output)
{
    private static readonly RateTable Queue = RateTable.BirthDeath(12, _ => 1, _ => 3, start: 1);
    private static readonly RateTable NoRepair = RateTable.BirthDeath(4, down => (8 - down) * 1e-4, _ => 0);

    [Fact]
    public void The_guides_questions_have_their_exact_answers()
    {
        RateTable simulator = Queue;
        Goal full = Goal.Of(simulator, jobs => jobs >= 12);
        Model bySunset = full.Within(20), meanTime = full.MeanTime();
        Model beforeEmpty = Goal.Of(simulator, jobs => jobs >= 12, jobs => jobs == 0).Chance();

        bool[] goal = simulator.Where(jobs => jobs >= 12);
        AssertAgreesLn(Ladder.Estimate(bySunset, Sharp), Reaching.chanceWithinLn(simulator.Paths, goal, 20)[0]);
        AssertAgreesLn(Ladder.Estimate(meanTime, Sharp), Reaching.meanTimeLn(simulator.Paths, goal)[0]);
        AssertAgrees(Ladder.Estimate(beforeEmpty, Sharp), 2 / (Math.Pow(3, 12) - 1));
    }

    [Fact]
    public void A_far_deadline_is_carried_on_from_a_cut_and_has_a_curve()
    {
        bool[] goal = Queue.Where(jobs => jobs == 12);
        Estimate estimate = Ladder.Estimate(Goal.Of(Queue, jobs => jobs == 12).Within(2e5), Sharp);

        AssertAgreesLn(estimate, Reaching.chanceWithinLn(Queue.Paths, goal, 2e5)[0]);
        Assert.InRange(estimate.Plan["simulated_to"], 1, 5e4);
        Assert.All(estimate.Curve.Where(point => point.Time > 200), point => Assert.Equal(
            Reaching.chanceWithinLn(Queue.Paths, goal, point.Time)[0] / Math.Log(10), point.Log10, 0.1));
    }

    [Property(MaxTest = 12, Replay = "15,1")]
    public void Random_chains_goals_and_deadlines_agree(int seed, byte question, byte length)
    {
        // A chain with random jumps, which rises slowly. Every state leads to the next, and so to the goal.
        var random = new RandomStream(seed, question);
        int count = random.Next(4, 8), top = random.Next(2, count);
        var chain = new RateTable([.. Enumerable.Range(0, count).Select(from => Enumerable.Range(0, count)
            .Select(to => to == from || (to != from + 1 && (to > from + 2 || random.Next(2) == 0))
                ? 0
                : (0.2 + random.NextDouble()) * (to > from ? 0.3 : 1.5) / (to - from == 2 ? 10 : 1))
            .Select((rate, to) => to == 0 && from == count - 1 ? 1 : rate).ToArray())]);
        double time = 0.1 * Math.Pow(2, length % 8);
        (Goal goal, bool[] isGoal) = (Goal.Of(chain, state => state >= top), chain.Where(state => state >= top));
        bool[] allowed = chain.Where(state => state != count - 1);
        (Model model, double[] exact) = ((question + (seed & 0xff)) % 6) switch
        {
            0 => (goal.Within(time), Reaching.chanceWithinLn(chain.Paths, isGoal, time)),
            1 => (goal.MeanTime(), Reaching.meanTimeLn(chain.Paths, isGoal)),
            2 => (goal.MeanReward(), Reaching.rewardUntilLn(chain.Paths, isGoal, chain.Rewards)),
            3 => (Horizon.RewardUpTo(Model.From(chain), time), Reaching.rewardUpToLn(chain.Paths, chain.Rewards, time)),
            4 => (Horizon.RewardAt(Model.From(chain), time), Reaching.rewardAtLn(chain.Paths, chain.Rewards, time)),
            _ => (Goal.Of(chain, state => state == top, state => state == count - 1).Within(time),
                Reaching.chanceBetweenLn(chain.Paths, allowed, chain.Where(state => state == top), 0, time)),
        };
        AssertAgreesLn(Ladder.Estimate(model, Sharp), exact[0]);
    }

    [Fact]
    public void A_goal_out_of_reach_is_unseen_and_a_mean_that_may_be_infinite_is_not_ok()
    {
        RunSettings brief = Untimed with { MaxEvents = 4_000_000 };
        RateTable ruin = RateTable.BirthDeath(3, jobs => jobs == 0 ? 0 : 1, _ => 1, start: 1);

        Assert.Equal(RunStatus.Unseen, Ladder.Estimate(Goal.Of(Queue, jobs => jobs > 12).Within(5), brief).Status);
        Assert.NotEqual(RunStatus.Ok, Ladder.Estimate(Goal.Of(ruin, jobs => jobs == 3).MeanTime(), brief).Status);
        Assert.Throws<ArgumentOutOfRangeException>(() => Goal.Of(Queue, jobs => jobs == 3).Within(-1));
    }

    [Fact]
    public void A_model_that_ages_is_not_carried_on_to_a_far_deadline() => Assert.NotEqual(
        RunStatus.Ok,
        Ladder.Estimate(
            Goal.Of(new Ageing(), state => state.Jobs >= 12).Within(1e9), Untimed with { MaxEvents = 10_000_000 })
                .Status);

    // On the jobs alone the work is over 1e6, and on a well learned level about 2e4.
    [Fact]
    public void A_level_is_learned_that_makes_the_climb_hurry()
    {
        RateTable queue = RateTable.BirthDeath(50, _ => 1, _ => 2);
        Estimate run = Ladder.Estimate(Goal.Of(queue, jobs => jobs == 50).Within(15), Sharp);
        AssertAgreesLn(run, Reaching.chanceWithinLn(queue.Paths, queue.Where(jobs => jobs == 50), 15)[0]);
        Assert.InRange(Math.Pow(run.RelativeError!.Value, 2) * (run.Events - run.PilotEvents), 0, 2e5);
    }

    // A true rate of 95% fails with chance 0.01 in each.
    [LongTheory]
    [InlineData("short")]
    [InlineData("long")]
    [InlineData("no repair")]
    public void The_interval_covers_the_truth(string regime)
    {
        const int Seeds = 300;
        (RateTable chain, int top, double deadline) = regime switch
        {
            "short" => (Queue, 12, 2.0),
            "long" => (Queue, 12, 1e5),
            _ => (NoRepair, 4, 10),
        };
        double exact = Math.Exp(Reaching.chanceWithinLn(chain.Paths, chain.Where(state => state == top), deadline)[0]);
        Model model = Goal.Of(chain, state => state == top).Within(deadline);
        Estimate[] runs =
            [.. Enumerable.Range(1, Seeds).Select(seed => Ladder.Estimate(model, Untimed with { Seed = seed }))];

        int covered = runs.Count(run => Covers(run, exact));
        output.WriteLine(
            $"{exact:G4}: {covered} of {Seeds} ok and covered; mean {runs.Average(run => run.Value) / exact:F4}");
        Assert.InRange(covered, 0.92 * Seeds, Seeds);
    }

    // Its service wears out, but only long after any time that could be simulated.
    private sealed class Ageing : ISimulator<(int Jobs, double Age)>
    {
        public (int Jobs, double Age) Start => (0, 0);

        public double Level((int Jobs, double Age) state) => state.Jobs;

        public Transition<(int Jobs, double Age)> Step((int Jobs, double Age) state, RandomStream random)
        {
            double total = state.Jobs == 0 ? 1 : state.Age < 1e8 ? 9 : 2, time = random.NextExponential(total);
            return new((state.Jobs + (random.NextDouble() * total < 1 ? 1 : -1), state.Age + time), time, 0);
        }
    }
}
