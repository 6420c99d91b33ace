using Fvrl.Learning.Control;
using Fvrl.Models;
using Fvrl.Random;
using Fvrl.Running;

namespace Fvrl.Learning.Paper;

/// <summary>The stationary weights of one step of the paper's learner, on the simulator's own discrete steps.</summary>
internal sealed class PaperWeights<TState>(Driver<TState> driver, double[] theta, RandomStream random, EventMeter meter)
{
    private const int BurnIn = 20;

    // The plain run waits for its first cycle, and finishes its last, but only for this many times its length.
    private const int MostOverrun = 20;

    public MarginalStates<TState> States { get; } = new(driver, theta);

    /// <summary>A law that was passed in. One step from each state stands in for its mean reward and time.</summary>
    public void FromLaw(IEnumerable<(TState State, double Probability)> law)
    {
        foreach ((TState state, double probability) in law)
        {
            Transition<TState> step = probability is >= 0 and <= 1
                ? Visit(driver.Copy(state), probability)
                : throw new ModelException(
                    FormattableString.Invariant($"The law gives state {state} a probability of {probability}."));
            States.Time += probability * step.Duration;
        }
    }

    /// <summary>One plain run of so many events.</summary>
    public void FromMonteCarlo(long events)
    {
        TState state = driver.Start();
        for (long i = 0; i < events; i++)
        {
            bool counts = i >= Math.Min(BurnIn, events / 2);
            Transition<TState> step = Visit(state, counts ? 1 : 0);
            (state, States.Time) = (step.Next, States.Time + (counts ? step.Duration : 0));
        }
    }

    /// <summary>
    /// Algorithm 2: a plain run gives the cycles and the entrances, and N particles the time spent outside 𝒜.
    /// </summary>
    /// <remarks>
    /// The estimator's particles run in continuous time, which takes a clock for each and a step drawn ahead. Here all
    /// step together and need neither, so an event takes about two thirds of the time.
    /// </remarks>
    public void FromFlemingViot(Func<TState, bool> isAbsorbed, int count, long steps, int leastCycles)
    {
        List<TState> entrances = RunCycles(isAbsorbed, steps);
        if (entrances.Count <= leastCycles)
        {
            States.Time = 0;
            return;
        }

        TState[] particles =
            [.. Enumerable.Range(0, count).Select(_ => driver.Copy(entrances[random.Next(entrances.Count)]))];
        bool[] wasKilled = new bool[count];
        List<int> alive = [], killed = [];
        for (int neverKilled = count; neverKilled > 0; alive.Clear(), killed.Clear())
        {
            double weight = (double)entrances.Count * neverKilled / count / count;
            for (int i = 0; i < count; i++)
            {
                particles[i] = Visit(particles[i], weight).Next;
                (isAbsorbed(particles[i]) ? killed : alive).Add(i);
            }

            foreach (int i in killed)
            {
                (neverKilled, wasKilled[i]) = (neverKilled - (wasKilled[i] ? 0 : 1), true);
                particles[i] = alive.Count > 0 ? driver.Copy(particles[alive[random.Next(alive.Count)]]) : particles[i];
            }
        }
    }

    // Runs from the first return to 𝒜 after the burn-in to the first one after so many steps, and returns the exits
    // from it.
    private List<TState> RunCycles(Func<TState, bool> isAbsorbed, long steps)
    {
        var exits = new List<TState>();
        TState state = driver.Start();
        (bool isInside, long? began) = (isAbsorbed(state), null);
        for (long i = 0; i < MostOverrun * steps; i++)
        {
            Transition<TState> step = Visit(state, began is not null && isInside ? 1 : 0);
            bool wasInside = isInside;
            (state, isInside) = (step.Next, isAbsorbed(step.Next));
            States.Time += began is null ? 0 : step.Duration;
            if (wasInside && !isInside && began is not null)
            {
                exits.Add(driver.Copy(state));
            }
            else if (isInside && !wasInside && i >= BurnIn && i - (began ??= i) >= steps)
            {
                break;
            }
        }

        return exits;
    }

    private Transition<TState> Visit(TState state, double weight)
    {
        if (weight > 0)
        {
            States.Add(state, weight);
        }

        Transition<TState> step = driver.Follow(state, theta, random);
        States.Reward += weight * step.Reward;
        meter.Count(1);
        return step;
    }
}
