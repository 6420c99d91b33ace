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
    [Fact]
    public void A_particles_draws_are_uniform_and_independent_of_its_past_and_of_other_blocks()
    {
        const int Steps = 40_000, Cells = 32;
        var lanes = new RandomLanes(new RandomStream(1)) { IsStratified = true };
        (int Place, double First, double Second)[][] steps =
            [.. Enumerable.Range(0, Steps + 1).Select(_ => Draws(lanes, 80).OrderBy(draw => draw.Place).ToArray())];
        Func<int, (double, double)>[] pairs =
        [
            step => (steps[step][3].First, steps[step][3].Second),
            step => (steps[step][3].First, steps[step + 1][3].First),
            step => (steps[step][3].First, steps[step][19].First),
            step => (steps[step][3].Second, steps[step][4].Second),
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
