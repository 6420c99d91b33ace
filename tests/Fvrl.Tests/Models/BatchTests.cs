using Fvrl.Estimation;
using Fvrl.Models;
using Fvrl.Random;
using Fvrl.Running;
using Fvrl.Tests.Examples;

namespace Fvrl.Tests.Models;

public sealed class BatchTests
{
    private static readonly RunSettings Brief = Agreement.Untimed with { Replications = 40, MaxEvents = 60_000_000 };

    private delegate void Stepper(StateBatch states, RandomStream random, Span<double> durations, Span<double> rewards);

    // False alarms: 1e-4.
    [Fact]
    public void Replications_that_share_their_calls_are_right_and_fill_them()
    {
        var remote = new Remote(new BatchQueue(0.7, 32));
        Estimate loss = Ladder.Estimate(Model.From(remote), Agreement.Sharp with { Threads = 1 });
        Agreement.AssertAgrees(loss, BatchQueueTests.Loss);
        Assert.InRange(loss.Events / remote.Calls, remote.CallCost, 8000);
    }

    // Neither 21 nor 20 is the end of a group.
    [Fact]
    public void Groups_give_the_same_numbers_on_any_threads_after_a_resumption_and_from_shares()
    {
        Model model = Model.From(new Remote(new BatchQueue(0.7, 12)));
        (double?, double?, long) Run(RunSettings settings) =>
            Ladder.Estimate(model, settings) is var found ? (found.Value, found.StandardError, found.Events) : default;
        string Save(RunSettings settings)
        {
            string saved = "";
            Run(settings with { Checkpoint = new Checkpoint(() => null, state => saved = state) });
            return saved;
        }

        (double? Value, double?, long) whole = Run(Brief with { Threads = 1 });
        Assert.NotNull(whole.Value);
        Assert.Equal(whole, Run(Brief with { Threads = 3 }));
        string begun = Save(Brief with { Replications = 21 });
        Assert.Equal(whole, Run(Brief with { Checkpoint = new Checkpoint(() => begun, _ => { }) }));
        string[] shares = [Save(Brief with { Shard = new Shard(0, 2) }), Save(Brief with { Shard = new Shard(1, 2) })];
        Assert.Equal(whole, Run(Brief with { Checkpoint = Checkpoint.Merge(shares) }));
    }

    [Theory]
    [InlineData(4, new long[] { 0, 4, 8, 12, 16 })]
    [InlineData(16, new long[] { 0, 8, 16, 32, 48 })]
    [InlineData(128, new long[] { 0, 8, 32, 64, 128, 256, 384 })]
    public void Groups_grow_to_their_size_and_each_replication_has_one(int size, long[] starts)
    {
        var groups = new ReplicationGroups(size, () => (_, _) => []);
        Assert.All(starts.Zip(starts.Skip(1)), group => Assert.All(
            Enumerable.Range((int)group.First, (int)(group.Second - group.First)),
            index => Assert.Equal(group, groups.Around(index))));
    }

    [Fact]
    public void A_step_drawn_ahead_is_taken_only_from_the_state_that_it_was_drawn_for()
    {
        var remote = new Remote(new Custom((states, _, _, _) =>
        {
            foreach (ref double steps in states[0])
            {
                steps++;
            }
        }));
        Population population = Model.From(remote).CreatePopulation();
        var random = new RandomStream(1);
        population.Reserve(2);
        population.Start(0);
        population.Start(1);
        population.StepOne(1, random);
        population.DrawAhead([(population, 2)], random);
        population.Copy(population, 1, 0);

        long before = remote.Calls;
        population.StepOne(1, random);
        Assert.Equal(before, remote.Calls);
        population.StepOne(0, random);
        Assert.Equal([2, 2], ((BatchPopulation)population).States(0, 2)[0].ToArray());
    }

    [Fact]
    public void A_broken_contract_is_named()
    {
        static void AssertRefused(string cause, Stepper step) => Assert.Contains(
            cause,
            Assert.Throws<ModelException>(() => Ladder.Estimate(Model.From(new Custom(step)), Brief)).Message,
            StringComparison.Ordinal);

        AssertRefused("from state [0] gave duration -1", (_, _, durations, _) => durations[^1] = -1);
        AssertRefused("reward Infinity", (_, _, _, rewards) => rewards[0] = double.PositiveInfinity);
        AssertRefused("holds a NaN", (states, _, _, _) => states[0][^1] = double.NaN);
        AssertRefused("gave different steps", (states, _, _, _) => states[0][0] = System.Random.Shared.NextDouble());
        AssertRefused("serve them all", (states, random, _, _) => states[0].Fill(random.NextDouble()));
    }

    [Fact]
    public void A_remote_simulator_can_stop_the_run()
    {
        using var stop = new CancellationTokenSource();
        var remote = new Remote(new Custom((_, _, _, _) =>
        {
            stop.Cancel();
            throw new OperationCanceledException();
        }));
        Estimate stopped = Ladder.Estimate(Model.From(remote), Brief with { Cancellation = stop.Token });
        Assert.Equal(RunStatus.Interrupted, stopped.Status);
    }

    private sealed class Custom(Stepper step) : IBatchSimulator
    {
        public IReadOnlyList<double> Start => [0];

        public void Step(StateBatch states, RandomStream random, Span<double> durations, Span<double> rewards) =>
            step(states, random, durations, rewards);
    }

    private sealed class Remote(IBatchSimulator simulator) : IRemoteSimulator
    {
        private long calls;

        public long Calls => calls;

        public int CallCost => 256;

        public IReadOnlyList<double> Start => simulator.Start;

        public void Step(StateBatch states, RandomStream random, Span<double> durations, Span<double> rewards)
        {
            Interlocked.Increment(ref calls);
            simulator.Step(states, new RandomStream(random.NextInt64()), durations, rewards);
        }
    }
}
