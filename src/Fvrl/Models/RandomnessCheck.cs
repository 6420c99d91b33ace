using Fvrl.Random;

namespace Fvrl.Models;

/// <summary>
/// Finds the two slips by which a batch simulator ties replications together, so that their interval would be too
/// narrow: randomness from elsewhere than its stream, and one draw that serves all the states of a call.
/// </summary>
internal static class RandomnessCheck
{
    private const int States = 128, Steps = 24, Repeats = 24;

    // Over repeats of one step, the variance of a sum is that of its terms added up if they are independent, and
    // States times that if they move as one. To pass a sixth of the way by chance, a score of states would have to
    // move in the same repeat and in no other, or a chi-square of 23 degrees to pass 490: far below 1e-20.
    private const double MostVarianceRatio = States / 6.0;

    private const string Unrepeatable =
        "The same states and the same seed gave different steps. Take every random number from the generator that the "
        + "step is given, and not from a global one or one of your own, and keep nothing from one call to the next.";

    private const string Shared =
        "The states of one call do not move independently: one random number seems to serve them all. Draw one for "
        + "each state, as in random.exponential(mean, len(state)), and let no state's step depend on another's.";

    public static void Run(IBatchSimulator simulator, double[] start)
    {
        StepBuffer states = new(start.Length), next = new(start.Length), again = new(start.Length);
        states.Reset(States);
        for (int number = 0; number < start.Length; number++)
        {
            states.States[number].Fill(start[number]);
        }

        for (int step = 0; step < Steps; step++)
        {
            Step(simulator, states, next, step);
            Step(simulator, states, again, step);
            if (next.All.Contains(double.NaN))
            {
                // The run itself will meet it, and name the state.
                return;
            }

            if (!AreAlike(next.All, again.All))
            {
                throw new ModelException(Unrepeatable);
            }

            (states, next) = (next, states);
        }

        if (MoveTogether(simulator, states, next))
        {
            throw new ModelException(Shared);
        }
    }

    private static void Step(IBatchSimulator simulator, StepBuffer from, StepBuffer to, int index)
    {
        to.Reset(States);
        from.States.CopyTo(to.States);
        simulator.Step(to.States, new RandomStream(0, index), to.Durations, to.Rewards);
    }

    // Vector libraries may round differently as their arrays are aligned.
    private static bool AreAlike(ReadOnlySpan<double> first, ReadOnlySpan<double> second)
    {
        const double Rounding = 1e-9;
        for (int i = 0; i < first.Length; i++)
        {
            if (first[i] != second[i] && !(Math.Abs(first[i] - second[i]) <= Rounding * (1 + Math.Abs(first[i]))))
            {
                return false;
            }
        }

        return true;
    }

    private static bool MoveTogether(IBatchSimulator simulator, StepBuffer states, StepBuffer next)
    {
        double[][] outcomes = new double[Repeats][];
        for (int repeat = 0; repeat < Repeats; repeat++)
        {
            Step(simulator, states, next, Steps + repeat);
            outcomes[repeat] = next.All.ToArray();
        }

        // Ranks keep one long-tailed state from outweighing the others, and make nothing of a constant.
        return Enumerable.Range(0, outcomes[0].Length / States).Any(column =>
        {
            double[] sums = new double[Repeats];
            double squares = 0;
            for (int i = column * States; i < (column + 1) * States; i++)
            {
                for (int repeat = 0; repeat < Repeats; repeat++)
                {
                    int rank = 0;
                    foreach (double[] other in outcomes)
                    {
                        rank += Math.Sign(outcomes[repeat][i].CompareTo(other[i]));
                    }

                    sums[repeat] += rank;
                    squares += rank * rank;
                }
            }

            return sums.Sum(sum => sum * sum) > MostVarianceRatio * squares;
        });
    }
}
