using Fvrl.Estimation;
using Fvrl.Models;
using Fvrl.Random;
using Fvrl.Running;
using Fvrl.Tests.Examples;
using Xunit.Abstractions;
using static Fvrl.Agreement;

namespace Fvrl.Tests.Levels;

public sealed class RareDrawTests(ITestOutputHelper output)
{
    [Theory]
    [InlineData(0)]
    [InlineData(1)]
    [InlineData(7)]
    public void A_forced_draw_comes_at_its_place(int position)
    {
        Xoshiro forced = new RandomStream(1).Generator.Forcing(position, 12345), start = forced;
        Assert.Equal(12345UL, Enumerable.Range(0, position + 1).Select(_ => forced.Next()).ToArray()[^1]);
        Assert.True(start.HasDrawnMoreThan(position, forced));
        Assert.False(start.HasDrawnMoreThan(position + 1, forced));
    }

    [Fact]
    public void A_tail_that_the_draws_cut_off_is_not_ok_and_the_cure_is_named()
    {
        Estimate estimate = Ladder.Estimate(Model.From(new HeavyTail()), Untimed with { MaxEvents = 30_000_000 });
        Assert.Equal(RunStatus.Unreliable, estimate.Status);
        Assert.Contains("heavy tail", estimate.Warnings[0], StringComparison.Ordinal);
        Assert.Contains(nameof(AgedClock), estimate.Warnings[0], StringComparison.Ordinal);
    }

    [Fact]
    public void Light_tails_and_short_steps_are_not_objected_to()
    {
        Estimate estimate = Ladder.Estimate(Model.From(new Stations(1.5, 1.8, 35)), Untimed with { Replications = 2 });
        Assert.NotNull(estimate.Value);
        Assert.DoesNotContain(nameof(AgedClock), string.Join(' ', estimate.Warnings), StringComparison.Ordinal);
    }

    [Fact]
    public void A_switch_too_rare_to_be_drawn_is_not_ok()
    {
        Estimate estimate = Ladder.Estimate(Model.From(new Outages()), Untimed with { MaxEvents = 30_000_000 });
        Assert.Equal(RunStatus.Unreliable, estimate.Status);
        Assert.Contains("too rare to be drawn", estimate.Warnings[0], StringComparison.Ordinal);
    }

    // A renewal process is older than x for a share ∫ₓ S / mean of the time, which is (1 + x)^(1 − shape) here. One
    // draw would need a chance of 1e-20. False alarms: 1e-4.
    [Fact]
    public void A_clock_with_an_age_reaches_a_heavy_tail_by_likely_steps() =>
        AssertAgrees(Ladder.Estimate(Model.From(new LongServices()), Sharp), 1e-19);

    // Weibull of shape 2, from an age of 1: the time left has mean e √π erfc(1) / 2. False alarms: 1e-4.
    [Fact]
    public void An_aged_clock_rings_by_its_law_however_the_time_is_cut()
    {
        (var clock, var random) = (new AgedClock(time => -time * time), new RandomStream(1));
        double Left()
        {
            for (double age = 1; ; age += 0.25)
            {
                if (clock.RingsWithin(age, 0.25, random) is { } time)
                {
                    return age + time - 1;
                }
            }
        }

        AssertMeanAgrees(
            Enumerable.Range(0, 20_000).Select(_ => Left()),
            Math.E * Math.Sqrt(Math.PI) * MathNet.Numerics.SpecialFunctions.Erfc(1) / 2);
        var timer = new AgedClock(time => time < 2 ? 0 : double.NegativeInfinity);
        Assert.Equal(0.5, timer.RingsWithin(1.5, 1, random)!.Value, 1e-8);
        Assert.Null(timer.RingsWithin(0.5, 1, random));
    }

    // Over 24 sound runs, one is ok and 4.5 standard errors off about once in 400.
    [LongTheory]
    [InlineData(false)]
    [InlineData(true)]
    public void Steps_too_rare_to_be_drawn_are_never_ok_and_wrong(bool isHeavy)
    {
        (Model model, double truth) =
            isHeavy
                ? (Model.From(new HeavyTail()), HeavyTail.Truth)
                : (Model.From(new LongJumps()), new LongJumps().Truth);
        Estimate[] runs = [.. Enumerable.Range(1, 24)
            .Select(seed => Ladder.Estimate(model, Untimed with { Seed = seed, MaxEvents = 300_000_000 }))];
        output.WriteLine(string.Join(", ", runs.CountBy(run => run.Status)));
        Assert.DoesNotContain(runs, run => run.Status == RunStatus.Ok && Math.Abs(Score(run, Math.Log(truth))) > 4.5);
    }

    // A queue whose server stops once in 1e11 steps, for long enough to fill it.
    private sealed class Outages : ISimulator<(int Jobs, bool IsDown)>
    {
        public (int Jobs, bool IsDown) Start => default;

        public double Level((int Jobs, bool IsDown) state) => state.Jobs;

        public Transition<(int Jobs, bool IsDown)> Step((int Jobs, bool IsDown) state, RandomStream random)
        {
            bool isDown = random.NextDouble() < (state.IsDown ? 0.999 : 1e-11);
            int change = random.Next(5) == 0 ? 1 : isDown ? 0 : -1;
            return new((Math.Clamp(state.Jobs + change, 0, 20), isDown), 1, state.Jobs == 20 ? 1 : 0);
        }
    }
}
