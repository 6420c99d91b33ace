using Fvrl.Evaluation;
using Fvrl.Models;
using Fvrl.Running;
using Xunit.Abstractions;
using static Fvrl.Agreement;
using static Fvrl.Tests.Evaluation.Chains;

namespace Fvrl.Tests.Evaluation;

public sealed class TabularEstimateTests(ITestOutputHelper output)
{
    private static readonly EvaluationOptions Td = new() { Method = EvaluationMethod.TemporalDifference };
    private static readonly EvaluationOptions Reasa = new() { Method = EvaluationMethod.Reasa };

    private static readonly Dictionary<string, RareEventChain> Hard = new()
    {
        ["machine"] = Machine(),
        ["one in a billion"] = Machine(1e-9, -1e10),
        ["far-sighted"] = Machine(1e-12, -1e13, 0.999),
        ["myopic"] = Machine(discount: 0),
        ["not rare at all"] = Machine(0.95, -3),
        ["never fails"] = Machine(0),
        ["cascade"] = Cascade(6, 1e-9),
        ["climb"] = Climb(12),
        ["absorbed"] =
            new([Normal("up", "up", 0), Rare("up", "dead", 0), Normal("dead", "dead", -1e7)], "up", 0.99, 1e-8),
        ["nearly cancels"] = Machine(0.001, -1150),
        ["distant reward"] =
            new(Enumerable.Range(0, 150).Select(s => Normal(s, (s + 149) % 150, s == 1 ? 1 : 0)), "0", 0.5, 0),
        ["test bed"] = new RandomChain().Draw(1),
    };

    public static TheoryData<string> HardNames => [.. Hard.Keys];

    [Theory]
    [MemberData(nameof(HardNames))]
    public void Hard_chains_reach_the_precision_and_agree_with_the_exact_value(string name)
    {
        foreach (EvaluationMethod method in new[] { EvaluationMethod.Reasa, EvaluationMethod.Asa })
        {
            Estimate estimate = PolicyEvaluation.Estimate(Hard[name], new() { Method = method }, Precise).Estimate;
            output.WriteLine($"{name} {method}: {estimate.Events} events, {estimate.RelativeHalfWidth:G2}");
            AssertAgrees(estimate, Value(Hard[name]));
            Assert.InRange(estimate.RelativeHalfWidth!.Value, 0, Precise.Precision);
        }
    }

    // At a true 95%, more than 10 of 50 miss with chance 3e-5.
    [Fact]
    public void Intervals_cover_on_random_chains() => Assert.InRange(Misses(50, [0.3, 0.7, 0.9]), 0, 10);

    [LongFact]
    public void Intervals_cover_on_far_sighted_random_chains() => Assert.InRange(Misses(50, [0.999]), 0, 10);

    // At a true 95%, more than 52 of 600 miss with chance below 1e-4.
    [LongFact]
    public void Intervals_cover_on_many_random_chains() => Assert.InRange(Misses(600, [0, 0.5, 0.8, 0.9, 0.99]), 0, 52);

    // At a true 95%, more than 10 of 50 miss with chance 3e-5.
    [LongTheory]
    [MemberData(nameof(HardNames))]
    public void Intervals_cover_on_hard_chains(string name)
    {
        int misses = Enumerable.Range(1, 50)
            .Count(seed =>
                !PolicyEvaluation.Estimate(Hard[name], null, Settings(seed)).Estimate.Covers(Value(Hard[name])));
        output.WriteLine($"{name}: {misses} of 50 missed");
        Assert.InRange(misses, 0, 10);
    }

    // At a true 95%, more than 77 of 1,000 miss with chance 1e-4. So many runs would show a shortfall of 4%.
    [LongTheory]
    [InlineData("myopic")]
    [InlineData("machine")]
    [InlineData("nearly cancels")]
    public void Intervals_cover_over_a_thousand_seeds(string name)
    {
        int misses = Enumerable.Range(1, 1000)
            .Count(
                seed =>
                    !PolicyEvaluation.Estimate(Hard[name], new() { Steps = 1000 }, Settings(seed)).Estimate.Covers(
                        Value(Hard[name])));
        output.WriteLine($"{name}: {misses} of 1000 missed");
        Assert.InRange(misses, 0, 77);
    }

    [Fact]
    public void Td_is_right_where_it_sees_enough() =>
        AssertAgrees(PolicyEvaluation.Estimate(Machine(), Td, Precise).Estimate, Value(Machine()));

    [Theory]
    [InlineData(1e-9, -1e10)]
    [InlineData(1e-12, -1)]
    public void Td_that_never_saw_the_rare_step_gives_no_value(double rare, double penalty)
    {
        Estimate estimate = PolicyEvaluation.Estimate(Machine(rare, penalty), Td, Settings()).Estimate;
        Assert.Equal(RunStatus.Unseen, estimate.Status);
        Assert.Null(estimate.Value);
    }

    [Fact]
    public void An_unlikely_step_not_marked_rare_is_reported_by_reasa_and_found_by_default()
    {
        RareEventChain chain = new(
            [
                Normal("a", "a", 1, 0.5),
                Normal("a", "a", 2, 0.5 - 1e-11),
                Normal("a", "a", -1e12, 1e-11),
                Rare("a", "a", 5),
            ], "a", 0.7, 0.01);
        Estimate blind = PolicyEvaluation.Estimate(chain, Reasa, Settings()).Estimate;
        Assert.Equal(RunStatus.Unreliable, blind.Status);
        Assert.Contains("asa", blind.Warnings[0], StringComparison.Ordinal);
        AssertAgrees(PolicyEvaluation.Estimate(chain, null, Precise).Estimate, Value(chain));
    }

    [Fact]
    public void A_costly_outcome_of_one_failure_in_ten_thousand_is_found_quickly_by_default()
    {
        RareEventChain chain =
            new([Normal("a", "a", 1), Rare("a", "a", -10, 0.9999), Rare("a", "a", -1e12, 1e-4)], "a", 0.9, 1e-6);
        AssertAgrees(
            PolicyEvaluation.Estimate(chain, null, Precise with { MaxEvents = 5_000_000 }).Estimate, Value(chain));
    }

    [Fact]
    public void A_value_of_zero_ends_on_the_budget_with_an_interval_round_it()
    {
        Estimate estimate =
            PolicyEvaluation.Estimate(Machine(0.001, -999), null, Settings() with { MaxEvents = 300_000 }).Estimate;
        Assert.Equal(RunStatus.Budget, estimate.Status);

        // The rewards are worth 1 / (1 − γ), and the penalties as much.
        AssertAgrees(estimate.Value!.Value, estimate.StandardError!.Value, 0, estimate.Replications, scale: 1 / 0.3);
    }

    [Fact]
    public void A_budget_too_small_for_the_burn_in_widens_the_interval_by_the_bias()
    {
        RareEventChain chain = Machine(discount: 0.9999);
        ValueEstimate result = PolicyEvaluation.Estimate(chain, null, Settings() with { MaxEvents = 200_000 });
        Assert.NotEqual(RunStatus.Ok, result.Estimate.Status);
        Assert.True(result.Estimate.Value / Value(chain) < 0.9);
        Assert.True(result.Estimate.Covers(Value(chain)));
    }

    [Fact]
    public void Threads_do_not_change_the_numbers()
    {
        ValueEstimate On(int threads) =>
            PolicyEvaluation.Estimate(Hard["test bed"], null, Settings() with { Threads = threads });
        Assert.Equal(On(1).Values, On(3).Values);
    }

    [Fact]
    public void Bad_chains_are_refused_by_cause()
    {
        static void Refused(string cause, Func<object> make) =>
            Assert.Contains(cause, Assert.ThrowsAny<ModelException>(make).Message, StringComparison.Ordinal);
        Refused("sum to 0.9", () => new RareEventChain([Normal("a", "a", 1, 0.9)], "a", 0.5, 0.1));
        Refused(
            "rare transitions from \"a\" sum to 2",
            () => new RareEventChain([Normal("a", "a", 1), Rare("a", "a", 1), Rare("a", "a", 2)], "a", 0.5, 0.1));
        Refused("\"b\" is unknown", () => new RareEventChain([Normal("a", "b", 1)], "a", 0.5, 0.1));
        Refused("\"c\" is unknown", () => new RareEventChain([Normal("a", "a", 1)], "c", 0.5, 0.1));
        Refused("discount is 1", () => Machine(discount: 1));
        Refused("discount is -0.1", () => Machine(discount: -0.1));
        Refused("rare probability", () => Machine(rare: 1.5));
        Refused("not a number", () => Machine(penalty: double.NaN));
        Refused("too near 1", () => PolicyEvaluation.Estimate(Machine(discount: 1 - 1e-12)));
    }

    private int Misses(int count, double[] discounts)
    {
        (Estimate Estimate, double Exact)[] runs = [.. Enumerable.Range(0, count).Select(seed =>
        {
            RareEventChain chain =
                Mixed(seed, discounts[seed % discounts.Length], Math.Pow(10, -1 - (seed / discounts.Length % 12)));
            RunSettings settings = Settings(seed) with { MaxEvents = (long)(1e6 + (2e4 / (1 - chain.Discount))) };
            return (PolicyEvaluation.Estimate(chain, Reasa, settings).Estimate, Value(chain));
        })];
        int misses = runs.Count(run => !run.Estimate.Covers(run.Exact));
        output.WriteLine($"{misses} of {count} missed; {string.Join(", ", runs.CountBy(run => run.Estimate.Status))}");
        Assert.InRange(runs.Count(run => run.Estimate.Status == RunStatus.Ok), 0.7 * count, count);
        return misses;
    }
}
