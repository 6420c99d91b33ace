using System.Runtime.CompilerServices;
using Fvrl.Prism.Checking;
using Fvrl.Prism.Kernels;
using Fvrl.Prism.Kernels.Code;
using Fvrl.Prism.Terms;
using Fvrl.Random;
using Fvrl.Running;
using Fvrl.Vectors;

namespace Fvrl.Prism.Surveying;

/// <summary>
/// Gives the rate and the end of every move from one state at a time, the rare ones too. Not thread-safe.
/// </summary>
internal sealed unsafe class Expander
{
    private readonly Chain chain;
    private readonly RandomStream random;
    private readonly EventMeter meter;
    private readonly (int Word, int Output, long Constant)[][] changes;
    private readonly Kernel kernel;
    private readonly Frame frame;
    private readonly PinnedBuffer<ulong> draws;
    private readonly int[] enabled;
    private int count;
    private uint[] state;

    public Expander(JumpChain jumps, RandomStream random, EventMeter meter)
    {
        Transitions transitions = jumps.Transitions;
        (chain, this.random, draws, state) = (transitions.Chain, random, new(jumps.Draws), transitions.Chain.Initial);
        this.meter = meter;
        List<Term> terms = [.. jumps.Moves.Select(move => move.Rate), transitions.Clock, transitions.Fault];
        int OutputOf(Term term)
        {
            terms.Add(term);
            return terms.Count - 1;
        }

        changes = [.. jumps.Moves.Select(move => move.Change
            .Select(
                change => change.Value.IsConstant
                    ? (change.Key, -1, (long)change.Value.Value)
                    : (change.Key, OutputOf(change.Value), 0))
            .ToArray())];
        kernel = Kernel.ForOneRow(chain, jumps.Draws, [.. terms.Select(term => new Output(term))]);
        frame = new Frame(kernel, rows: 1);
        for (int draw = 0; draw < draws.Length; draw++)
        {
            frame.BindDraw(draw, draws.Pointer + draw);
        }

        (enabled, Rates, LeastShares) =
            (new int[changes.Length], new double[changes.Length], new double[changes.Length]);
        Array.Fill(LeastShares, 1);
    }

    /// <summary>The moves that the last state enables.</summary>
    public ReadOnlySpan<int> Moves => enabled.AsSpan(0, count);

    /// <summary>The rate of each of those moves, by its number.</summary>
    public double[] Rates { get; }

    public double TotalRate { get; private set; }

    /// <summary>The smallest total rate that any state with a move has been seen to have.</summary>
    public double LeastTotalRate { get; private set; } = double.PositiveInfinity;

    /// <summary>The smallest chance that each move has been seen to have, where it was enabled.</summary>
    public double[] LeastShares { get; }

    /// <summary>Roughly the operations in one expansion.</summary>
    public int Cost => kernel.Operations + 100;

    /// <summary>The error in the last state, if it has one. It then has no moves.</summary>
    public PrismException? Error => Fault == 0 ? null : chain.Explain(Fault, state);

    private double Fault => *frame.Doubles(changes.Length + 1);

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Expand(uint[] from)
    {
        meter.Poll();
        (state, count, TotalRate) = (from, 0, 0);
        foreach (ref ulong draw in draws.Span)
        {
            draw = random.Generator.Next();
        }

        frame.BindState(from);
        frame.Run(1);
        for (int move = Fault == 0 ? 0 : changes.Length; move < changes.Length; move++)
        {
            if (*frame.Doubles(move) is > 0 and var rate)
            {
                enabled[count++] = move;
                TotalRate += Rates[move] = rate / *frame.Doubles(changes.Length);
            }
        }

        LeastTotalRate = count > 0 ? Math.Min(LeastTotalRate, TotalRate) : LeastTotalRate;
        foreach (int move in Moves)
        {
            LeastShares[move] = Math.Min(LeastShares[move], Rates[move] / TotalRate);
        }
    }

    /// <summary>Draws an enabled move, in proportion to a weight for each move's number.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public int Draw(double[] weights)
    {
        double mark = 0;
        foreach (int move in Moves)
        {
            mark += weights[move];
        }

        mark *= random.NextDouble();
        foreach (int move in Moves)
        {
            if ((mark -= weights[move]) < 0)
            {
                return move;
            }
        }

        return Moves[^1];
    }

    /// <summary>The state that an enabled move leads to.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public uint[] After(int move)
    {
        uint[] next = [.. state];
        foreach ((int word, int output, long constant) in changes[move])
        {
            next[word] += (uint)(output < 0 ? constant : (long)*frame.Doubles(output));
        }

        return next;
    }
}
