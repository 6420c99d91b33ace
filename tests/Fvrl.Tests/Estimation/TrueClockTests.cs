using Fvrl.Estimation;
using Fvrl.Models;
using Fvrl.Random;

namespace Fvrl.Tests.Estimation;

/// <summary>The particle system's law at a time, against closed forms. Each mean has false alarms at 1e-4.</summary>
public class TrueClockTests
{
    [Theory]
    [InlineData(1, 2.999, 3)]
    [InlineData(0.1, 0.299, 0.3)]
    public void Fixed_durations_end_when_they_say_and_all_may_die_at_once(double duration, double before, double at)
    {
        FlemingViotSystem system = Start(new Stages(3, (state, _) => new(state - 1, duration, 0)), 100, seed: 1);
        system.AdvanceTo(before);
        Assert.Equal((1, 1), (system.Survival, system.LevelLaw()[1]));

        system.AdvanceTo(at);
        system.AdvanceTo(2 * at);
        Assert.Equal((0, 0, 100), (system.Survival, system.ShareNeverKilled, system.Killings));
        Assert.Empty(system.LevelLaw());
        Assert.Empty(system.States<int>());
    }

    [Theory]
    [InlineData(0.5, 4, 3)]
    [InlineData(0.25, 1000, 20)]
    public void Killings_at_one_instant_leave_no_bias(double stays, int particles, int steps) => AssertSurvival(
        new Stages(1, (_, random) => new(random.NextDouble() < stays ? 1 : 0, 1, 0)),
        particles,
        steps,
        Math.Pow(stays, steps));

    // The sum of three uniform times is above t with chance (3 − t)³ / 6, from t = 2.
    [Fact]
    public void A_copy_takes_over_the_age_of_a_drawn_duration() =>
        AssertSurvival(new Stages(3, (state, random) => new(state - 1, random.NextDouble(), 0)), 200, 2.5, 1.0 / 48);

    [Fact]
    public void Steps_that_take_no_time_are_made_at_once() => AssertSurvival(
        new Stages(2, (state, random) => state == 2 ? new(1, 1, 0) : new(2 * random.Next(2), 0, 0)), 200, 3, 0.125);

    [Fact]
    public void Mean_durations_are_exponential_if_the_simulator_says_so() => AssertSurvival(
        new Stages(3, (state, _) => new(state - 1, 1, 0), DurationsAreMeans: true), 200, 8, 41 * Math.Exp(-8));

    [Fact]
    public void A_clock_that_stands_still_is_refused() => Assert.Contains(
        "No time passed",
        Assert.Throws<ModelException>(() => Start(new Stages(1, (_, _) => new(1, 0, 0)), 2, 1).AdvanceTo(1)).Message);

    private static FlemingViotSystem Start(Stages simulator, int particles, int seed) =>
        new(Model.From(simulator), AbsorptionSet.Below(1), particles, new RandomStream(seed));

    private static void AssertSurvival(Stages simulator, int particles, double time, double exact)
    {
        Model model = Model.From(simulator);
        double Survival(int seed)
        {
            var system = new FlemingViotSystem(model, AbsorptionSet.Below(1), particles, new RandomStream(seed));
            system.AdvanceTo(time);
            return system.Survival;
        }

        Agreement.AssertMeanAgrees(Enumerable.Range(1, Math.Max(500, 100_000 / particles)).Select(Survival), exact);
    }

    private sealed record Stages(
        int Start, Func<int, RandomStream, Transition<int>> Rule, bool DurationsAreMeans = false) : ISimulator<int>
    {
        public double Level(int state) => state;

        public Transition<int> Step(int state, RandomStream random) => Rule(state, random);
    }
}
