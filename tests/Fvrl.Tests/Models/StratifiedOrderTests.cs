using Fvrl.Random;
using MathNet.Numerics.Distributions;

namespace Fvrl.Tests.Models;

public sealed class StratifiedOrderTests
{
    [Theory]
    [InlineData(1, true)]
    [InlineData(63, true)]
    [InlineData(77, true)]
    [InlineData(512, true)]
    [InlineData(512, false)]
    public void Each_particle_has_one_turn(int count, bool isStratified)
    {
        var lanes = new RandomLanes(new RandomStream(1)) { IsStratified = isStratified };
        Assert.Equal(Enumerable.Range(0, count), Draws(lanes, count).Select(draw => draw.Place).Order());
    }

    [Fact]
    public void The_particles_of_a_block_draw_first_from_one_sixteenth_each()
    {
        var lanes = new RandomLanes(new RandomStream(1)) { IsStratified = true };
        Assert.All(
            Draws(lanes, 512).GroupBy(draw => draw.Place / 16),
            block => Assert.Equal(Enumerable.Range(0, 16), block.Select(draw => (int)(16 * draw.First))));
    }

    // A chi-square test for each pair, with a false-alarm rate of 1e-4.
    [Theory]
    [InlineData(false, true)]
    [InlineData(true, true)]
    [InlineData(true, false)]
    public void A_particles_draws_are_uniform_and_independent_of_its_past_and_of_other_blocks(
        bool areOffered, bool isStratified)
    {
        const int Steps = 40_000, Cells = 32;
        var lanes = new RandomLanes(new RandomStream(1)) { IsStratified = isStratified };
        (int Place, double First, double Second)[][] steps = [.. Enumerable.Range(0, Steps + 1).Select(
            _ => (areOffered ? OfferedDraws(lanes, 80) : Draws(lanes, 80)).OrderBy(draw => draw.Place).ToArray())];
        int[] neighbours = isStratified ? [] : [0, 1, 2, 5, 11];
        Func<int, (double, double)>[] pairs =
        [
            step => (steps[step][3].First, steps[step][3].Second),
            step => (steps[step][3].First, steps[step + 1][3].First),
            step => (steps[step][3].First, steps[step][19].First),
            step => (steps[step][3].Second, steps[step][4].Second),
            .. neighbours.Select(Func<int, (double, double)> (int other) =>
                step => (steps[step][3].First, steps[step][other].First)),
        ];
        Assert.All(pairs, pair =>
        {
            double expected = (double)Steps / (Cells * Cells);
            double[] counts = new double[Cells * Cells];
            foreach ((double first, double second) in Enumerable.Range(0, Steps).Select(pair))
            {
                counts[((int)(first * Cells) * Cells) + (int)(second * Cells)]++;
            }

            double statistic = counts.Sum(count => (count - expected) * (count - expected) / expected);
            Assert.InRange(ChiSquared.CDF(counts.Length - 1, statistic), 0, 1 - 1e-4);
        });
    }

    // The last turn of a whole block has the highest sixteenth. The false-alarm rate is 1e-4.
    [Theory]
    [InlineData(64)]
    [InlineData(65)]
    public void A_step_that_draws_nothing_leaves_no_trace_in_the_next_draw(int count)
    {
        const int Steps = 2000;
        var lanes = new RandomLanes(new RandomStream(1)) { IsStratified = true };
        double NextFreeDraw()
        {
            foreach (int place in lanes.Turns(count))
            {
                if (place == 64)
                {
                    break;
                }
            }

            return lanes.Stream.NextDouble();
        }

        int high = Enumerable.Range(0, Steps).Count(_ => NextFreeDraw() >= 15.0 / 16);
        Assert.InRange(Binomial.CDF(1.0 / 16, Steps, high), 0.5e-4, 1 - 0.5e-4);
    }

    [Theory]
    [InlineData(1, true)]
    [InlineData(15, false)]
    [InlineData(63, true)]
    [InlineData(77, true)]
    [InlineData(509, false)]
    [InlineData(512, true)]
    public void Each_particle_is_offered_one_first_draw_and_those_of_a_block_rise(int count, bool isStratified)
    {
        var lanes = new RandomLanes(new RandomStream(1)) { IsStratified = isStratified };
        List<(int Place, double First, double Second)> draws = OfferedDraws(lanes, count);
        Assert.Equal(Enumerable.Range(0, count), draws.Select(draw => draw.Place).Order());
        Assert.All(
            draws.GroupBy(draw => draw.Place / 16, draw => (int)(16 * draw.First)),
            block => Assert.Equal(block.Order(), block));
    }

    [Fact]
    public void An_offer_serves_one_draw_and_one_that_is_withdrawn_serves_none()
    {
        RandomStream random = new(1), untouched = new(1);
        random.Offer(1UL << 62);
        Assert.Equal(0.25, random.NextDouble());
        Assert.Equal(untouched.NextDouble(), random.NextDouble());
        random.Offer(1UL << 62);
        random.Withdraw();
        Assert.Equal(untouched.NextDouble(), random.NextDouble());
    }

    private static unsafe List<(int Place, double First, double Second)> OfferedDraws(RandomLanes lanes, int count)
    {
        var draws = new List<(int, double, double)>();
        foreach (uint turn in lanes.FirstDraws(count, out ulong* words))
        {
            int place = (int)StratifiedOrder.PlaceOf(turn);
            lanes.Stream.Offer(StratifiedOrder.Within(turn, words[place]));
            draws.Add((place, lanes.Stream.NextDouble(), lanes.Stream.NextDouble()));
        }

        return draws;
    }

    private static List<(int Place, double First, double Second)> Draws(RandomLanes lanes, int count)
    {
        var draws = new List<(int, double, double)>();
        foreach (int place in lanes.Turns(count))
        {
            draws.Add((place, lanes.Stream.NextDouble(), lanes.Stream.NextDouble()));
        }

        return draws;
    }
}
