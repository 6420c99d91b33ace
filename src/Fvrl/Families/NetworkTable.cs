using Fvrl.Models;

namespace Fvrl.Families;

/// <summary>
/// A small loss network's jump chain, written out, since looking a step up is quicker than computing it. States are
/// numbered in order of level, so that a state's number can serve as its level, and is all that a particle holds.
/// </summary>
internal sealed class NetworkTable
{
    /// <summary>A draw's top bits pick one of so many cells of the unit interval.</summary>
    public const int CellBits = 8;

    private const int MostStates = 2048, Cells = 1 << CellBits;
    private readonly (double Bound, int Next)[][] branches;

    private NetworkTable(NetworkDynamics model, List<int[]> states, Func<ReadOnlySpan<int>, float> level)
    {
        Jobs = [.. states.OrderBy(jobs => level(jobs))];
        Times = [.. Jobs.Select(jobs => model.Visit(jobs).Time)];
        Rewards = [.. Jobs.Select(jobs => model.Visit(jobs).Reward)];
        FirstToEarn = Rewards.TakeWhile(reward => reward == 0).Count();
        var numbers = Jobs.Index().ToDictionary(state => Key(state.Item), state => state.Index);
        Empty = numbers[Key(states[0])];
        branches = new (double, int)[Jobs.Length][];
        Successors = new float[Jobs.Length * Cells];
        for (int state = 0; state < Jobs.Length; state++)
        {
            branches[state] = Branches(model.Rule, state, numbers);
            Span<float> cells = Successors.AsSpan(state * Cells, Cells);
            cells.Fill(-1);
            double from = 0;
            foreach ((double bound, int next) in branches[state])
            {
                int first = (int)Math.Ceiling(from * Cells), end = Math.Min(Cells, (int)(bound * Cells));
                cells[Math.Min(first, end)..end].Fill(next);
                from = bound;
            }
        }
    }

    /// <summary>Each state's jobs of each class.</summary>
    public int[][] Jobs { get; }

    public double[] Times { get; }

    public double[] Rewards { get; }

    /// <summary>The lowest state with a reward.</summary>
    public int FirstToEarn { get; }

    public int Empty { get; }

    /// <summary>For each state and cell, the next state; or −1 if the cell holds a boundary between branches.</summary>
    public float[] Successors { get; }

    public static NetworkTable? IfSmall(NetworkDynamics model, Func<ReadOnlySpan<int>, float> level)
    {
        NetworkRule rule = model.Rule;
        List<int[]> states = [new int[rule.Classes.Length]];
        for (int c = 0; c < rule.Classes.Length; c++)
        {
            // Each state added here is itself met later in the loop, and gets one job more.
            for (int i = 0; i < states.Count; i++)
            {
                if (rule.Admits(c, states[i][c], rule.UnitsFacing(c, states[i], rule.Units(states[i]))))
                {
                    states.Add(After(rule, states[i], branch: 2 * c));
                }

                if (states.Count > MostStates)
                {
                    return null;
                }
            }
        }

        return new NetworkTable(model, states, level);
    }

    /// <summary>The next state for a uniform draw.</summary>
    public int Next(int state, double draw)
    {
        foreach ((double bound, int next) in branches[state])
        {
            if (draw < bound)
            {
                return next;
            }
        }

        return state;
    }

    private static string Key(int[] jobs) => new([.. jobs.Select(count => (char)count)]);

    private static int[] After(NetworkRule rule, int[] jobs, int branch)
    {
        int[] next = [.. jobs];
        rule.Take(next, branch);
        return next;
    }

    // Each branch of a state, with its cumulative chance: the arrivals, and then the departures.
    private (double Bound, int Next)[] Branches(NetworkRule rule, int state, Dictionary<string, int> numbers)
    {
        var list = new List<(double Bound, int Next)>();
        double bound = 0;
        foreach (int branch in Enumerable.Range(0, rule.Branches).OrderBy(int.IsOddInteger))
        {
            if (rule.Rate(Jobs[state], branch) is > 0 and var rate)
            {
                bound += rate * Times[state];
                list.Add((bound, numbers[Key(After(rule, Jobs[state], branch))]));
            }
        }

        list[^1] = (1, list[^1].Next);
        return [.. list];
    }
}
