using Fvrl.Analytic;
using Fvrl.Learning;
using Fvrl.Learning.SinglePath;
using Fvrl.Models;
using Fvrl.Running;
using MathNet.Numerics.Statistics;
using Xunit.Abstractions;
using static Fvrl.Tests.SinglePath.Ascent;

namespace Fvrl.Tests.SinglePath;

public sealed class SinglePathTests(ITestOutputHelper output)
{
    private static readonly CallClass[] Calls =
        [new(1.8, 0.6, 1, 10, 1), new(1.6, 0.5, 1, 10, 2), new(1.4, 0.4, 1, 10, 4)];
    private static readonly SigmoidPolicy Policy = new(3);

    public static TheoryData<SinglePathMethod> Methods => [.. Enum.GetValues<SinglePathMethod>()];

    [Theory]
    [MemberData(nameof(Methods))]
    public void Each_learner_passes_a_revenue_of_eight_point_six(SinglePathMethod method) =>
        Assert.InRange(Revenue(Learn(new() { Method = method, Transitions = 2_000_000 }).Theta), 8.6, 8.7);

    [LongTheory]
    [MemberData(nameof(Methods))]
    public void Each_learner_stops_above_eight_point_six_in_nine_of_ten_seeds(SinglePathMethod method)
    {
        LearningResult[] runs =
        [
            .. Enumerable.Range(1, 10).Select(seed => Learn(new() { Method = method }, Settings with { Seed = seed }))
        ];
        double[] revenues = [.. runs.Select(run => Revenue(run.Theta))];
        double[] reached = [.. runs.Select(run => (double)run.Path.First(step => Revenue(step.Theta) >= 8.6).Events)];
        output.WriteLine($"{method}: revenue {revenues.Min():F4} to {revenues.Max():F4}; first at 8.60 after "
            + $"{reached.Median():G2} (at most {reached.Max():G2}); stopped after "
            + $"{runs.Select(run => (double)run.Path[^1].Events).Median():G2}; "
            + $"{runs.Count(run => run.Warnings.Count > 0)} moved by a comparison");
        Assert.All(runs, run => Assert.Equal(RunStatus.Ok, run.Status));
        Assert.InRange(revenues.Count(revenue => revenue >= 8.6), 9, 10);
    }

    // Each derivative is a false alarm once in 10,000. The link is small, so that it is often empty. With forgetting so
    // near 1, the bias is a fraction of one standard error.
    [Theory]
    [InlineData(SinglePathMethod.Regenerative, false)]
    [InlineData(SinglePathMethod.Regenerative, true)]
    [InlineData(SinglePathMethod.EveryStep, false)]
    [InlineData(SinglePathMethod.Forgetting, true)]
    public void With_theta_held_the_mean_direction_is_the_gradient(SinglePathMethod method, bool resetsWhenEmpty)
    {
        CallClass[] calls = [new(2, 1, 1, 3, 1), new(1, 0.7, 2, 2, 5)];
        var options = new SinglePathOptions
        {
            Method = method,
            Forgetting = 0.99995,
            StepSize = 0,
            BlockLength = 50_000,
            Transitions = 4_000_000,
        };
        Predicate<CallState>? isReset = resetsWhenEmpty ? state => state is { Occupied: 0, Asking: < 0 } : null;
        LearningResult held = Alone(Process(4, calls), [2, 1], options, Settings, isReset);
        AssertMeanGradient(CallAdmission.gradient(4, calls, 1.5, [2, 1]), held);
        Assert.Equal([2, 1], held.Theta);
    }

    [LongTheory]
    [InlineData(SinglePathMethod.Regenerative)]
    [InlineData(SinglePathMethod.EveryStep)]
    public void On_the_papers_link_the_mean_direction_is_the_gradient(SinglePathMethod method) => AssertMeanGradient(
        CallAdmission.gradient(10, Calls, 1.5, [8, 8, 8]),
        Learn(new() { Method = method, StepSize = 0, BlockLength = 500_000, Transitions = 20_000_000 }));

    [Fact]
    public void A_policy_of_ones_own_gives_the_same_likelihood_ratios()
    {
        var options = new SinglePathOptions { Transitions = 50_000 };
        LearningResult own = Alone(new DecisionProcess<CallState>(Link(10, Calls), new Plain()), [8, 8, 8], options);
        Assert.Equal(Learn(options).Theta, own.Theta, (a, b) => Math.Abs(a - b) < 1e-6);
    }

    [Fact]
    public void The_rewards_scale_does_not_matter()
    {
        var options = new SinglePathOptions { Transitions = 200_000 };
        IReadOnlyList<double> usual = Learn(options).Theta;
        foreach (double factor in new[] { 1e-200, 1e200 })
        {
            CallClass[] scaled =
            [
                .. Calls.Select(call => new CallClass(call.ArrivalRate, call.ServiceRate, 1, 10, factor * call.Reward))
            ];
            Assert.Equal(usual, Alone(Process(10, scaled), [8, 8, 8], options).Theta, (a, b) => Math.Abs(a - b) < 1e-6);
        }
    }

    [Fact]
    public void A_cancelled_run_keeps_its_path_and_resumes_to_the_same_numbers()
    {
        var options = new SinglePathOptions { Method = SinglePathMethod.EveryStep, Transitions = 400_000 };
        using var stop = new CancellationTokenSource();
        string? saved = null;
        Checkpoint Store() => new(() => saved, state => saved = state);
        LearningResult cut = SinglePathLearner.Learn(
            Link(10, Calls),
            Policy,
            [8, 8, 8],
            options with { Steps = new StopAfter(4, stop) },
            Settings with { Cancellation = stop.Token, Checkpoint = Store() });
        Assert.Equal((RunStatus.Interrupted, 5), (cut.Status, cut.Path.Count));

        using var never = new CancellationTokenSource();
        var watcher = new StopAfter(-1, never);
        LearningResult resumed = Learn(options with { Steps = watcher }, Settings with { Checkpoint = Store() }),
            whole = Learn(options);
        Assert.Equal(whole.Theta, resumed.Theta);
        Assert.Equal(whole.Path.Count - 5, watcher.Seen);
    }

    [Fact]
    public void A_flat_start_is_not_called_an_optimum() =>
        Assert.Equal(RunStatus.Unseen, Alone(Process(10, Calls), [1e9, 1e9, 1e9], new()).Status);

    // The gradient alone stalls far below the best. The bound is twice what the comparisons resolve, and
    // over four of their standard errors: a false alarm in under 1 of 10,000 cases.
    [Theory]
    [InlineData(30, 10)]
    [InlineData(500, -40)]
    public void A_plateau_is_left_for_the_peak(double first, double second)
    {
        CallClass[] calls = [new(20, 1, 1, 20, 1), new(10, 1, 1, 20, 10)];
        LearningResult result = Alone(Process(20, calls), [first, second], new());
        Assert.Equal(RunStatus.Ok, result.Status);
        Assert.InRange(
            CallAdmission.revenue(20, calls, 1.5, [.. result.Theta]) / CallAdmission.revenue(20, calls, 1.5, [14, 25]),
            0.98,
            1.01);
    }

    [Fact]
    public void Steps_that_throw_theta_away_are_reported()
    {
        LearningResult result = Learn(new() { StepSize = 1e4 });
        Assert.Equal(RunStatus.Unreliable, result.Status);
        Assert.Contains("diverged", result.Warnings[0], StringComparison.Ordinal);
    }

    [Fact]
    public void Resets_that_never_come_are_reported() => Assert.Equal(
        RunStatus.Unreliable,
        Alone(
            Process(10, Calls),
            [8, 8, 8],
            new() { Method = SinglePathMethod.Regenerative, Transitions = 1000 },
            Settings,
            _ => false).Status);

    private static CallLink Link(int capacity, CallClass[] calls) => new(
        new LossNetwork(
            capacity,
            calls.Select(call =>
                new JobClass(call.ArrivalRate, call.ServiceRate) { Size = call.Size, Threshold = call.MostCalls })),
        [.. calls.Select(call => call.Reward)]);

    private static LearningResult Learn(SinglePathOptions options, RunSettings? settings = null) =>
        Alone(Process(10, Calls), [8, 8, 8], options, settings);

    private static DecisionProcess<CallState> Process(int capacity, CallClass[] calls) =>
        new(Link(capacity, calls), new SigmoidPolicy(calls.Length));

    private static double Revenue(IEnumerable<double> theta) => CallAdmission.revenue(10, Calls, 1.5, [.. theta]);

    private static void AssertMeanGradient(double[] exact, LearningResult held) => Assert.All(exact.Index(), each =>
        Agreement.AssertMeanAgrees(
            held.Path.Select(step => step.Gradient![each.Index]), each.Item, scale: exact.Max(Math.Abs)));

    // The sigmoid through the public contract alone, choosing as the built-in one does.
    private sealed class Plain : IPolicy<CallState>
    {
        public int Parameters => 3;

        public double Probability(CallState state, int action, ReadOnlySpan<double> theta) =>
            Policy.Probability(state, action, theta);

        public void AddGradient(
            CallState state, int action, ReadOnlySpan<double> theta, double factor, Span<double> gradient) =>
            Policy.AddGradient(state, action, theta, factor, gradient);

        public int Choose(CallState state, int actions, ReadOnlySpan<double> theta, double draw) =>
            Policy.Choose(state, actions, theta, draw);
    }

    private sealed class StopAfter(long last, CancellationTokenSource stop) : IProgress<LearningStep>
    {
        public int Seen { get; private set; }

        public void Report(LearningStep value)
        {
            Seen++;
            if (value.Step == last)
            {
                stop.Cancel();
            }
        }
    }
}
