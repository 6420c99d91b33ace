using Fvrl.Estimation;
using Fvrl.Models;
using Fvrl.Random;
using Fvrl.Running;
using MathNet.Numerics.Distributions;

namespace Fvrl.Tests.Examples;

// The M/D/1/K queue: Poisson arrivals, and every service takes exactly 1.
// The state is the work in the system, as the next arrival finds it.
public sealed class DeterministicQueue(double load, int capacity) : ISimulator<double>
{
    public double Start => 0;

    public Transition<double> Step(double work, RandomStream random)
    {
        bool isLost = work > capacity - 1;
        double gap = random.NextExponential(load);
        double next = Math.Max(0, work + (isLost ? 0 : 1) - gap);

        // One step is one arrival, so the answer is the share of arrivals lost.
        return new Transition<double>(next, Duration: 1, Reward: isLost ? 1 : 0);
    }

    // More work means nearer to a loss.
    public double Level(double work) => work;
}

public sealed class DeterministicQueueTests
{
    // False alarms: 1e-4.
    [Fact]
    public void The_manuals_example_agrees_with_the_embedded_chain()
    {
        Model model = Model.From(new DeterministicQueue(load: 0.7, capacity: 32));
        Estimate loss = Ladder.Estimate(model, new RunSettings { Precision = 0.02, MaxTime = null });
        Console.WriteLine($"{loss.Status}: {loss.Value:G3}, from {loss.Low:G3} to {loss.High:G3}");

        double exact = Loss(0.7, 32);
        Assert.InRange(exact, 1e-11, 1e-9);
        Agreement.AssertAgreesLn(loss, Math.Log(exact));
    }

    // The queue that a departure leaves behind is a Markov chain. Across each cut, the flow down equals the flow up;
    // and the server is busy for the share of the time that accepted jobs bring.
    private static double Loss(double load, int capacity)
    {
        double AtLeast(int arrivals) => Enumerable.Range(arrivals, 60).Sum(count => Poisson.PMF(load, count));
        double[] weights = new double[capacity];
        weights[0] = 1;
        for (int jobs = 1; jobs < capacity; jobs++)
        {
            double up = Enumerable.Range(0, jobs).Sum(from => weights[from] * AtLeast(jobs - Math.Max(from - 1, 0)));
            weights[jobs] = up / Math.Exp(-load);
        }

        return 1 - (1 / ((1 / weights.Sum()) + load));
    }
}
