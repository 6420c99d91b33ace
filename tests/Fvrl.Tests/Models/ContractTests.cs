using Fvrl.Estimation;
using Fvrl.Evaluation;
using Fvrl.Learning;
using Fvrl.Models;
using Fvrl.Random;
using Fvrl.Running;

namespace Fvrl.Tests.Models;

/// <summary>Every call that takes a simulator tests its contract first.</summary>
public class ContractTests
{
    private static readonly RunSettings Brief = new() { MaxTime = null, Threads = 1, MaxEvents = 200_000 };

    private static readonly Dictionary<string, Func<Line, IReadOnlyList<string>>> Learners = new()
    {
        ["thresholds"] = line => Learner.Learn(line, [3], null, Brief).Warnings,
        ["smooth policy"] = line => Learner.Learn(line, line, [0.5], null, Brief).Warnings,
        ["gradient"] = line => Gradient.Estimate(line, line, [0.5], Brief).Warnings,
        ["paper"] = line => PaperLearner.Learn(line, new ThresholdPolicy<State>(line), [3.1], null, Brief).Warnings,
        ["single path"] = line => SinglePathLearner.Learn(
            line, line, [0.5], new() { Method = SinglePathMethod.EveryStep }, Brief).Warnings,
    };

    private static readonly Dictionary<string, Func<Line, object>> Calls = new(
        Learners.Select(each => KeyValuePair.Create<string, Func<Line, object>>(each.Key, each.Value)))
    {
        ["ladder"] = line => Ladder.Estimate(Model.From(line), Brief),
        ["plain"] = line => MonteCarlo.Estimate(Model.From(line), null, Brief),
        ["fv"] = line => FlemingViot.Estimate(Model.From(line), null, Brief),
        ["particles"] = line => new FlemingViotSystem(Model.From(line), AbsorptionSet.Below(0), 9, new RandomStream(1)),
        ["driven"] = line => Ladder.Estimate(line.Drive(line, [0.5]), Brief),
    };

    public enum Habit
    {
        None,
        SharesItsList,
        ReturnsItself,
        LosesAField,
        HasItsOwnGenerator,
        KeepsStateInItself,
        NumbersItsJobs,
        SharesACache,
        CopiesInAnotherOrder,
    }

    public static TheoryData<string> EveryCall => [.. Calls.Keys];

    public static TheoryData<string> EveryLearner => [.. Learners.Keys];

    [Theory]
    [MemberData(nameof(EveryCall))]
    public void A_broken_contract_is_named(string call)
    {
        string Refusal(Habit habit) => Assert.Throws<ModelException>(() => Calls[call](new Line(habit))).Message;
        Assert.Contains("Copy must make a deep copy", Refusal(Habit.SharesItsList));
        Assert.Contains("Copy must make a deep copy", Refusal(Habit.ReturnsItself));
        Assert.Contains("Copy does not keep 'Wear'", Refusal(Habit.LosesAField));
        Assert.Contains("chance from the stream", Refusal(Habit.HasItsOwnGenerator));
        Assert.Contains("must live in the state", Refusal(Habit.KeepsStateInItself));
    }

    [Theory]
    [InlineData(Habit.SharesItsList, "'Jobs.Count'")]
    [InlineData(Habit.HasItsOwnGenerator, "stream")]
    public void It_shows_in_the_state_where_no_level_or_reward_does(Habit habit, string cause) => Assert.Contains(
        cause, Assert.Throws<ModelException>(() => Calls["plain"](new Line(habit) { IsSilent = true })).Message);

    [Theory]
    [InlineData(Habit.None)]
    [InlineData(Habit.NumbersItsJobs)]
    [InlineData(Habit.SharesACache)]
    [InlineData(Habit.CopiesInAnotherOrder)]
    public void A_sound_simulator_passes(Habit habit) =>
        Assert.Equal(9, Assert.IsType<FlemingViotSystem>(Calls["particles"](new Line(habit))).Count);

    [Theory]
    [MemberData(nameof(EveryLearner))]
    public void A_missing_comparer_is_the_first_warning(string learner)
    {
        Assert.Contains("Comparer", Learners[learner](new Line(Habit.None))[0]);
        var byValue = EqualityComparer<State>.Create(
            (a, b) => a!.Jobs.Count == b!.Jobs.Count && a.Wear == b.Wear, state => state.Jobs.Count);
        Assert.DoesNotContain(
            Learners[learner](new Line(Habit.None) { Comparer = byValue }),
            warning => warning.Contains("Equal states"));
    }

    [Fact]
    public void A_simulator_of_rare_steps_is_held_to_its_own_contract()
    {
        static string Refusal(Func<object> call) => Assert.Throws<ModelException>(call).Message;
        Assert.Contains("leave its state as it was", Refusal(() => PolicyEvaluation.Learn(new Spoiling())));
        Assert.Contains("from the stream", Refusal(() => PolicyEvaluation.Estimate(new Unseeded(), null, Brief)));
    }

    private sealed record State(List<long> Jobs, Dictionary<int, double> Cache)
    {
        public int Wear { get; set; }
    }

    /// <summary>A queue whose server wears, with one habit, good or bad. It is also a random policy.</summary>
    private sealed class Line(Habit habit) : ISimulator<State>, IAdmissionSimulator<State>, IPolicy<State>
    {
        private readonly System.Random own = new(1);
        private long serial;

        public bool IsSilent { get; init; }

        public IEqualityComparer<State> Comparer { get; init; } = EqualityComparer<State>.Default;

        public State Start => new([], []);

        public int Parameters => 1;

        public int Jobs(State state, int jobClass) => state.Jobs.Count;

        public double Level(State state) => IsSilent ? 0 : state.Jobs.Count;

        public State Copy(State state) => habit switch
        {
            Habit.SharesItsList => state with { },
            Habit.ReturnsItself => state,
            Habit.LosesAField => new([.. state.Jobs], []),
            Habit.CopiesInAnotherOrder => state with { Jobs = [.. state.Jobs.OrderDescending()] },
            _ => state with { Jobs = [.. state.Jobs] },
        };

        public Transition<State> Step(State state, RandomStream random) => Step(state, 1, random);

        public Transition<State> Step(State state, int action, RandomStream random)
        {
            long id = habit is Habit.NumbersItsJobs or Habit.KeepsStateInItself ? ++serial : random.Next(5);
            bool arrives = (habit == Habit.HasItsOwnGenerator ? own : random).NextDouble() < 0.45
                || (habit == Habit.KeepsStateInItself && id % 7 == 0);
            if (arrives && action == 1)
            {
                state.Jobs.Add(id);
            }
            else if (!arrives && state.Jobs.Count > 0)
            {
                int served = habit == Habit.CopiesInAnotherOrder ? random.Next(state.Jobs.Count) : 0;
                state.Jobs.RemoveAt(served);
            }

            state.Wear = random.Next(4) == 0 ? 0 : Math.Min(3, state.Wear + 1);
            if (habit == Habit.SharesACache)
            {
                state.Cache.TryAdd(state.Jobs.Count, Math.Sqrt(state.Jobs.Count));
            }

            return new(state, 1, IsSilent ? 0 : state.Jobs.Count + state.Wear + (3 * (1 - action)));
        }

        public (double Low, double High) Range(int parameter) => (0.1, 0.9);

        public double Probability(State state, int action, ReadOnlySpan<double> theta) =>
            action == 1 ? theta[0] : 1 - theta[0];

        public void AddGradient(
            State state, int action, ReadOnlySpan<double> theta, double factor, Span<double> gradient) =>
            gradient[0] += action == 1 ? factor : -factor;
    }

    private sealed class Spoiling : IFeatureSimulator<int[]>
    {
        public int[] Start => [0];

        public double Discount => 0.5;

        public int FeatureCount => 1;

        public double RareProbability(int[] state) => 0.01;

        public void Describe(int[] state, Span<double> features) => features[0] = 1;

        public (int[] Next, double Reward) Step(int[] state, bool isRare, RandomStream random)
        {
            state[0] = random.Next(2);
            return (state, isRare ? 1 : 0);
        }
    }

    private sealed class Unseeded : ITabularSimulator
    {
        private readonly System.Random own = new(1);

        public int Start => 0;

        public double Discount => 0.5;

        public int StateCount => 2;

        public double RareProbability(int state) => 0.01;

        public (int Next, double Reward) Step(int state, bool isRare, RandomStream random) =>
            (state, isRare ? own.NextDouble() : 0);
    }
}
