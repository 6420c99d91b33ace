using Fvrl.Models;
using Fvrl.Random;

namespace Fvrl.Tests.Levels;

/// <summary>Queues in series, with arrivals at rate 1. The last holds so many jobs for load^jobs of the time.</summary>
internal sealed class QueuesInSeries(double[] services, int jobs) : ISimulator<int[]>
{
    public int[] Start => new int[services.Length];

    public double Truth => Math.Pow(services[^1], -jobs);

    public int[] Copy(int[] state) => [.. state];

    public Transition<int[]> Step(int[] state, RandomStream random)
    {
        double total = 1;
        for (int i = 0; i < state.Length; i++)
        {
            total += state[i] > 0 ? services[i] : 0;
        }

        double reward = state[^1] >= jobs ? 1 / total : 0, mark = random.NextDouble() * total;
        int from = state.Length - 1;
        while (from >= 0 && (mark -= state[from] > 0 ? services[from] : 0) >= 0)
        {
            from--;
        }

        if (from >= 0)
        {
            state[from]--;
        }

        if (from + 1 < state.Length)
        {
            state[from + 1]++;
        }

        return new(state, 1 / total, reward);
    }
}

/// <summary>Two independent queues, one ten times slower, each of which is too long for 4^−jobs of the time.</summary>
internal class TwoCauses(int jobs = 20) : ISimulator<(int Quick, int Slow)>
{
    public double Truth => (2 * Math.Pow(0.25, jobs)) - Math.Pow(0.25, 2 * jobs);

    public (int Quick, int Slow) Start => default;

    public Transition<(int Quick, int Slow)> Step((int Quick, int Slow) state, RandomStream random)
    {
        (int quick, int slow) = state;
        double quickService = quick > 0 ? 2 : 0, total = 1.06 + quickService + (slow > 0 ? 0.24 : 0);
        double mark = random.NextDouble() * total;
        return new(
            mark < 1 ? (quick + 1, slow)
            : mark < 1.06 ? (quick, slow + 1)
            : mark < 1.06 + quickService ? (quick - 1, slow)
            : (quick, slow - 1),
            1 / total,
            quick >= 2 * jobs || slow >= jobs ? 1 / total : 0);
    }
}

/// <summary>The same, with a level that sees half of the answer.</summary>
internal sealed class OneCauseInSight(int jobs = 20) : TwoCauses(jobs), ISimulator<(int Quick, int Slow)>
{
    public double Level((int Quick, int Slow) state) => state.Quick;
}

/// <summary>Two M/M/1 stations in series, stepped from job to job. The state is a job's time at each.</summary>
internal class Stations(double first, double second, double longest) : ISimulator<(double First, double Second)>
{
    public double Truth => Math.Exp(-(second - 1) * longest);

    public (double First, double Second) Start => default;

    public Transition<(double First, double Second)> Step((double First, double Second) state, RandomStream random)
    {
        double gap = random.NextExponential(), a = Math.Max(0, state.First - gap) + random.NextExponential(first);
        double b = Math.Max(0, state.Second + state.First - gap - a) + random.NextExponential(second);
        return new((a, b), 1, b > longest ? 1 : 0);
    }
}

/// <summary>Stations so quick that one service carries a job much of the way: the gain has no variance.</summary>
internal sealed class LongJumps() : Stations(2.2, 3.5, 11), ISimulator<(double First, double Second)>
{
    public double Level((double First, double Second) state) => (1.2 * state.First) + (2.5 * state.Second);
}

/// <summary>M/G/1 at load 0.7 with Pareto service of shape 10, whose waits over 80 come by one long service.</summary>
internal sealed class HeavyTail : ISimulator<double>
{
    public static double Truth => 9.17e-19;

    public double Start => 0;

    public double Level(double state) => state;

    public Transition<double> Step(double state, RandomStream random) => new(
        Math.Max(0, state + (0.9 * Math.Pow(1 - random.NextDouble(), -0.1)) - random.NextExponential(0.7)),
        1,
        state > 80 ? 1 : 0);
}
