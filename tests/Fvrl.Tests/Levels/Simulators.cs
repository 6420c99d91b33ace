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

/// <summary>A walk that drifts back to 0 from both sides, with a level that sees only one of them.</summary>
internal sealed class OneSideInSight(int bound) : ISimulator<int>
{
    public double Truth => 4 * Math.Pow(0.5, bound) / 3;

    public int Start => 0;

    public double Level(int state) => state;

    public Transition<int> Step(int state, RandomStream random)
    {
        int draw = random.Next(6), outward = state == 0 ? (draw % 2 * 2) - 1 : Math.Sign(state);
        int next = state == 0 ? draw < 4 ? outward : 0 : state + (draw < 2 ? outward : -outward);
        return new(next, 1, Math.Abs(state) >= bound ? 1 : 0);
    }
}

/// <summary>
/// Parts in a row, each of which fails at rate 0.02 and is mended at rate 1. Five neighbours must be down.
/// </summary>
internal sealed class Row(int parts) : ISimulator<bool[]>
{
    private const double Failure = 0.02;
    private const int Neighbours = 5;

    // The parts are independent, so the run of failures at the end of the first so many is a Markov chain.
    public double Truth
    {
        get
        {
            (double down, double found) = (Failure / (1 + Failure), 0);
            double[] runs = [1, .. new double[Neighbours - 1]];
            for (int part = 0; part < parts; part++)
            {
                found += runs[^1] * down;
                runs = [runs.Sum() * (1 - down), .. runs[..^1].Select(run => run * down)];
            }

            return found;
        }
    }

    public bool[] Start => new bool[parts];

    public bool[] Copy(bool[] state) => [.. state];

    public Transition<bool[]> Step(bool[] state, RandomStream random)
    {
        (double total, int run, int longest) = (0, 0, 0);
        foreach (bool isDown in state)
        {
            (total, run) = (total + (isDown ? 1 : Failure), isDown ? run + 1 : 0);
            longest = Math.Max(longest, run);
        }

        int part = 0;
        for (double mark = random.NextDouble() * total; part < parts - 1 && (mark -= state[part] ? 1 : Failure) >= 0;)
        {
            part++;
        }

        state[part] = !state[part];
        return new(state, 1 / total, longest >= Neighbours ? 1 / total : 0);
    }
}
