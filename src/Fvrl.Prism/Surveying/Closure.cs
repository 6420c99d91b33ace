using System.Numerics;
using Fvrl.Prism.Terms;

namespace Fvrl.Prism.Surveying;

/// <summary>
/// All the states that can be reached from some, where they are few. Their graph proves what no sample can: that
/// nothing is earned in the long run, or that nothing rare is left to meet.
/// </summary>
internal sealed class Closure
{
    // Both keep the search to a few milliseconds, where it fails.
    private const int MostStates = 4096;
    private const double MostOperations = 2e7;

    // The shortest run takes tens of thousands of steps, so it takes every move with this chance from a usual state.
    private const double CommonShare = 0.01;

    private readonly Dictionary<uint[], int> numbers = new(EqualityComparer<uint[]>.Create(
        (first, second) => first.AsSpan().SequenceEqual(second),
        state => state.Aggregate(0, (hash, word) => HashCode.Combine(hash, word))));

    private readonly List<uint[]> states = [];
    private readonly List<int[]> successors = [];
    private readonly List<double> leastShares = [];

    private Closure()
    {
    }

    public int Count => states.Count;

    /// <summary>The closure of some states, or null if it is large or cannot be listed.</summary>
    public static Closure? Of(Survey survey, IEnumerable<uint[]> starts)
    {
        var closure = new Closure();
        Expander expander = survey.Expander;
        foreach (uint[] start in starts)
        {
            closure.NumberOf(start);
        }

        for (int state = 0; state < closure.Count; state++)
        {
            expander.Expand(closure.states[state]);
            int[] moves = expander.Moves.ToArray();

            // Where synchronised modules choose for themselves, a move has several ends, and only one is drawn.
            if (closure.Count > Math.Min(MostStates, MostOperations / expander.Cost) || expander.Error is not null
                || (moves.Length > 0 && survey.Jumps.Draws > 1))
            {
                return null;
            }

            closure.successors.Add(Array.ConvertAll(moves, move => closure.NumberOf(expander.After(move))));
            closure.leastShares.Add(moves.Select(move => expander.Rates[move] / expander.TotalRate).Append(1).Min());
        }

        return closure;
    }

    /// <summary>Whether a term is 0 in every state.</summary>
    public bool NeverEarns(Term reward) => !Earning(reward).Any();

    /// <summary>If the chain is sure to stop earning for good, a state in which it has; otherwise null.</summary>
    public uint[]? FindEnd(Term reward)
    {
        bool[] mayEarn = Reaching(Earning(reward));
        int[] spent = [.. Enumerable.Range(0, Count).Where(state => !mayEarn[state])];
        return Reaching(spent).All(reaches => reaches)
            ? states[spent.OrderBy(state => successors[state].Length > 0).ThenByDescending(state => state).First()]
            : null;
    }

    /// <summary>
    /// The period of the one closed class, if it is made of the usual states and has no rare move; otherwise null.
    /// </summary>
    public int? FindCommonPeriod(IEnumerable<uint[]> usualStates)
    {
        HashSet<int> usual = [.. usualStates.Select(state => numbers[state])];
        if (!Reaching([usual.First()]).All(reaches => reaches)
            || usual.Any(state => leastShares[state] < CommonShare || !usual.IsSupersetOf(successors[state])))
        {
            return null;
        }

        // The period divides the amount by which each move falls short of leading one step deeper.
        var depths = new Dictionary<int, int> { [usual.First()] = 0 };
        var waiting = new Queue<int>(depths.Keys);
        BigInteger period = 0;
        while (waiting.TryDequeue(out int state))
        {
            foreach (int next in successors[state])
            {
                if (depths.TryAdd(next, depths[state] + 1))
                {
                    waiting.Enqueue(next);
                }

                period = BigInteger.GreatestCommonDivisor(period, depths[state] + 1 - depths[next]);
            }
        }

        return Math.Max(1, (int)period);
    }

    private IEnumerable<int> Earning(Term reward)
    {
        var rate = new Interpreter(reward);
        return Enumerable.Range(0, Count).Where(state => rate.At(states[state]) != 0);
    }

    private bool[] Reaching(IEnumerable<int> targets)
    {
        ILookup<int, int> predecessors = successors.SelectMany((ends, from) => ends.Select(to => (From: from, To: to)))
            .ToLookup(move => move.To, move => move.From);
        bool[] reaches = new bool[Count];
        var waiting = new Stack<int>(targets);
        while (waiting.TryPop(out int state))
        {
            foreach (int earlier in reaches[state] ? [] : predecessors[state])
            {
                waiting.Push(earlier);
            }

            reaches[state] = true;
        }

        return reaches;
    }

    private int NumberOf(uint[] state)
    {
        if (numbers.TryAdd(state, Count))
        {
            states.Add(state);
        }

        return numbers[state];
    }
}
