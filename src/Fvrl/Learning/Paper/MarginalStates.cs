using Fvrl.Learning.Control;
using Fvrl.Learning.Gradients;
using Fvrl.Random;
using Fvrl.Running;

namespace Fvrl.Learning.Paper;

/// <summary>
/// The paper's S′: the states seen in one step at which the policy has a gradient, with their weights. A state includes
/// the arrival that is asking, so a class's share of the arrivals is already in its weight.
/// </summary>
internal sealed class MarginalStates<TState>(Driver<TState> driver, double[] theta)
{
    // Beyond so many states, the pairs are shared out by weight, since no two states of some models are alike.
    private const int StatesWithAllPairs = 200;
    private readonly double[] slope = new double[theta.Length];
    private readonly List<(TState State, double Weight)> states = [];

    private readonly Dictionary<ValueTuple<TState>, int> places = new(EqualityComparer<ValueTuple<TState>>.Create(
        (first, second) => driver.HaveMet(first.Item1, second.Item1),
        key => key.Item1 is { } state ? driver.Simulator.Comparer.GetHashCode(state) : 0));

    /// <summary>The weighted rewards of all the states seen.</summary>
    public double Reward { get; set; }

    /// <summary>The time that the weights add up over; 0 if there is no estimate.</summary>
    public double Time { get; set; }

    public void Add(TState state, double weight)
    {
        if (places.TryGetValue(new(state), out int place))
        {
            states[place] = (states[place].State, states[place].Weight + weight);
            return;
        }

        for (int action = 1; action < driver.Actions && weight > 0; action++)
        {
            if (driver.Slope(state, action, theta, slope))
            {
                states.Add((driver.Copy(state), weight));
                places[new(states[^1].State)] = states.Count - 1;
                return;
            }
        }
    }

    /// <summary>Σ weight × ∇π × Q difference, with so many pairs from each state.</summary>
    public double[] Gradient(CoupledPairs<TState> pairs, int count, RandomStream random, EventMeter meter)
    {
        double[] gradient = new double[theta.Length];
        double total = states.Sum(each => each.Weight), credit = random.NextDouble();
        foreach ((TState state, double weight) in Time > 0 ? states : [])
        {
            double expected = states.Count <= StatesWithAllPairs
                ? count
                : (double)count * StatesWithAllPairs * weight / total;
            long due = (long)(credit += expected);
            credit -= due;
            for (int action = 1; action < driver.Actions && due > 0; action++)
            {
                double sum = 0;
                for (long pair = driver.Slope(state, action, theta, slope) ? due : 0; pair > 0; pair--)
                {
                    (double reward, double time) =
                        pairs.Difference(state, 0, (action, 0), new Continuation(theta), random, meter);
                    sum += reward - (Reward / Time * time);
                }

                for (int parameter = 0; parameter < gradient.Length; parameter++)
                {
                    gradient[parameter] += weight / Time * slope[parameter] * (sum / expected);
                }
            }
        }

        return gradient;
    }
}
