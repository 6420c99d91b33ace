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

    private NetworkTable(NetworkDynamics model, List<float[]> states, Func<ReadOnlySpan<float>, float> level)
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
            branches[state] = Branches(model, state, numbers);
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
    public float[][] Jobs { get; }

    public double[] Times { get; }

    public double[] Rewards { get; }

    /// <summary>The lowest state with a reward.</summary>
    public int FirstToEarn { get; }

    public int Empty { get; }

    /// <summary>For each state and cell, the next state; or −1 if the cell holds a boundary between branches.</summary>
    public float[] Successors { get; }

    public static NetworkTable? IfSmall(NetworkDynamics model, Func<ReadOnlySpan<float>, float> level)
    {
        List<float[]> states = [new float[model.Classes.Length]];
        for (int c = 0; c < model.Classes.Length; c++)
        {
            // Each state added here is itself met later in the loop, and gets one job more.
            for (int i = 0; i < states.Count; i++)
            {
                if (!model.IsBlocked(c, states[i][c], model.Units(states[i])))
                {
                    states.Add(With(states[i], c, 1));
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

    private static string Key(float[] jobs) => new([.. jobs.Select(count => (char)count)]);

    private static float[] With(float[] jobs, int c, int change)
    {
        float[] changed = [.. jobs];
        changed[c] += change;
        return changed;
    }

    private (double Bound, int Next)[] Branches(NetworkDynamics model, int state, Dictionary<string, int> numbers)
    {
        float[] jobs = Jobs[state];
        var list = new List<(double Bound, int Next)>();
        double bound = 0;
        for (int c = 0; c < jobs.Length; c++)
        {
            bound += model.Classes[c].Arrival * Times[state];
            list.Add((bound, model.IsBlocked(c, jobs[c], model.Units(jobs)) ? state : numbers[Key(With(jobs, c, 1))]));
        }

        for (int c = 0; c < jobs.Length; c++)
        {
            if (jobs[c] > 0)
            {
                bound += jobs[c] * model.Classes[c].Service * Times[state];
                list.Add((bound, numbers[Key(With(jobs, c, -1))]));
            }
        }

        list[^1] = (1, list[^1].Next);
        return [.. list];
    }
}
