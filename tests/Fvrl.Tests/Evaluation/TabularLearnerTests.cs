using FsCheck.Xunit;
using Fvrl.Evaluation;
using Fvrl.Models;
using Xunit.Abstractions;
using static Fvrl.Tests.Evaluation.Chains;

namespace Fvrl.Tests.Evaluation;

public sealed class TabularLearnerTests(ITestOutputHelper output)
{
    // The long test below holds 500 other chains to the same bounds, so a chain fails by chance once in 500 at
    // most. The bound on the values is below what an error of 10% would leave.
    private const double MostValueError = 0.04, MostRateError = 0.1;

    [Property(Replay = "3,5", MaxTest = 4)]
    public void Reasa_approaches_the_exact_values_and_rates(int seed, bool hasTrace)
    {
        (double values, double rates) = Errors(seed, hasTrace);
        Assert.InRange(values, 0, MostValueError);
        Assert.InRange(rates, 0, MostRateError);
    }

    // With 70 runs each, the ratio is known to about 12%, and it is over five times below the bound.
    [Fact]
    public void Reasa_has_a_fifth_of_the_error_of_td_on_the_test_bed()
    {
        double Error(EvaluationMethod method) => Math.Sqrt(Enumerable.Range(1, 70).Average(run =>
        {
            RareEventChain chain = new RandomChain().Draw(run);
            var options = new EvaluationOptions { Method = method, TraceDecay = 0.7, Steps = 20_000 };
            return Math.Pow(PolicyEvaluation.Learn(chain, options, run).Value - Value(chain), 2);
        }));
        (double reasa, double asa, double td) =
            (Error(EvaluationMethod.Reasa), Error(EvaluationMethod.Asa), Error(EvaluationMethod.TemporalDifference));
        output.WriteLine($"REASA {reasa:G3}, ASA {asa:G3}, TD {td:G3}");
        Assert.InRange(reasa, 0, td / 5);
        Assert.InRange(asa, 0, td / 5);
    }

    [Fact]
    public void A_rate_outside_the_clamp_stops_at_it()
    {
        var options = new EvaluationOptions { Clamp = 0.05 };
        Assert.Equal(0.05, PolicyEvaluation.Learn(Machine(penalty: -1), options).Rates[0]);
        Assert.Equal(0.95, PolicyEvaluation.Learn(Machine(penalty: -1e6, discount: 0), options).Rates[0]);
    }

    // With one state, γ = 0 and reward 1, each step closes a share α of the gap.
    [Fact]
    public void The_step_size_halves_after_twice_as_long_each_time()
    {
        RareEventChain chain = new([Normal("a", "a", 1)], "a", 0, 0);
        LearnedValues learned = PolicyEvaluation.Learn(chain, new() { Steps = 4, StepSize = 0.5, HalvingSteps = 1 });
        Assert.Equal([1L, 2, 3, 4], learned.Curve.Select(point => point.Steps));
        Assert.Equal([0.5, 0.375, 0.28125, 0.24609375], learned.Curve.Select(point => 1 - point.Value));
    }

    [Theory]
    [InlineData(EvaluationMethod.Reasa)]
    [InlineData(EvaluationMethod.TemporalDifference)]
    [InlineData(EvaluationMethod.Asa)]
    public void Steps_allocate_nothing(EvaluationMethod method)
    {
        RareEventChain chain = new RandomChain().Draw(1);
        long before = GC.GetAllocatedBytesForCurrentThread();
        PolicyEvaluation.Learn(chain, new() { Method = method, TraceDecay = 0.7, Steps = 200_000, CurvePoints = 1 });
        Assert.InRange(GC.GetAllocatedBytesForCurrentThread() - before, 0, 50_000);
    }

    [Fact]
    public void A_learner_that_diverges_says_so() => Assert.Contains(
        "diverged",
        Assert.Throws<ModelException>(() => PolicyEvaluation.Learn(Machine(), new() { StepSize = 30 })).Message,
        StringComparison.Ordinal);

    [Fact]
    public void Learning_can_be_cancelled() => Assert.Throws<OperationCanceledException>(
        () => PolicyEvaluation.Learn(Machine(), new() { Steps = long.MaxValue }, 1, new CancellationToken(true)));

    // The largest error of a value, over the largest value or reward; and of a rate, where the value is not so small
    // against those that T and U are both lost in the noise.
    internal static (double Values, double Rates) Errors(int seed, bool hasTrace)
    {
        RareEventChain chain = Mixed(seed, 0.6, 1e-6, isConnected: true);
        var options = new EvaluationOptions { Steps = 12_800_000, TraceDecay = hasTrace ? 0.5 : 0, Clamp = 0.05 };
        LearnedValues learned = PolicyEvaluation.Learn(chain, options, seed);
        (double[] values, double[] rates) = (Values(chain), Rates(chain));
        double scale = Math.Max(
            values.Max(Math.Abs), chain.Transitions.Max(each => Math.Abs(each.Reward) * (each.IsRare ? 1e-6 : 1)));
        IEnumerable<int> states = Enumerable.Range(0, chain.StateCount);
        return (
            states.Max(state => Math.Abs(learned.Parameters[state] - values[state])) / scale,
            states.Where(state => rates[state] is > 0.05 and < 0.95 && Math.Abs(values[state]) > scale / 5)
                .Select(state => Math.Abs(learned.Rates[state] - rates[state])).DefaultIfEmpty().Max());
    }

    [LongFact]
    public void Errors_stay_within_the_bounds_on_many_chains()
    {
        (double Values, double Rates)[] errors =
            [.. Enumerable.Range(1000, 500).Select(seed => Errors(seed, seed % 2 == 0))];
        output.WriteLine($"values {errors.Max(error => error.Values):G3}, rates {errors.Max(error => error.Rates):G3}");
        Assert.InRange(errors.Max(error => error.Values), 0, MostValueError);
        Assert.InRange(errors.Max(error => error.Rates), 0, MostRateError);
    }
}
