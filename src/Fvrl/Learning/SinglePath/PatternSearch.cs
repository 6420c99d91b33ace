using Fvrl.Models;
using Fvrl.Random;
using Fvrl.Running;
using MathNet.Numerics.Statistics;

namespace Fvrl.Learning.SinglePath;

/// <summary>
/// Compares θ with values near and far, by plain runs on common random numbers. A gradient is 0 on a plateau as it is
/// at a peak, and only a look further off tells them apart. Each parameter is moved alone, and all together, by
/// distances that grow from where the move first changes the path.
/// </summary>
/// <param name="process">What is optimised.</param>
/// <param name="theta">The present parameters.</param>
/// <param name="scales">A marked change in each.</param>
/// <param name="pilot">The source of streams, and the meter.</param>
internal sealed class PatternSearch<TState>(
    IRewardProcess<TState> process, double[] theta, double[] scales, Pilot pilot)
{
    private const int Batches = 16;
    private const double ErrorsToWin = 3.5, ErrorsToDismiss = 2.5, WidestPlateau = 1 << 20;

    // How far the rivals lie, in units of a parameter's scale, beyond the edge of any plateau.
    private static readonly double[] Distances = [1, 2, 3, 4.5, 7, 10, 15, 22, 33, 50];
    private readonly long seed = pilot.NewStream().NextInt64();

    /// <summary>
    /// Samples until some θ is surely better by half the tolerance, or none can be better by twice the tolerance.
    /// </summary>
    /// <param name="tolerance">A share of the rewards' magnitude.</param>
    /// <param name="runIn">The transitions in which the process forgets its start.</param>
    /// <returns>The present θ's reward, and the better θ if there is one.</returns>
    public (double Reward, double[]? Better) Search(double tolerance, long runIn)
    {
        Path present = Begin(theta, runIn);
        List<Path> open = [.. Directions()
            .SelectMany(direction => Rivals(direction, present.Rates[0], runIn).Index())
            .OrderBy(rival => rival.Index)
            .Select(rival => Begin(rival.Item, runIn))];
        for (long length = runIn / 4; ; length *= 2)
        {
            open.Append(present).ToList().ForEach(path => path.Run(Batches, length));
            (Path Path, Measured Gain)[] gains =
                [.. open.DistinctBy(path => path.Rates.Sum()).Select(path => (path, Gain(path, present)))];
            var winners = gains.Where(each => each.Gain.Low(ErrorsToWin) > tolerance / 2).ToList();
            open = [.. gains.Where(each => each.Gain.High(ErrorsToDismiss) > 2 * tolerance).Select(each => each.Path)];
            if (winners.Count > 0 || open.Count == 0)
            {
                // The nearest of the best, since the furthest may lie far out on another plateau.
                double enough = 0.9 * winners.Select(each => each.Gain.Value).DefaultIfEmpty().Max();
                return (present.Rates.Average(), winners.Find(each => each.Gain.Value >= enough).Path?.Theta);
            }
        }
    }

    // NaN for a θ that breaks the process. Every comparison with NaN is false, so such a θ is simply eliminated.
    private Measured Gain(Path rival, Path present)
    {
        double unit = (process.Maximises ? 1 : -1) * Math.Max(present.Magnitude, rival.Magnitude);
        (double mean, double deviation) =
            rival.Rates.Zip(present.Rates, (own, other) => (own - other) / unit).MeanStandardDeviation();
        return new Measured(mean, deviation / Math.Sqrt(Batches));
    }

    private IEnumerable<double[]> Directions() =>
        from moved in Enumerable.Range(0, theta.Length == 1 ? 1 : theta.Length + 1)
        from sign in (int[])[1, -1]
        select scales.Select((scale, i) => i == moved || moved == theta.Length ? sign * scale : 0).ToArray();

    private IEnumerable<double[]> Rivals(double[] direction, double presentRate, long runIn)
    {
        double[] At(double distance) => [.. theta.Select((value, i) =>
            Math.Clamp(value + (distance * direction[i]), process.Range(i).Low, process.Range(i).High))];

        (double same, double changed) = (0, double.PositiveInfinity);
        while (changed - same > 1 && same < WidestPlateau)
        {
            double tried = Math.Min((2 * same) + 1, (same + changed) / 2);
            (same, changed) = Begin(At(tried), runIn).Rates[0] == presentRate ? (tried, changed) : (same, tried);
        }

        return same < WidestPlateau ? Distances.Select(distance => At(same + distance)) : [];
    }

    private Path Begin(double[] at, long runIn)
    {
        var path = new Path(process, at, seed, pilot.Meter);
        path.Run(batches: 1, runIn);
        return path;
    }

    // Every path starts each batch on the same stream, so that paths which drew unequally fall into step again.
    private sealed class Path(IRewardProcess<TState> process, double[] theta, long seed, EventMeter meter)
    {
        private TState state = process.Copy(process.Start);
        private long streams;

        public double[] Theta => theta;

        /// <summary>The reward for each unit of time, in each batch of the last run.</summary>
        public double[] Rates { get; private set; } = [];

        /// <summary>The same for the rewards' magnitudes, over the whole of that run.</summary>
        public double Magnitude { get; private set; }

        public void Run(int batches, long length)
        {
            (double[] rewards, double[] times) = (new double[batches], new double[batches]);
            (double[] unread, double magnitude) = (new double[theta.Length], 0);
            for (int batch = 0; batch < batches; batch++)
            {
                var random = new RandomStream(seed, streams++);
                for (long i = 0; i < length; i++)
                {
                    meter.Count(1);
                    Transition<TState> step = process.Step(state, theta, random, unread, unread);
                    (state, magnitude) = (step.Next, magnitude + Math.Abs(step.Reward));
                    (rewards[batch], times[batch]) = (rewards[batch] + step.Reward, times[batch] + step.Duration);
                }
            }

            // The ratio is linearised about its pooled value, so that short batches do not bias it.
            (double time, double rate) = (times.Average(), rewards.Sum() / times.Sum());
            Rates = [.. rewards.Zip(times, (reward, own) => rate + ((reward - (rate * own)) / time))];
            Magnitude = magnitude / times.Sum();
        }
    }
}
