using Fvrl.Evaluation.Tabular;
using Fvrl.Models;
using Fvrl.Random;
using static System.FormattableString;

namespace Fvrl.Evaluation;

/// <summary>
/// The random test bed of the REASA paper's §8.1, whose sizes are the defaults. Regular states, named from "0", move
/// among themselves with rewards near 1. Each may also enter the state "rare", with a reward near 10 / ε.
/// </summary>
public sealed record RandomChain
{
    private const int MostTransitions = 1_000_000;

    /// <summary>The regular states, at least 2.</summary>
    public int States { get; init; } = 10;

    /// <summary>How many other regular states each state can move to.</summary>
    public int Successors { get; init; } = 7;

    /// <summary>ε, from 1e-100 to below 1.</summary>
    public double RareProbability { get; init; } = 0.001;

    /// <summary>γ, at least 0 and below 1.</summary>
    public double Discount { get; init; } = 0.7;

    /// <summary>Draws one chain, which starts in state "0".</summary>
    /// <exception cref="ModelException">A value is out of range.</exception>
    public RareEventChain Draw(long seed)
    {
        Validate();

        // A family of its own, so that a learner given the same seed does not replay these draws.
        var random = new RandomStream(seed, family: long.MaxValue, index: 0);
        string[] names = [.. Enumerable.Range(0, States).Select(state => Invariant($"{state}")), "rare"];
        var transitions = new List<ChainTransition>((States + 1) * (Successors + 1));
        for (int state = 0; state <= States; state++)
        {
            var chosen = new SortedSet<int>();
            while (chosen.Count < Successors)
            {
                if (random.Next(States) is var other && other != state)
                {
                    chosen.Add(other);
                }
            }

            double[] weights = [.. chosen.Select(_ => 1 - random.NextDouble())];
            double total = weights.Sum();
            transitions.AddRange(chosen.Select((next, i) =>
                new ChainTransition(names[state], names[next], weights[i] / total, PositiveNormal(1, 0.5, random))));
            if (state < States)
            {
                double reward = PositiveNormal(10, 1, random) / RareProbability;
                transitions.Add(new ChainTransition(names[state], names[States], 1, reward) { IsRare = true });
            }
        }

        return new RareEventChain(transitions, names[0], Discount, RareProbability);
    }

    private static double PositiveNormal(double mean, double deviation, RandomStream random)
    {
        double draw;
        do
        {
            draw = mean + (deviation * random.NextNormal());
        }
        while (draw <= 0);
        return draw;
    }

    private void Validate()
    {
        if (Successors < 1 || Successors >= States || (long)States * Successors > MostTransitions)
        {
            throw new ModelException(
                Invariant(
                    $"There are {States} states with {Successors} successors each. The successors must be at least 1 ")
                + Invariant($"and fewer than the states, and the product of the two at most {MostTransitions:N0}."));
        }

        if (RareProbability is not (>= 1e-100 and < 1))
        {
            throw new ModelException(
                Invariant($"The rare probability is {RareProbability}; it must be from 1e-100 to below 1."));
        }
    }
}
